package sift

import (
	"slices"
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/prefetch"
)

// anchorOnSpine takes edges between the spine and the side. Of a side vertex's, only the
// lowest matters, and only if it is a cross edge.
func (l *Later) anchorOnSpine(edges []Edge) {
	if first, last := edges[0].U, edges[len(edges)-1].U; scattered(edges) {
		prefetch.Of(l.Position).AtV(edges)
		if last-first < group {
			prefetch.Of(l.End).At(l.Position[first : last+1])
		}
	}
	edges = l.mayCross(edges)
	end, anchors := l.End, l.Anchors
	prefetch.Of(end).AtU(edges)
	prefetch.Of(anchors).AtV(edges)
	// The spine is the outermost path, so only an anchor under U is better than U.
	isBetter := func(e Edge, old uint32) bool { return min(e.V-e.U, old-e.U) >= end[e.U]-e.U }
	count := 0
	for _, e := range edges {
		edges[count] = e
		count += crew.Bit(isBetter(e, atomic.LoadUint32(&anchors[e.V])))
	}
	prefetch.Of(anchors).ClaimV(edges[:count])
	for _, e := range slices.Backward(edges[:count]) {
		for cell := &anchors[e.V]; ; {
			if old := atomic.LoadUint32(cell); !isBetter(e, old) || atomic.CompareAndSwapUint32(cell, old, e.U) {
				break
			}
		}
	}
}

// mayCross rewrites the edges as pairs of positions, with U on the spine. It keeps the cross
// edges of a spine vertex's row, and the lowest edge of a side vertex's.
func (l *Later) mayCross(edges []Edge) []Edge {
	position, count := l.Position, 0
	for i := 0; i < len(edges); {
		u := edges[i].U
		own := position[u]
		if l.Roles.Of(u) == OnSpine {
			for size := l.End[own] - own; i < len(edges) && edges[i].U == u; i++ {
				y := position[edges[i].V]
				edges[count] = Edge{U: own, V: y}
				count += crew.Bit(y-own >= size)
			}
			continue
		}
		var lowest uint32
		for ; i < len(edges) && edges[i].U == u; i++ {
			lowest = max(lowest, position[edges[i].V])
		}
		edges[count] = Edge{U: lowest, V: own}
		count++
	}
	return edges[:count]
}
