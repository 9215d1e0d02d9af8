// Package preorder cuts a forest into pieces by position in its preorder, where
// a subtree is a range and every walk reads memory front to back.
package preorder

import (
	"iter"
	"slices"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// Layout is a forest by position: the subtree of vertex Order[i] fills the
// positions from i up to i+Size[i].
type Layout struct {
	Order []uint32
	Size  []uint32
}

// FromDepths lays out, in 4 more bytes per vertex, the forest that has the given
// preorder and the given depth for each vertex.
func FromDepths(order, depths []uint32) Layout {
	cells := bigmem.Make[uint32](len(order))
	for i, v := range order {
		cells[i] = depths[v]
	}
	// A cell holds its depth until it is reached, its parent's position while
	// its subtree is open, and then its size.
	var top, open uint32
	closeTo := func(depth, end uint32) {
		for ; open > depth; open-- {
			top, cells[top] = cells[top], end-top
		}
	}
	for i, depth := range cells {
		closeTo(depth, uint32(i))
		cells[i], top = top, uint32(i)
		open++
	}
	closeTo(0, uint32(len(cells)))
	return Layout{order, cells}
}

// Roots yields the position of each root.
func (l Layout) Roots() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for i := uint32(0); int(i) < len(l.Size); i += l.Size[i] {
			if !yield(i) {
				return
			}
		}
	}
}

// Piece calls visit with runs of the vertices in the subtree at position top,
// leaving out the subtrees at the other positions in cuts.
func (l Layout) Piece(top uint32, cuts bitset.Set, visit func(vertices []uint32)) {
	end := top + l.Size[top]
	for first, from := top, top+1; ; from = first {
		cut := cuts.Next(from, end)
		if first < cut {
			visit(l.Order[first:cut])
		}
		if cut == end {
			return
		}
		first = cut + l.Size[cut]
	}
}

// Number returns, by vertex, the number of its piece when the forest is cut
// above each position in cuts, which may be nil. Pieces are numbered from 0 in
// the order of their lowest vertices, which no choice of forest can change.
func (l Layout) Number(cuts bitset.Set) []uint32 {
	if cuts == nil {
		cuts = bitset.New(uint32(len(l.Order)))
	}
	numbers := bigmem.Make[uint32](len(l.Order))
	mark := func(top uint32) {
		lowest := l.Order[top]
		l.Piece(top, cuts, func(vertices []uint32) { lowest = min(lowest, slices.Min(vertices)) })
		l.Piece(top, cuts, func(vertices []uint32) {
			for _, v := range vertices {
				numbers[v] = lowest
			}
		})
	}
	for root := range l.Roots() {
		mark(root)
	}
	for top := range cuts.All() {
		mark(top)
	}
	var next uint32
	for v, lowest := range numbers {
		if lowest == uint32(v) {
			numbers[v] = next
			next++
		} else {
			numbers[v] = numbers[lowest]
		}
	}
	return numbers
}
