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

// An edge between a pair of roles in passing goes on to the next stage, and one in
// reaching may raise a reach. Any other edge is dropped.
var (
	passing  = pairs(OnSide, OnSide) | pairs(InWindow, OnSpine) | pairs(InWindow, OnSide) | pairs(InWindow, InWindow)
	reaching = pairs(OnSpine, OnSide)
)

func pairs(a, b Role) pairSet { return 1<<(4*a+b) | 1<<(4*b+a) }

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
	var passed, reached output
	start := len(batch)
	for end := len(batch); end > 0; end -= group {
		edges := batch[max(0, end-group):end]
		s.Roles.fetch(edges)
		passes, reaches := split(edges, s.Roles, passing, reaching, &passed, &reached)
		start -= copy(batch[start-passes:start], passed[:passes])
		if reaches > 0 {
			s.raise(reached[:reaches], &passed)
		}
	}
	return batch[start:]
}

// raise records edges between the spine and side vertices. It first lists, in scratch,
// each reach that a vertex lacks, with that vertex.
func (s Spine) raise(edges []Edge, scratch *output) {
	reach := s.Reach
	if scattered(edges) {
		prefetch.Of(reach).AtV(edges)
	}
	raises := len(scratch)
	for i := 0; i < len(edges); {
		u := edges[i].U
		own := atomic.LoadUint32(&reach[u])
		if s.Roles.Of(u) == OnSpine {
			for ; i < len(edges) && edges[i].U == u; i++ {
				v := edges[i].V
				scratch[raises-1] = Edge{U: own, V: v}
				raises -= crew.Bit(atomic.LoadUint32(&reach[v]) < own)
			}
			continue
		}
		lowest := own
		for ; i < len(edges) && edges[i].U == u; i++ {
			lowest = max(lowest, atomic.LoadUint32(&reach[edges[i].V]))
		}
		scratch[raises-1] = Edge{U: lowest, V: u}
		raises -= crew.Bit(lowest > own)
	}
	prefetch.Of(reach).ClaimV(scratch[raises:])
	for _, e := range scratch[raises:] {
		crew.Raise(&reach[e.V], e.U)
	}
}
