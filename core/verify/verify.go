// Package verify checks that a forest is a depth-first forest of a graph, in
// one pass over the edges and 17 bytes per vertex.
//
// A spanning forest of an undirected graph can come from a depth-first search
// exactly when every edge joins a vertex to one of its ancestors. The check
// needs only each vertex's parent, so it accepts any tool's tree. It shares no
// logic with the searches: it numbers the forest by peeling leaves, not by
// walking it.
package verify

import (
	"context"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// Memory returns the peak bytes that Forest or Directed allocates for a graph
// of n vertices. They are given back on return.
func Memory(n uint32) uint64 { return 16*uint64(n) + uint64(n)/8 }

// Forest returns nil if parent describes a depth-first forest of src, an *Error
// if it does not, and any other error if src cannot be read. A root is its own
// parent. Of several cross edges, the first in src is named.
func Forest(ctx context.Context, src core.Source, parent []uint32) error {
	return judge(ctx, src, parent, nil, false, (*check).rule)
}

func crossEdge(parent []uint32, e core.Edge) error {
	root := func(v uint32) uint32 {
		for parent[v] != v {
			v = parent[v]
		}
		return v
	}
	if root(e.U) != root(e.V) {
		return &Error{SplitComponent, e.U, e.V}
	}
	return &Error{CrossEdge, e.U, e.V}
}

// missingEdge names the lowest vertex whose edge to its parent was not seen.
func missingEdge(parent []uint32, attached bitset.Set) error {
	for v, p := range parent {
		if p != uint32(v) && !attached.Has(uint32(v)) {
			return &Error{MissingEdge, uint32(v), p}
		}
	}
	return nil
}

// span places a vertex in a preorder: its subtree is [first, first+size). The
// parent is copied in so that an edge costs one cache miss.
type span struct{ first, size, parent uint32 }

type spans []span

// cancelEvery is how many vertices are peeled between looks at the context.
const cancelEvery = 1 << 20

// number checks that parent is a forest on n vertices and gives it a preorder.
func number(ctx context.Context, n uint32, parent []uint32) (spans, error) {
	if len(parent) != int(n) {
		return nil, wrongSize(len(parent), n)
	}
	// Until a vertex is peeled, first counts its unpeeled children.
	s := spans(bigmem.Records[span](len(parent)))
	for v, p := range parent {
		if p >= n {
			return nil, &Error{UnknownParent, uint32(v), p}
		}
		s[v].size, s[v].parent = 1, p
		if p != uint32(v) {
			s[p].first++
		}
	}
	peeled := bigmem.Make[uint32](len(parent))
	defer bigmem.Release(peeled)
	count := 0
	for v := range s {
		if s[v].first == 0 {
			peeled[count] = uint32(v)
			count++
		}
	}
	// From then on it is the distance in preorder from the parent.
	var placed uint32
	for i := 0; i < count; i++ {
		if i%cancelEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		v := &s[peeled[i]]
		if v.parent == peeled[i] {
			v.first, placed = placed, placed+v.size
			continue
		}
		p := &s[v.parent]
		v.first, p.size = p.size, p.size+v.size
		if p.first--; p.first == 0 {
			peeled[count] = v.parent
			count++
		}
	}
	if count < len(s) {
		return nil, cycle(parent, peeled[:count])
	}
	for i := count - 1; i >= 0; i-- {
		if v := &s[peeled[i]]; v.parent != peeled[i] {
			v.first += s[v.parent].first
		}
	}
	return s, nil
}

// cycle names the lowest vertex that peeling left: only cycles survive it.
func cycle(parent, peeled []uint32) error {
	gone := bitset.New(uint32(len(parent)))
	for _, v := range peeled {
		gone.Add(v)
	}
	var v uint32
	for gone.Has(v) {
		v++
	}
	return &Error{Cycle, v, parent[v]}
}

func wrongSize(given int, n uint32) error {
	return &Error{WrongSize, uint32(min(uint64(given), core.MaxVertices+1)), n}
}
