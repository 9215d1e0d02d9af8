package klev

import (
	"slices"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/memdfs"
	"github.com/sdfs-big/sdfs-big/core/internal/sift"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/driver"
)

// A sample loses edges, so a second pass must check its tree. But any simple path
// from a root can start a DFS tree. So when the arena fills in the first pass, a
// path through the edges so far can be made final: the trunk. An edge within it is
// a back edge, and of a vertex's edges to it only the lowest matters, which frees
// most of the arena. While that goes on no edge is lost, and one pass is enough.
// That halves a search of mesh, and saves 30% of rmat.

// trunk is the final part of the forest during the first pass.
type trunk struct {
	// length counts its vertices, which have the first positions.
	length uint32
	// tip is the vertex that comes next, whose edges are still kept. It is none
	// unless the trunk is growing.
	tip uint32
	// highest is at least its greatest vertex. Sorted edges that start beyond it need no sifting.
	highest uint32

	// parent is by position. Its cells from length on are scratch. The vertices are not
	// listed, since each one's cell of the anchors tells its position.
	parent []uint32
	sifter sift.Trunk
	sample *sample // holds every edge so far that does not touch the trunk
	degree []uint32

	// These are scratch for a search of the stored edges.
	lists     memdfs.Room // its scratch is in idle
	idle      []uint32    // 2n cells
	logDegree []status

	crew   crew.Crew
	driver *driver.Driver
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

// plan starts a trunk if it may pay. Each filling of the arena costs a search, so
// the edges must be few, or nearly all at a few hubs.
func (t *trunk) plan(root uint32, degrees *degreeCensus) {
	n, m := uint32(len(t.degree)), degrees.total/2
	room := uint64(t.sample.budget) + uint64(n)
	if m <= room {
		return // the edges may fit beside a spanning forest
	}
	offHubs := float64(degrees.total-degrees.endsOnTop(n/hubShare)) / float64(degrees.total)
	if m > maxFillings*room && float64(m)*offHubs*offHubs > float64(room/2) {
		return
	}
	// It starts at the root of the first tree that has an edge.
	if t.tip = root; t.degree[root] == 0 {
		t.tip = uint32(slices.IndexFunc(t.degree, func(degree uint32) bool { return degree > 0 }))
	}
}

// sift drops the edges that touch the trunk. It runs in the workers, so it must not
// read tip, which changes without the lock.
func (t *trunk) sift(batch []Edge) []Edge {
	if t.length == 0 || len(batch) == 0 || batch[0].U > t.highest {
		return batch
	}
	return t.sifter.Sift(batch)
}

// take stores a batch, and lengthens the trunk whenever the arena is full. If no
// path frees enough of it, the growth ends, and take returns what it did not store.
func (t *trunk) take(batch []Edge) (rest []Edge, err error) {
	for m := t.sample; ; {
		// The trunk may have grown since the batch was sifted.
		if batch = t.sift(batch); t.tip == none {
			return batch, nil
		}
		taken := min(len(batch), m.room())
		m.edges = append(m.edges, batch[:taken]...)
		if batch = batch[taken:]; len(batch) == 0 {
			return nil, nil
		}
		if err := t.grow(batch[0].U); err != nil {
			return nil, err
		}
	}
}

// grow lengthens the trunk by a path through the stored edges, or ends its growth.
// The vertices before row have no edges still to come.
func (t *trunk) grow(row uint32) error {
	t.driver.Phase("growing the trunk")
	t.sample.notePeak()
	graph, err := memdfs.Build(t.crew, t.lists, len(t.sample.edges), 0)
	if err != nil {
		return err
	}
	n := len(t.degree)
	finder := pathFinder{
		crew: t.crew, graph: graph, degree: t.degree, logDegree: bigmem.Bytes(t.logDegree),
		vertex: t.parent[t.length:], parent: t.idle[:n], read: t.idle[n:],
	}
	path, err := finder.trunkPath(t.tip)
	if err != nil {
		return err
	}
	tip := t.bestTip(graph, path, row)
	var touched uint64
	for _, v := range path[:tip] {
		touched += uint64(graph.Degree(v))
	}
	t.driver.Workers().Lock()
	defer t.driver.Workers().Unlock()
	if t.tip = none; float64(touched) > leastTouched*float64(t.sample.budget) {
		t.tip = path[tip]
		for _, v := range path[:tip] {
			t.add(v, max(t.length, 1)-1)
		}
	}
	return t.restore(graph)
}

// bestTip returns the place near the path's end with the most edges to come. That
// saves mesh a pass.
func (t *trunk) bestTip(graph *memdfs.Lists, path []uint32, row uint32) int {
	best, most := len(path)-1, 0
	for i := len(path) - 1; i >= len(path)-1-len(path)/tipShare; i-- {
		if toCome := int(t.degree[path[i]]) - graph.Degree(path[i]); path[i] >= row && toCome > most {
			best, most = i, toCome
		}
	}
	return best
}

// add makes a vertex final, under a position. A root is under its own.
func (t *trunk) add(v, under uint32) {
	if t.length == 0 {
		t.sifter.Roles.Fill(sift.OnSide)
	}
	t.parent[t.length] = under
	t.length++
	t.sifter.Anchors[v], t.highest = t.length, max(t.highest, v)
	t.sifter.Roles.Set(v, sift.OnSpine)
}

// list writes the trunk at the start of trees, whose Order may be the memory of t.parent.
func (t *trunk) list(trees memdfs.Trees) error {
	if t.length == 0 {
		return nil
	}
	copy(trees.Parent, t.parent[:t.length])
	return t.crew.Sweep(0, t.highest+1, func(from, to uint32) {
		for v := from; v < to; v++ {
			if t.sifter.Roles.Of(v) == sift.OnSpine {
				trees.Order[t.sifter.Anchors[v]-1] = v
			}
		}
	})
}

// restore turns the lists back into sorted edges, in the same memory, and those to
// the trunk into anchors.
func (t *trunk) restore(graph *memdfs.Lists) error {
	n, roles, anchors := uint32(len(t.degree)), t.sifter.Roles, t.sifter.Anchors
	higher := t.idle[:n] // how many edges of each vertex stay, at the start of its list
	err := t.crew.Sweep(0, n, func(from, to uint32) {
		for u := from; u < to; u++ {
			if higher[u] = 0; roles.Of(u) == sift.OnSpine {
				continue
			}
			list, count, lowest := graph.Of(u), 0, anchors[u]
			for _, v := range list {
				// Only the trunk's cells are read, which no other piece writes.
				onTrunk := crew.Bit(roles.Of(v) == sift.OnSpine)
				lowest = max(lowest, anchors[u^(u^v)&-uint32(onTrunk)])
				list[count] = v
				count += crew.Bit(u < v) &^ onTrunk
			}
			higher[u], anchors[u] = uint32(count), lowest
		}
	})
	if err != nil {
		return err
	}
	// A pair is twice an entry, so the entries are packed first, and then spread out
	// from the far end.
	cells, count := t.lists.Cells, 0
	for u, length := range higher {
		if length > 0 {
			count += copy(cells[count:], graph.Of(uint32(u))[:length])
		}
	}
	edges := t.sample.edges[:count]
	for u := n - 1; count > 0; u-- {
		for range higher[u] {
			count--
			edges[count] = Edge{U: u, V: cells[count]}
		}
	}
	t.sample.edges = edges
	return nil
}
