package sift

import (
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/prefetch"
)

// Most edges have an end on a spine, or one that is final. A spine is a path, so
// an edge within it is a back edge, and of another vertex's edges to it only the
// lowest matters. Two bits a vertex tell these edges from the rest.

// Role is what a vertex was when the pass began.
type Role = uint32

// The roles. To a sifter, the first pass's trunk is a spine.
const (
	Ignored Role = iota // final, or the root of a tentative tree
	OnSpine             // and below the window
	OnSide              // off the spine, and below the window
	InWindow
)

// Spine sifts by the roles of an edge's ends.
type Spine struct {
	// Roles is frozen.
	Roles TwoBits
	// Reach is by vertex. On the spine it is frozen, at one more than the vertex's
	// position. A side vertex's starts at 0, and is raised to the greatest among
	// its neighbours on the spine.
	Reach []uint32
}

// Bit b of passesWith[a] is set if an edge between the roles a and b goes on to
// the next stage, and bit b of reachesWith[a] if it raises a reach. Any other
// edge is dropped.
var (
	passesWith  = [4]uint32{OnSpine: 1 << InWindow, OnSide: 1<<OnSide | 1<<InWindow, InWindow: 1<<OnSpine | 1<<OnSide | 1<<InWindow}
	reachesWith = [4]uint32{OnSpine: 1 << OnSide, OnSide: 1 << OnSpine}
)

// rowCost is about the time that an edge takes, by the role of its U.
var rowCost = [4]float64{Ignored: 0.4, OnSpine: 1, OnSide: 5, InWindow: 5}

// Cost is the mean rowCost of the vertices from first to last, or 0 if all are
// final, as their edges are then not read.
func (s Spine) Cost(first, last uint32) (sum float64) {
	if s.Roles.AllZero(first, last) {
		return 0
	}
	for v := first; v <= last; v++ {
		sum += rowCost[s.Roles.Of(v)]
	}
	return sum / float64(last-first+1)
}

// Sift returns the edges that pass, in order, at the end of the batch. It goes
// backwards: a search tends to climb through the ids, so that spares most raises.
func (s Spine) Sift(batch []Edge) []Edge {
	var buffer [group]Edge
	start := len(batch)
	for end := len(batch); end > 0; end -= group {
		reaching := 0
		edges := batch[max(0, end-group):end]
		for s.Roles.fetch(edges); len(edges) > 0; {
			role := s.Roles.Of(edges[len(edges)-1].U)
			unread, passedFrom, count := siftRow(batch[:start], buffer[reaching:], edges, s.Roles, passesWith[role]|reachesWith[role]<<4)
			edges, start, reaching = edges[:unread], passedFrom, reaching+count
		}
		s.raise(buffer[:reaching])
	}
	return batch[start:]
}

// siftRow deals with the last edges that share their U. By the role of V, it
// copies each to the end of passed, to the start of reaching, or to neither.
// masks has U's entry of passesWith in its low four bits, and of reachesWith in
// the next four, which saves the loop a register.
func siftRow(passed, reaching, edges []Edge, roles TwoBits, masks uint32) (unread, passedFrom, reachingCount int) {
	i, k := len(edges)-1, len(passed)-1
	u := edges[i].U
	if masks == 0 {
		for i >= 0 && edges[i].U == u {
			i--
		}
		return i + 1, len(passed), 0
	}
	for ; i >= 0 && edges[i].U == u; i-- {
		e := edges[i]
		fate := masks >> roles.Of(e.V)
		passed[k], reaching[reachingCount] = e, e
		k, reachingCount = k-int(fate&1), reachingCount+int(fate>>4&1)
	}
	return i + 1, k + 1, reachingCount
}

// raise records edges between the spine and side vertices. It overwrites them.
func (s Spine) raise(edges []Edge) {
	reach := s.Reach
	if len(edges) > 0 && scattered(edges) {
		prefetch.Of(reach).AtV(edges)
	}
	raises := 0 // each is a reach, and the vertex that lacks it
	for i := 0; i < len(edges); {
		u := edges[i].U
		own := atomic.LoadUint32(&reach[u])
		if s.Roles.Of(u) == OnSpine {
			for ; i < len(edges) && edges[i].U == u; i++ {
				v := edges[i].V
				edges[raises] = Edge{U: own, V: v}
				raises += crew.Bit(atomic.LoadUint32(&reach[v]) < own)
			}
			continue
		}
		lowest := own
		for ; i < len(edges) && edges[i].U == u; i++ {
			lowest = max(lowest, atomic.LoadUint32(&reach[edges[i].V]))
		}
		edges[raises] = Edge{U: lowest, V: u}
		raises += crew.Bit(lowest > own)
	}
	prefetch.Of(reach).ClaimV(edges[:raises])
	for _, e := range edges[:raises] {
		crew.Raise(&reach[e.V], e.U)
	}
}
