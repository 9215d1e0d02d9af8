package sift

import (
	"slices"
	"sync"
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

// An edge between a pair of roles in passing goes on to the next stage, and one in
// anchoring joins the spine and the side. Any other edge is dropped.
var (
	passing   = pairs(OnSide, OnSide) | pairs(InWindow, OnSpine) | pairs(InWindow, OnSide) | pairs(InWindow, InWindow)
	anchoring = pairs(OnSpine, OnSide)
)

func pairs(a, b Role) pairSet { return 1<<(4*a+b) | 1<<(4*b+a) }

// rowCost is about the time that an edge takes, by the role of its U.
var rowCost = [4]float64{Ignored: 0.4, OnSpine: 1, OnSide: 5, InWindow: 5}

// Cost is the mean rowCost of the vertices from first to last, or 0 if all are
// final, as their edges are then not read.
func (l *Later) Cost(first, last uint32) (sum float64) {
	if l.Roles.AllZero(first, last) {
		return 0
	}
	for v := first; v <= last; v++ {
		sum += rowCost[l.Roles.Of(v)]
	}
	return sum / float64(last-first+1)
}

// byRoles returns the edges that pass, in order, at the end of the batch. It gives those
// between the spine and the side to record, in groups. It goes backwards: a search tends
// to climb through the ids, so the lowest edges then come first, which spares most writes.
func byRoles(batch []Edge, roles TwoBits, record func(edges []Edge)) []Edge {
	out := idleOutputs.Get().(*[2]output)
	defer idleOutputs.Put(out)
	passed, anchored, start := &out[0], &out[1], len(batch)
	for end := len(batch); end > 0; end -= group {
		edges := batch[max(0, end-group):end]
		roles.fetch(edges)
		passes, anchors := split(edges, roles, passing, anchoring, passed, anchored)
		start -= copy(batch[start-passes:start], passed[:passes])
		if anchors > 0 {
			record(anchored[:anchors])
		}
	}
	return batch[start:]
}

var idleOutputs = sync.Pool{New: func() any { return new([2]output) }}

// Trunk sifts for a first pass that has a trunk.
type Trunk struct {
	// Roles is frozen. The trunk is OnSpine, and all else OnSide.
	Roles TwoBits
	// Anchors is by vertex, and has one more than the position of its lowest neighbour on
	// the trunk so far, or 0. A vertex of the trunk has its own position in that form.
	Anchors []uint32
}

// Sift returns the edges that do not touch the trunk.
func (t Trunk) Sift(batch []Edge) []Edge { return byRoles(batch, t.Roles, t.raise) }

// raise first lists, in place of the edges, each anchor that a vertex lacks, with that vertex.
func (t Trunk) raise(edges []Edge) {
	anchors := t.Anchors
	if scattered(edges) {
		prefetch.Of(anchors).AtV(edges)
	}
	count := 0
	for i := 0; i < len(edges); {
		u := edges[i].U
		own := atomic.LoadUint32(&anchors[u])
		if t.Roles.Of(u) == OnSpine {
			for ; i < len(edges) && edges[i].U == u; i++ {
				v := edges[i].V
				edges[count] = Edge{U: own, V: v}
				count += crew.Bit(atomic.LoadUint32(&anchors[v]) < own)
			}
			continue
		}
		lowest := own
		for ; i < len(edges) && edges[i].U == u; i++ {
			lowest = max(lowest, atomic.LoadUint32(&anchors[edges[i].V]))
		}
		edges[count] = Edge{U: lowest, V: u}
		count += crew.Bit(lowest > own)
	}
	prefetch.Of(anchors).ClaimV(edges[:count])
	for _, e := range slices.Backward(edges[:count]) {
		crew.Raise(&anchors[e.V], e.U)
	}
}
