package analysis

import (
	"cmp"
	"iter"
	"slices"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// summarize fills in the counts and rankings, which do not depend on each other.
func (r *Result) summarize(workers crew.Crew, top int) error {
	parts := []func(){
		func() { r.CriticalPoints, r.ArticulationPointCount = rank(r.unsortedPoints, top, comparePoints) },
		func() { r.CriticalBridges, r.BridgeCount = rank(r.unsortedBridges, top, compareBridges) },
		func() { r.Components, r.TwoEdge = r.tallyComponents() },
		func() { r.Biconnected = r.tallyBlocks() },
	}
	return workers.Run(len(parts), func(i int) { parts[i]() })
}

func (r *Result) tallyComponents() (connected, twoEdge Tally) {
	for root := range r.layout.Roots() {
		connected.add(r.layout.Size[root])
		twoEdge.add(r.pieceSize(root, r.bridges))
	}
	for i := range r.bridges.All() {
		twoEdge.add(r.pieceSize(i, r.bridges))
	}
	return connected, twoEdge
}

func (r *Result) tallyBlocks() (blocks Tally) {
	for head := range r.heads.All() {
		blocks.add(r.pieceSize(head, r.heads) + 1) // with the head's parent
	}
	return blocks
}

func compareBridges(a, b Bridge) int {
	if a.CutsOff != b.CutsOff {
		return cmp.Compare(b.CutsOff, a.CutsOff)
	}
	return cmp.Or(cmp.Compare(a.U, b.U), cmp.Compare(a.V, b.V))
}

func comparePoints(a, b ArticulationPoint) int {
	if a.CutsOff != b.CutsOff {
		return cmp.Compare(b.CutsOff, a.CutsOff)
	}
	return cmp.Compare(a.Vertex, b.Vertex)
}

func (r *Result) pieceSize(top uint32, cuts bitset.Set) (size uint32) {
	r.layout.Piece(top, cuts, func(vertices []uint32) { size += uint32(len(vertices)) })
	return size
}

// rank returns the first few items in the given order, and the number of all.
func rank[T any](items iter.Seq[T], few int, compare func(a, b T) int) (best []T, count uint32) {
	trimmed := false
	for item := range items {
		count++
		if trimmed && compare(item, best[few-1]) > 0 {
			continue
		}
		if best = append(best, item); len(best)/2 >= few {
			slices.SortFunc(best, compare)
			best, trimmed = best[:few], true
		}
	}
	slices.SortFunc(best, compare)
	return best[:min(few, len(best))], count
}

// rootOf returns the position of the root above position i, given an earlier root.
func (r *Result) rootOf(i, root uint32) uint32 {
	for root+r.layout.Size[root] <= i {
		root += r.layout.Size[root]
	}
	return root
}

func (r *Result) unsortedBridges(yield func(Bridge) bool) {
	size := r.layout.Size
	var root uint32
	for i := range r.bridges.All() {
		root = r.rootOf(i, root)
		v := r.layout.Order[i]
		if !yield(Bridge{min(v, r.parent[v]), max(v, r.parent[v]), min(size[i], size[root]-size[i])}) {
			return
		}
	}
}

func (r *Result) unsortedPoints(yield func(ArticulationPoint) bool) {
	size := r.layout.Size
	var root uint32
	for i := range r.aboveHeads.All() {
		root = r.rootOf(i, root)
		// The subtree of each child that is a head falls away, and the rest holds
		// together.
		others := size[root] - 1
		rest := others
		var pieces, largest uint32
		for child := i + 1; child < i+size[i]; child += size[child] {
			if r.heads.Has(child) {
				pieces, largest, rest = pieces+1, max(largest, size[child]), rest-size[child]
			}
		}
		pieces += min(rest, 1)
		if pieces > 1 && !yield(ArticulationPoint{r.layout.Order[i], others - max(largest, rest), pieces}) {
			return
		}
	}
}
