package analysis_test

import (
	"cmp"
	"slices"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/analysis"
)

// answers is all that an analysis says, except its odd cycle.
type answers struct {
	Components, Biconnected, TwoEdge analysis.Tally
	ComponentOf, TwoEdgeOf           []uint32
	Bridges, CriticalBridges         []analysis.Bridge
	Points, CriticalPoints           []analysis.ArticulationPoint
	Blocks                           [][]uint32
	BridgeCount, PointCount          int
	Bipartite                        bool
}

// top is small so that rankings are cut, and their ties matter.
const top = 3

func answersOf(r *analysis.Result) answers {
	a := answers{
		Components: r.Components, Biconnected: r.Biconnected, TwoEdge: r.TwoEdge,
		ComponentOf: r.ComponentOf(), TwoEdgeOf: r.TwoEdgeComponentOf(),
		Bridges: slices.Collect(r.Bridges()), CriticalBridges: r.CriticalBridges,
		Points: slices.Collect(r.ArticulationPoints()), CriticalPoints: r.CriticalPoints,
		BridgeCount: int(r.BridgeCount), PointCount: int(r.ArticulationPointCount), Bipartite: r.Bipartite,
	}
	for block := range r.BiconnectedComponents() {
		a.Blocks = append(a.Blocks, slices.Clone(block))
	}
	return a
}

// pieces numbers the components of the edges that are kept, by lowest vertex.
func pieces(n uint32, edges []core.Edge, keep func(i int, e core.Edge) bool) (of, sizes []uint32) {
	of = make([]uint32, n)
	for v := range n {
		of[v] = v
	}
	for changed := true; changed; {
		changed = false
		for i, e := range edges {
			if of[e.U] != of[e.V] && keep(i, e) {
				lowest := min(of[e.U], of[e.V])
				of[e.U], of[e.V], changed = lowest, lowest, true
			}
		}
	}
	lowest := slices.Compact(slices.Sorted(slices.Values(of)))
	sizes = make([]uint32, len(lowest))
	for v := range of {
		of[v] = uint32(slices.Index(lowest, of[v]))
		sizes[of[v]]++
	}
	return of, sizes
}

func tally(sizes []uint32) analysis.Tally {
	return analysis.Tally{Count: uint32(len(sizes)), Largest: slices.Max(append(sizes, 0))}
}

// oracle deletes each edge and each vertex in turn, and counts again. An edge
// that is listed twice is two edges.
func oracle(n uint32, edges []core.Edge) answers {
	var a answers
	var sizes []uint32
	a.ComponentOf, sizes = pieces(n, edges, func(int, core.Edge) bool { return true })
	a.Components = tally(sizes)

	isBridge := make([]bool, len(edges))
	for gone, e := range edges {
		of, sizes := pieces(n, edges, func(i int, _ core.Edge) bool { return i != gone })
		if isBridge[gone] = of[e.U] != of[e.V]; isBridge[gone] {
			a.Bridges = append(a.Bridges, analysis.Bridge{U: min(e.U, e.V), V: max(e.U, e.V), CutsOff: min(sizes[of[e.U]], sizes[of[e.V]])})
		}
	}
	slices.SortFunc(a.Bridges, func(x, y analysis.Bridge) int { return cmp.Or(cmp.Compare(x.U, y.U), cmp.Compare(x.V, y.V)) })
	a.TwoEdgeOf, sizes = pieces(n, edges, func(i int, _ core.Edge) bool { return !isBridge[i] })
	a.TwoEdge = tally(sizes)

	without := make([][]uint32, n)
	for gone := range n {
		without[gone], _ = pieces(n, edges, func(_ int, e core.Edge) bool { return e.U != gone && e.V != gone })
		left, total, largest := map[uint32]uint32{}, uint32(0), uint32(0)
		for v, piece := range without[gone] {
			if uint32(v) != gone && a.ComponentOf[v] == a.ComponentOf[gone] {
				left[piece]++
				total, largest = total+1, max(largest, left[piece])
			}
		}
		if len(left) > 1 {
			a.Points = append(a.Points, analysis.ArticulationPoint{Vertex: gone, CutsOff: total - largest, Pieces: uint32(len(left))})
		}
	}
	a.Blocks, sizes = blocks(edges, a.ComponentOf, without), nil
	for _, block := range a.Blocks {
		sizes = append(sizes, uint32(len(block)))
	}
	a.Biconnected = tally(sizes)

	a.BridgeCount, a.PointCount, a.Bipartite = len(a.Bridges), len(a.Points), bipartite(n, edges)
	a.CriticalBridges = slices.SortedStableFunc(slices.Values(a.Bridges), func(x, y analysis.Bridge) int {
		return cmp.Compare(y.CutsOff, x.CutsOff)
	})[:min(top, len(a.Bridges))]
	a.CriticalPoints = slices.SortedStableFunc(slices.Values(a.Points), func(x, y analysis.ArticulationPoint) int {
		return cmp.Compare(y.CutsOff, x.CutsOff)
	})[:min(top, len(a.Points))]
	return a
}

// blocks finds, for each edge, the vertices that no deletion parts from its ends.
func blocks(edges []core.Edge, componentOf []uint32, without [][]uint32) (all [][]uint32) {
	inseparable := func(u, v uint32) bool {
		for gone, of := range without {
			if uint32(gone) != u && uint32(gone) != v && of[u] != of[v] {
				return false
			}
		}
		return componentOf[u] == componentOf[v]
	}
	for _, e := range edges {
		var block []uint32
		for v := range uint32(len(componentOf)) {
			if e.U != e.V && inseparable(v, e.U) && inseparable(v, e.V) {
				block = append(block, v)
			}
		}
		if block != nil {
			all = append(all, block)
		}
	}
	slices.SortFunc(all, slices.Compare)
	return slices.CompactFunc(all, slices.Equal)
}

// bipartite asks whether a walk of odd length leads from any vertex to itself.
func bipartite(n uint32, edges []core.Edge) bool {
	var cover []core.Edge
	for _, e := range edges {
		cover = append(cover, core.Edge{U: e.U, V: n + e.V}, core.Edge{U: e.V, V: n + e.U})
	}
	of, _ := pieces(2*n, cover, func(_ int, e core.Edge) bool { return e.U+n != e.V })
	for v := range n {
		if of[v] == of[n+v] {
			return false
		}
	}
	return true
}
