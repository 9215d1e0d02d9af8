package paper

import (
	"context"

	"github.com/sdfs-big/sdfs-big/core/internal/unionfind"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

// spanningForest collects the edges that union-find accepts, and then roots
// them. It needs no adjacency lists: the exclusive or of a leaf's neighbours is
// its parent, so the trees can be peeled from the leaves inwards.
type spanningForest struct {
	sets       unionfind.Sets
	degree     []uint32
	neighbours []uint32 // their exclusive or
}

func newSpanningForest(n uint32) *spanningForest {
	f := &spanningForest{bigmem.Make[uint32](int(n)), bigmem.Make[uint32](int(n)), bigmem.Make[uint32](int(n))}
	f.sets.Reset()
	return f
}

// isolate makes v a tree of its own. The rest of its tree must follow.
func (f *spanningForest) isolate(v uint32) { f.sets[v], f.degree[v], f.neighbours[v] = v, 0, 0 }

func (f *spanningForest) add(u, v uint32) {
	if f.sets.Union(u, v) {
		f.degree[u]++
		f.degree[v]++
		f.neighbours[u] ^= v
		f.neighbours[v] ^= u
	}
}

// pin makes v the root of its tree, by an edge that is never peeled.
func (f *spanningForest) pin(v uint32) { f.degree[v] = none }

// peel sets the parent of v if it is a leaf, and of each vertex that this leaves
// a leaf. Called for all vertices, it sets every parent but those of the roots.
func (f *spanningForest) peel(v uint32, parent []uint32) {
	for f.degree[v] == 1 {
		p := f.neighbours[v]
		parent[v], f.degree[v] = p, 0
		f.neighbours[p] ^= v
		if f.degree[p] != none {
			f.degree[p]--
		}
		v = p
	}
}

// span is the first pass of kPath and kLev. It returns the parents of a spanning
// forest with the roots that the options ask for, and calls count with the lower
// end of every edge.
func (f *spanningForest) span(ctx context.Context, j *job, count func(u uint32)) ([]uint32, error) {
	err := j.eachEdge(ctx, func(u, v uint32) error {
		f.add(u, v)
		count(u)
		return nil
	})
	if err != nil {
		return nil, err
	}
	parent := bigmem.Make[uint32](int(j.n))
	displaced := f.sets.Find(j.root)
	for v := range j.n {
		if v == j.root || f.sets[v] == v && v != displaced {
			parent[v] = v
			f.pin(v)
		}
	}
	for v := range j.n {
		f.peel(v, parent)
	}
	return parent, nil
}
