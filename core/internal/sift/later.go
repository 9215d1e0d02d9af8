package sift

import (
	"slices"
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/prefetch"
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
//     from x unless it has a lower such edge. The worker keeps y's lowest, its hold.
//   - Otherwise both sides fall, into one blob. The ordered step needs only enough
//     of these edges to connect what they connect.

// Later sifts for a later pass. It takes edges between vertices, and returns edges
// between positions. Its arrays are by position, unless they say otherwise.
type Later struct {
	Spine

	// These are frozen. In Weight, Tag marks the window.
	Position []uint32 // by vertex
	End      []uint32
	Weight   []Weight
	Paths    Runs // the heavy paths, cut where they leave the window

	// Sets is joined by the ordered step, and only read here.
	Sets Sets
	// Holds has the best hold of each vertex below the window, or None.
	Holds []uint32
	// Dirty takes the earlier end of each edge that the sample does not want. If
	// that end stands, the edge is not needed.
	Dirty bitset.Set
}

// Sift takes edges with U < V.
func (l *Later) Sift(batch []Edge, rule *Rule) []Edge {
	batch = l.Spine.Sift(batch)
	promised := borrowPromises(len(batch))
	defer promised.giveBack()
	kept := 0
	for edges := range slices.Chunk(batch, group) {
		kept += l.judge(batch[kept:], edges, rule, promised)
	}
	return batch[:kept]
}

// judge copies the wanted and the flagged of at most group edges. Most are back
// edges, which it takes without a branch.
func (l *Later) judge(kept, edges []Edge, rule *Rule, promised *promises) (count int) {
	position, end, weight := l.Position, l.End, l.Weight
	far := scattered(edges)
	if far {
		prefetch.Of(position).AtV(edges)
	}
	for i, e := range edges {
		edges[i] = Plain(Edge{U: position[e.U], V: position[e.V]})
	}
	if far {
		prefetch.Of(end).AtU(edges)
		prefetch.Of(weight).AtEnds(edges)
	}
	var wanted, inTree [group]bool
	var unusual [group]uint16 // the indexes of the cross edges and of those in the window
	unusuals := 0
	for i, e := range edges {
		u, v := weight[e.U], weight[e.V]
		isUnusual := crew.Bit(e.V >= end[e.U]) | int((u|v)/Tag)
		// Only the edges to first children are told from back edges. The other tree
		// edges are few, and no harm is done by sampling them.
		wanted[uint(i)%group], inTree[uint(i)%group] = rule.Wants(e, u, v), e.V+uint32(isUnusual) == e.U+1
		unusual[uint(unusuals)%group] = uint16(i)
		unusuals += isUnusual
	}
	l.flag(edges, unusual[:unusuals], promised)
	var lost [group]uint32
	losses := 0
	for i, e := range edges {
		stays := crew.Bit(wanted[uint(i)%group]) | crew.Bit(e.U > e.V)
		isNew := crew.Bit(!inTree[uint(i)%group])
		kept[count], lost[uint(losses)%group] = e, e.U
		count, losses = count+stays&isNew, losses+isNew&^stays
	}
	MarkDirty(l.Dirty, lost[:losses])
	return count
}

// flag deals with the edges at some indexes, and turns round those that the ordered
// step must see.
func (l *Later) flag(edges []Edge, indexes []uint16, promised *promises) {
	var holds, others [group]Edge
	held, other := 0, 0
	for _, i := range indexes {
		e := edges[i]
		isHold := crew.Bit(e.V < l.End[l.Paths.StartOf(e.U)]) &^ int((l.Weight[e.U]|l.Weight[e.V])/Tag)
		holds[uint(held)%group], others[uint(other)%group], indexes[other] = e, e, i
		held, other = held+isHold, other+1-isHold
	}
	prefetch.Of(l.Holds).AtV(holds[:held])
	prefetch.Of(l.Sets).AtEnds(others[:other])
	for _, e := range holds[:held] {
		l.Hold(e.V, e.U)
	}
	for j, e := range others[:other] {
		if (l.Weight[e.U]|l.Weight[e.V])&Tag == 0 {
			if a, b := l.Sets.Find(e.U), l.Sets.Find(e.V); a == b || !promised.join(a, b) {
				continue
			}
		}
		edges[indexes[j]] = Flagged(e)
	}
}

// Hold offers y a hold on x. Of two holds on one heavy path the lower is better.
// Of two on different paths the outer is, since the inner path falls along with y.
// Either way it is the one that a depth-first search would finish first.
func (l *Later) Hold(y, x uint32) {
	for cell := &l.Holds[y]; ; {
		old := atomic.LoadUint32(cell)
		if better := old >= l.End[x] || old < x && x < l.End[old]; !better || atomic.CompareAndSwapUint32(cell, old, x) {
			return
		}
	}
}
