package klev

import (
	"context"
	"errors"
	"slices"

	"github.com/sdfs-big/sdfs-big/core/internal/unionfind"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"

	"github.com/sdfs-big/sdfs-big/core/internal/memdfs"
	"github.com/sdfs-big/sdfs-big/core/internal/sift"
)

// Any simple path from a root can start a DFS tree. So when the arena fills in
// pass 1, a path through the edges so far can be made final. An edge within it is
// a back edge, and of a vertex's edges to it only the lowest matters, which frees
// most of the arena. While that goes on, no edge is lost and one pass is enough.
//
// The trunk is order[:length]. To the filter it is the deep spine, with its
// positions, counted from 1, as reach.
type trunk struct {
	length  uint32
	tip     uint32 // the vertex that comes next, whose edges are still kept; none once growth has ended
	highest uint32 // no greater vertex is in it
}

const (
	// maxFillings is how often the arena can be searched for the cost of sampling.
	maxFillings = 3
	// One vertex in hubShare is about what one path can pick for their degree.
	hubShare = 16
	// leastTouched of the stored edges must touch a path for it to be worth fixing.
	leastTouched = 0.4
	// The last 1/tipShare of a path may be given up for a tip with edges still to come.
	tipShare = 16
)

var errNoTrunk = errors.New("no path frees the arena")

// trunkMayPay guesses from the degrees. Each filling of the arena costs a
// search, so the edges must be few, or nearly all at a few hubs.
func (s *collector) trunkMayPay(m uint64, ends endsByDegree) bool {
	room := uint64(len(s.slab.edges))
	if m <= room || memdfs.NeedsWideOffsets(room) {
		return false
	}
	offHubs := float64(ends.total-ends.onTop(s.n/hubShare)) / float64(2*m)
	return m <= maxFillings*room || float64(m)*offHubs*offHubs <= float64(room/2)
}

// firstTip is the root of the first tree that has an edge.
func (s *collector) firstTip() uint32 {
	if s.sample.degree[s.opt.Root] > 0 {
		return s.opt.Root
	}
	return uint32(max(0, slices.IndexFunc(s.sample.degree, func(degree uint16) bool { return degree > 0 })))
}

// scanAlongTrunk makes the rest of pass 1. After errNoTrunk, the edges before
// position are all in the arena, none has been offered, and position may lie
// inside a block.
func (s *collector) scanAlongTrunk(ctx context.Context) error {
	return s.scanner.scan(ctx, Pass{Filter: func(batch []Edge) []Edge {
		s.filtering.RLock()
		defer s.filtering.RUnlock()
		if s.trunk.isPast(batch) {
			return batch
		}
		return (sift.Spine{Roles: s.roles, Reach: s.reach}).Sift(batch)
	}}, s.keepOffTrunk)
}

// isPast reports that sorted edges start beyond every vertex of the trunk. Filters
// call it, so it must not read or copy tip, which changes without the lock.
func (t *trunk) isPast(batch []Edge) bool {
	return t.length == 0 || len(batch) == 0 || batch[0].U > t.highest
}

func (s *collector) keepOffTrunk(batch []Edge) error {
	m := s.sample
	for {
		// The trunk may have grown since the batch was filtered.
		if !s.trunk.isPast(batch) && touchesTrunk(batch, s.roles) {
			batch = (sift.Spine{Roles: s.roles, Reach: s.reach}).Sift(batch)
		}
		if s.trunk.tip == none {
			s.sampleByCounting(batch)
			return nil
		}
		taken := min(len(batch), m.budget-len(m.edges))
		m.edges = append(m.edges, batch[:taken]...)
		if batch = batch[taken:]; len(batch) == 0 {
			return nil
		}
		if s.growTrunk(batch[0].U) {
			continue
		}
		s.trunk.tip = none
		if s.trunk.length == 0 {
			s.scanner.position = uint64(m.budget)
			return errNoTrunk
		}
		clear(m.degree)
		s.sampleByCounting(s.takeStored())
	}
}

func touchesTrunk(batch []Edge, roles sift.TwoBits) bool {
	var seen uint32
	for _, e := range batch {
		seen |= roles.Of(e.U) | roles.Of(e.V)
	}
	return seen&sift.DeepSpine != 0
}

// linkRoom returns 2n cells that are idle while the trunk grows.
func (s *collector) linkRoom() []uint32 { return bigmem.View[uint32](s.slab.edges[s.sample.budget:]) }

// growTrunk reports whether it found a path that frees enough of the arena. The
// vertices before row have no edges still to come.
func (s *collector) growTrunk(row uint32) bool {
	s.arena.notePeak()
	graph := memdfs.Build(s.sample.edges, s.slab.cells[:s.n+1], s.linkRoom()[:s.n])
	path := s.heavyPath(graph, s.linkRoom())
	tip := s.bestTip(graph, path, row)
	var ends uint64
	for _, v := range path[:tip] {
		ends += uint64(len(graph.Of(v)))
	}
	s.filtering.Lock()
	defer s.filtering.Unlock()
	worthIt := float64(ends) > leastTouched*float64(s.sample.budget)
	if worthIt {
		s.lengthenTrunk(path[:tip])
		s.trunk.tip = path[tip]
	}
	s.sample.edges = s.edgesOffTrunk(graph)
	return worthIt
}

// bestTip returns the place near the path's end with the most edges to come.
func (s *collector) bestTip(graph memdfs.Lists[uint32], path []uint32, row uint32) int {
	best, most := len(path)-1, 0
	for i := len(path) - 1; i >= len(path)-1-len(path)/tipShare; i-- {
		if toCome := int(s.sample.degree[path[i]]) - len(graph.Of(path[i])); path[i] >= row && toCome > most {
			best, most = i, toCome
		}
	}
	return best
}

func (s *collector) lengthenTrunk(path []uint32) {
	if s.trunk.length == 0 {
		s.roles.Fill(sift.DeepSide)
	}
	for _, v := range path {
		s.finals.settle(v)
		s.parent[v], s.reach[v] = s.order[max(s.finals.count, 2)-2], s.finals.count
		s.roles.Replace(v, sift.DeepSpine)
	}
	s.trunk.length, s.trunk.highest = s.finals.count, max(s.trunk.highest, slices.Max(path))
}

// edgesOffTrunk turns the lists back into sorted edges, in the same memory, and
// those to the trunk into reach. It works backwards. A list ends with the higher
// neighbours, each of which has freed a cell by then, so writing never overtakes reading.
func (s *collector) edgesOffTrunk(graph memdfs.Lists[uint32]) []Edge {
	edges, roles := s.sample.edges, s.roles
	free := len(edges)
	for u := s.n - 1; u != none; u-- {
		if roles.Of(u) == sift.DeepSpine {
			continue
		}
		for _, v := range slices.Backward(graph.Of(u)) {
			if roles.Of(v) == sift.DeepSpine {
				s.reach[u] = max(s.reach[u], s.reach[v])
			} else if u < v {
				free--
				edges[free] = Edge{U: u, V: v}
			}
		}
	}
	return edges[:copy(edges, edges[free:])]
}

// takeStored empties the arena for a sample, which can be collected in place
// from the edges that it returns.
func (s *collector) takeStored() []Edge {
	unionfind.Sets(s.rep).Reset()
	stored := s.sample.edges
	s.sample.edges = stored[:0]
	return stored
}
