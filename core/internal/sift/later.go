package sift

import (
	"slices"
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/prefetch"
	"github.com/sdfs-big/sdfs-big/core/internal/unionfind"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// A later pass tests every edge against the tentative trees. Repairing a tree at
// each cross edge would have to be done in order. So below the window nothing
// moves until the pass is over, and then one rule decides: a light subtree falls
// if a cross edge leaves it. That depends on the frozen trees alone, and a worker
// can tell what an edge from x to a later position y will mean:
//
//   - y is under x. It is a back edge, and matters only to the sample.
//   - y is under the head of x's heavy path. Then y's side falls, and will hang
//     from x unless it has a lower such edge. The worker keeps y's lowest, its anchor.
//   - Otherwise both sides fall, into one blob. The ordered step needs only enough
//     of these edges to connect what they connect.

// Later sifts for a later pass. It takes edges between vertices, and returns edges
// between positions. Its arrays are by position, unless they say otherwise.
type Later struct {
	// These are frozen. In Weight, WindowBit is set in the window.
	Roles    TwoBits  // by vertex
	Position []uint32 // by vertex
	End      []uint32
	Weight   []Weight
	Paths    Runs // the heavy paths, cut where they leave the window

	// Sets is joined by the ordered step, and only read here.
	Sets Sets
	// Anchors has the anchor of each vertex below the window, or None.
	Anchors []uint32
	// Dirty takes the earlier end of each edge that the sample does not want. If
	// that end stands, the edge is not needed.
	Dirty bitset.Set
}

// Reset puts the positions in [from, to) in sets of their own, without anchors.
func (l *Later) Reset(from, to uint32) {
	for p := from; p < to; p++ {
		l.Sets[p], l.Anchors[p] = p, None
	}
}

// Sift takes edges with U < V.
func (l *Later) Sift(batch []Edge, sampler *Sampler) []Edge {
	batch = byRoles(batch, l.Roles, l.anchorOnSpine)
	local := new(unionfind.Recent)
	kept := 0
	for edges := range slices.Chunk(batch, group) {
		kept += l.judge(batch[kept:], edges, sampler, local)
	}
	return batch[:kept]
}

// judge copies the wanted and the flagged of at most group edges.
func (l *Later) judge(kept, edges []Edge, sampler *Sampler, local *unionfind.Recent) int {
	far := scattered(edges)
	if far {
		prefetch.Of(l.Position).AtV(edges)
	}
	toPositions(edges, l.Position)
	if far {
		prefetch.Of(l.End).AtU(edges)
		prefetch.Of(l.Weight).AtEnds(edges)
		prefetch.Packed(l.Dirty, 1).AtU(edges)
	}
	var unusual [group]uint16
	count, unusuals := l.takeBackEdges(kept, edges, sampler, &unusual)
	if unusuals == 0 {
		return count
	}
	return l.takeUnusual(kept[:count], unusual[:unusuals], sampler, local)
}

//go:noinline
func toPositions(edges []Edge, position []uint32) {
	for i, e := range edges {
		edges[i] = Plain(Edge{U: position[e.U], V: position[e.V]})
	}
}

// takeBackEdges copies the wanted back edges, and all the unusual edges: the cross edges and
// those that touch the window. It lists the indexes of those in kept.
func (l *Later) takeBackEdges(kept, edges []Edge, sampler *Sampler, unusual *[group]uint16) (count, unusuals int) {
	end, weight, dirty := l.End, l.Weight[:len(l.End)], l.Dirty
	for _, e := range edges {
		u, v := weight[e.U], weight[e.V]
		kept[count] = e
		if e.V >= end[e.U] || (u|v)&WindowBit != 0 {
			unusual[uint(unusuals)%group] = uint16(count)
			unusuals++
			count++
			continue
		}
		// Only the edges to first children are told from back edges. The other tree
		// edges are few, and no harm is done by sampling them.
		isNew, wanted := crew.Bit(e.V != e.U+1), crew.Bit(sampler.Wants(e, u, v))
		count += wanted & isNew
		MarkDirty(dirty, e.U, isNew&^wanted)
	}
	return count, unusuals
}

// takeUnusual flags the unusual edges that the ordered step must see, and drops those
// of the others that the sample does not want. It returns how many edges are left.
func (l *Later) takeUnusual(kept []Edge, unusual []uint16, sampler *Sampler, local *unionfind.Recent) int {
	var anchors, others [group]Edge
	var otherAt [group]uint16
	offers, other := 0, 0
	for _, i := range unusual {
		e := kept[i]
		isAnchor := crew.Bit(e.V < l.End[l.Paths.StartOf(e.U)]) &^ int((l.Weight[e.U]|l.Weight[e.V])/WindowBit)
		anchors[uint(offers)%group], others[uint(other)%group], otherAt[uint(other)%group] = e, e, i
		offers, other = offers+isAnchor, other+1-isAnchor
	}
	prefetch.Of(l.Anchors).AtV(anchors[:offers])
	prefetch.Of(l.Sets).AtEnds(others[:other])
	for _, e := range anchors[:offers] {
		l.OfferAnchor(e.V, e.U)
	}
	for i, e := range others[:other] {
		if (l.Weight[e.U]|l.Weight[e.V])&WindowBit == 0 {
			a, b := l.Sets.Find(e.U), l.Sets.Find(e.V)
			if a == b || !local.Union(a, b) {
				continue
			}
		}
		kept[otherAt[i]] = Flagged(e)
	}
	for _, i := range unusual {
		e := kept[i]
		isLost := crew.Bit(e.U < e.V) &^ crew.Bit(sampler.Wants(e, l.Weight[e.U], l.Weight[e.V]))
		MarkDirty(l.Dirty, e.U, isLost)
		kept[i].V ^= (e.U ^ e.V) & -uint32(isLost) // a loop marks the gap
	}
	count := int(unusual[0])
	for _, e := range kept[count:] {
		kept[count] = e
		count += crew.Bit(e.U != e.V)
	}
	return count
}

// OfferAnchor offers x as the anchor of y. Of two on one heavy path the lower is better.
// Of two on different paths the outer is, since the inner path falls along with y.
// Either way it is the one that a depth-first search would finish first.
func (l *Later) OfferAnchor(y, x uint32) {
	for cell := &l.Anchors[y]; ; {
		old := atomic.LoadUint32(cell)
		if better := old >= l.End[x] || old < x && x < l.End[old]; !better || atomic.CompareAndSwapUint32(cell, old, x) {
			return
		}
	}
}
