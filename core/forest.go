package core

import (
	"fmt"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

// Forest is a rooted spanning forest, in 12 bytes per vertex.
type Forest struct {
	// Parent[v] is the parent of v. A root is its own parent.
	Parent []uint32
	// Depth[v] is the number of edges between v and its root.
	Depth []uint32
	// Order lists the vertices in preorder, tree after tree.
	Order []uint32
}

// Components returns the number of trees.
func (f *Forest) Components() uint32 {
	var roots uint32
	for _, depth := range f.Depth {
		if depth == 0 {
			roots++
		}
	}
	return roots
}

// Height returns the greatest depth.
func (f *Forest) Height() uint32 {
	var height uint32
	for _, depth := range f.Depth {
		height = max(height, depth)
	}
	return height
}

// NewForest builds the Forest of a parent array, which it keeps. The tree that
// holds the vertex first is listed first; otherwise trees and siblings are in
// ascending order. It needs 8 more bytes per vertex while it runs.
func NewForest(parent []uint32, first uint32) (*Forest, error) {
	n := len(parent)
	if uint64(n) > MaxVertices || n > 0 && int(first) >= n {
		return nil, fmt.Errorf("a forest of %d vertices cannot start at vertex %d", n, first)
	}
	child, sibling := bigmem.Make[uint32](n), bigmem.Make[uint32](n)
	defer bigmem.Release(child)
	defer bigmem.Release(sibling)
	fill(child, none)
	for v := n - 1; v >= 0; v-- {
		p := parent[v]
		if int(p) >= n {
			return nil, fmt.Errorf("the parent of vertex %d is %d, outside the %d vertices", v, p, n)
		}
		if int(p) != v {
			sibling[v], child[p] = child[p], uint32(v)
		}
	}
	f := &Forest{Parent: parent, Depth: bigmem.Make[uint32](n), Order: bigmem.Make[uint32](n)[:0]}
	for steps := 0; steps < n && parent[first] != first; steps++ {
		first = parent[first]
	}
	if n > 0 && parent[first] == first {
		f.appendTree(first, child, sibling)
	}
	for v, p := range parent {
		if int(p) == v && p != first {
			f.appendTree(p, child, sibling)
		}
	}
	if len(f.Order) != n {
		return nil, fmt.Errorf("the parents form a cycle: %d of %d vertices reach no root", n-len(f.Order), n)
	}
	return f, nil
}

func (f *Forest) appendTree(root uint32, child, sibling []uint32) {
	f.Order = append(f.Order, root)
	for v := root; v != root || child[v] != none; {
		c := child[v]
		if c == none {
			v = f.Parent[v]
			continue
		}
		child[v], f.Depth[c] = sibling[c], f.Depth[v]+1
		f.Order = append(f.Order, c)
		v = c
	}
}

// none stands where there is no vertex.
const none = ^uint32(0)

func fill(cells []uint32, value uint32) {
	for i := range cells {
		cells[i] = value
	}
}
