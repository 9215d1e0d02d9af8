package analysis

import (
	"iter"
	"slices"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// ComponentOf returns the connected component of each vertex, in a new slice.
// Components are numbered from 0 in the order of their lowest vertices.
func (r *Result) ComponentOf() []uint32 { return r.layout.Number(nil) }

// ComponentSizes yields the number of vertices in each connected component, in no fixed order.
func (r *Result) ComponentSizes() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for root := range r.layout.Roots() {
			if !yield(r.layout.Size[root]) {
				return
			}
		}
	}
}

// TwoEdgeComponentOf is ComponentOf for the 2-edge-connected components, which
// are what remains without the bridges.
func (r *Result) TwoEdgeComponentOf() []uint32 { return r.layout.Number(r.bridges) }

// Bridges yields the bridges by U, then V. It holds 12 bytes for each meanwhile.
func (r *Result) Bridges() iter.Seq[Bridge] {
	return func(yield func(Bridge) bool) {
		all := bigmem.Records[entry](int(r.BridgeCount))[:0]
		for b := range r.unsortedBridges {
			all = append(all, entry{b.U, b.V, b.CutsOff})
		}
		defer bigmem.ReleaseRecords(all)
		sortEntries(all)
		for _, e := range all {
			if !yield(Bridge{e.major, e.minor, e.value}) {
				return
			}
		}
	}
}

// ArticulationPoints yields the articulation points in ascending order. It holds
// 8 bytes per vertex meanwhile.
func (r *Result) ArticulationPoints() iter.Seq[ArticulationPoint] {
	type effect struct{ cutsOff, pieces uint32 }
	return func(yield func(ArticulationPoint) bool) {
		byVertex := bigmem.Records[effect](len(r.parent))
		defer bigmem.ReleaseRecords(byVertex)
		for p := range r.unsortedPoints {
			byVertex[p.Vertex] = effect{p.CutsOff, p.Pieces}
		}
		for v, e := range byVertex {
			if e.pieces > 0 && !yield(ArticulationPoint{uint32(v), e.cutsOff, e.pieces}) {
				return
			}
		}
	}
}

// BiconnectedComponents yields the ascending vertices of each biconnected
// component, in a slice that it reuses. The lists come in lexicographic order.
// It holds at most 12.2 bytes per vertex meanwhile.
func (r *Result) BiconnectedComponents() iter.Seq[[]uint32] {
	return func(yield func([]uint32) bool) {
		// Two components share at most one vertex, so their lowest two order them.
		all := bigmem.Records[entry](int(r.Biconnected.Count))[:0]
		for head := range r.heads.All() {
			lowest, second := r.parent[r.layout.Order[head]], uint32(none)
			r.layout.Piece(head, r.heads, func(vertices []uint32) {
				for _, v := range vertices {
					lowest, second = min(lowest, v), min(second, max(lowest, v))
				}
			})
			if r.layout.Size[head] == 1 || r.bridges.Has(head) {
				head = none // it has no other vertex
			}
			all = append(all, entry{lowest, second, head})
		}
		defer bigmem.ReleaseRecords(all)
		sortEntries(all)
		buffer := bigmem.Make[uint32](int(r.Biconnected.Largest))
		defer bigmem.Release(buffer)
		for _, e := range all {
			members := buffer[:0]
			if head := e.value; head == none {
				members = append(members, e.major, e.minor)
			} else {
				members = append(members, r.parent[r.layout.Order[head]])
				r.layout.Piece(head, r.heads, func(vertices []uint32) { members = append(members, vertices...) })
				sortVertices(members, uint32(len(r.parent)))
			}
			if !yield(members) {
				return
			}
		}
	}
}

// sortVertices sorts distinct numbers below n.
func sortVertices(vertices []uint32, n uint32) {
	const bitsetWins = 512 // one member in this many
	if uint32(len(vertices)) <= n/bitsetWins {
		slices.Sort(vertices)
		return
	}
	set := bitset.New(n)
	defer bigmem.Release(set)
	for _, v := range vertices {
		set.Add(v)
	}
	_ = slices.AppendSeq(vertices[:0], set.All())
}

// OddCycle returns the vertices around a cycle of odd length, the lowest first,
// or nil if the graph is bipartite. It need not be the shortest in the graph.
// After Analyze it is the shortest of those with just one edge outside the forest.
func (r *Result) OddCycle() []uint32 {
	if r.odd.FromU == 0 {
		return nil
	}
	cycle := make([]uint32, r.odd.FromU+r.odd.FromV)
	climb := func(v uint32, path []uint32) {
		for i := range path {
			path[i], v = v, r.parent[v]
		}
	}
	climb(r.odd.U, cycle[:r.odd.FromU])
	climb(r.odd.V, cycle[r.odd.FromU:])
	slices.Reverse(cycle[r.odd.FromU:])
	// Reversing both sides of a cut turns the cycle without breaking it.
	cut := slices.Index(cycle, slices.Min(cycle)) + 1
	slices.Reverse(cycle[:cut])
	slices.Reverse(cycle[cut:])
	if cycle[1] > cycle[len(cycle)-1] {
		slices.Reverse(cycle[1:])
	}
	return cycle
}
