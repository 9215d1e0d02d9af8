package klev

import (
	"slices"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
)

// The final vertices were listed pass by pass, each after its parent, and their
// parents are positions. The caller wants a preorder, with the chosen root's tree
// first, and arrays by vertex. All the arithmetic is done by position, where it is
// nearly in sequence, and the cache misses are left to sweeps that can be shared.

// finisher is the phase finishing.
type finisher struct {
	crew       crew.Crew
	root       uint32
	numbered   bool // position is in use, and order is not
	inPreorder bool

	position []uint32 // by vertex; it becomes the result's Parent
	parent   []uint32 // by position; it becomes the result's Depth
	order    []uint32 // by position; it becomes the result's Order
	depth    []uint32 // by position
	scratch  []uint32 // 3n cells, needed only if the list is not in preorder
}

func (f finisher) run() error {
	return f.crew.Steps(f.listVertices, f.giveParents, f.arrange, f.giveDepths, f.giveOrder)
}

func (f finisher) sweep(work func(from, to uint32)) error {
	return f.crew.Sweep(0, uint32(len(f.order)), work)
}

func (f finisher) listVertices() error {
	if !f.numbered {
		return nil
	}
	return f.sweep(func(from, to uint32) {
		for v := from; v < to; v++ {
			f.order[f.position[v]] = v
		}
	})
}

func (f finisher) giveParents() error {
	return f.sweep(func(from, to uint32) {
		for p := from; p < to; p++ {
			f.position[f.order[p]] = f.order[f.parent[p]]
		}
	})
}

// arrange finds the depths, and each position's place in preorder.
func (f finisher) arrange() error {
	if measureDepths(f.depth, f.parent); !f.inPreorder {
		f.placeInPreorder()
	}
	return nil
}

func (f finisher) placeInPreorder() {
	// A position's cell holds the size of its subtree until it is placed, and then
	// the place of its next child.
	n := len(f.order)
	cell, place, parent := f.scratch[2*n:3*n], f.scratch[:n], f.parent
	// By vertex: the size of the tree of which it is the root, and then its place.
	rootCell := f.scratch[n : 2*n]
	clear(cell)
	for p := n - 1; p >= 0; p-- {
		if cell[p]++; parent[p] == uint32(p) {
			rootCell[f.order[p]] = cell[p]
		} else {
			cell[parent[p]] += cell[p]
		}
	}
	free := rootCell[f.root]
	rootCell[f.root] = 0
	for v, up := range f.position {
		if up == uint32(v) && up != f.root {
			rootCell[v], free = free, free+rootCell[v]
		}
	}
	for p, up := range parent {
		if up == uint32(p) {
			place[p] = rootCell[f.order[p]]
		} else {
			place[p] = cell[up]
			cell[up] += cell[p]
		}
		cell[p] = place[p] + 1
	}
}

func (f finisher) giveDepths() error {
	return f.sweep(func(from, to uint32) { scatter(f.parent, f.order[from:to], f.depth[from:to]) })
}

func (f finisher) giveOrder() error {
	if f.inPreorder {
		// Only an isolated root can be out of place, since a trunk starts elsewhere.
		copy(f.order[1:], f.order[:slices.Index(f.order, f.root)])
		f.order[0] = f.root
		return nil
	}
	place, preorder := f.scratch[:len(f.order)], f.scratch[len(f.order):]
	err := f.sweep(func(from, to uint32) { scatter(preorder, place[from:to], f.order[from:to]) })
	if err != nil {
		return err
	}
	return f.sweep(func(from, to uint32) { copy(f.order[from:to], preorder[from:to]) })
}
