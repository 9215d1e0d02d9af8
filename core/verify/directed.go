package verify

import (
	"context"

	"github.com/sdfs-big/sdfs-big/core"
)

// Directed is Forest for a directed graph, whose arcs run from U to V as
// src.Scan gives them. Here the order of siblings and of trees matters, so it
// takes the forest's preorder too: no arc may lead to a vertex that comes after
// the subtree of its tail. The first in src that does is named, as a CrossEdge or
// a SplitComponent. src may be a directed graph file, which is checked in parallel.
func Directed(ctx context.Context, src core.Source, parent, order []uint32) error {
	return judge(ctx, src, parent, order, true, (*check).rule)
}

// reorder replaces the preorder with the given one, if that is a preorder.
func (s spans) reorder(order []uint32) error {
	n := uint32(len(s))
	if len(order) != len(s) {
		return wrongSize(len(order), n)
	}
	for v := range s {
		s[v].first = n
	}
	for i, v := range order {
		if v < n {
			s[v].first = uint32(i)
		}
	}
	// A permutation is a preorder when every span lies inside its parent's.
	for v, own := range s {
		p := s[own.parent]
		inside := p.first < own.first && own.first-p.first <= p.size-own.size
		if own.first == n || own.parent != uint32(v) && !inside || own.size > n-own.first {
			return &Error{Fault: WrongOrder, U: uint32(v)}
		}
	}
	return nil
}
