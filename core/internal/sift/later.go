package sift

import (
	"slices"
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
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

	// These are frozen. In Weight, Tag marks the window. Of Parent, the ordered step
	// changes the cells of the window and of the deep trees' roots, which are not
	// read here.
	Position    []uint32 // by vertex
	Parent, End []uint32
	Weight      []Weight
	Paths       Runs // the heavy paths, cut where they leave the window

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

// judge copies the wanted and the flagged of at most group edges. The first two
// loops only load, so that their cache misses overlap.
func (l *Later) judge(kept, edges []Edge, rule *Rule, promised *promises) (count int) {
	position, end, weight, parent := l.Position, l.End, l.Weight, l.Parent
	for i, e := range edges {
		edges[i] = Plain(Edge{U: position[e.U], V: position[e.V]})
	}
	var far [group]struct {
		end              uint32
		uWeight, vWeight Weight
	}
	for i, e := range edges {
		loaded := &far[i%group]
		loaded.end, loaded.uWeight, loaded.vWeight = end[e.U], weight[e.U], weight[e.V]
	}
	var lost [group]uint32
	losses := 0
	for i, e := range edges {
		loaded := far[i%group]
		if crew.Bit(e.V >= loaded.end)|int((loaded.uWeight|loaded.vWeight)&Tag) != 0 {
			if (loaded.uWeight|loaded.vWeight)&Tag != 0 || l.mayLink(e, promised) {
				kept[count] = Edge{U: e.V, V: e.U}
				count++
				continue
			}
		} else if e.V == e.U+1 || l.Paths.Starts.Has(e.V) && parent[e.V] == e.U {
			continue // a tree edge
		}
		wanted := crew.Bit(rule.Wants(e, loaded.uWeight, loaded.vWeight))
		kept[count], lost[losses%group] = e, e.U
		count, losses = count+wanted, losses+1-wanted
	}
	for _, x := range lost[:losses] {
		l.Dirty.AddShared(x)
	}
	return count
}

// mayLink deals with a cross edge below the window, and reports whether the
// ordered step must see it.
func (l *Later) mayLink(e Edge, promised *promises) bool {
	if e.V < l.End[l.Paths.StartOf(e.U)] {
		l.Hold(e.V, e.U)
		return false
	}
	a, b := l.Sets.Find(e.U), l.Sets.Find(e.V)
	return a != b && promised.join(a, b)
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
