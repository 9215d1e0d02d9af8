// Package fastbcc finds the biconnected components of a graph in two passes over
// its edges, without a depth-first search.
//
// The textbook method reads them off a depth-first forest, but building one takes
// several passes whose work is hard to share among cores. Any spanning forest will
// do: Tarjan and Vishkin, "An efficient parallel biconnectivity algorithm" (1985),
// in the form of Dong, Wang, Gu and Sun, "Provably fast and space-efficient
// parallel biconnectivity" (arXiv 2301.01356), who call it FAST-BCC.
//
// A biconnected component is a block, for short. Let each vertex but a root stand
// for the tree edge above it. The blocks are then sets of vertices:
//
//  1. spanning.go: the first pass finds a spanning forest.
//  2. rooting.go gives it parents and a preorder.
//  3. joining.go: the second pass joins the ends of each cross edge, and notes
//     how far the edges of each vertex reach.
//  4. blocks.go joins a vertex to its parent if its subtree reaches out of the
//     parent's, and lays the forest out by block.
//
// Both passes drop an edge whose ends are in one set already. That is nearly
// every edge of a large graph, and takes the source's workers one look-up.
package fastbcc

import (
	"context"
	"errors"
	"fmt"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/passes"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
	"github.com/sdfs-big/sdfs-big/internal/preorder"
)

// Cuts is a spanning forest, marked where the graph breaks.
type Cuts struct {
	// Parent is by vertex. A root is its own parent.
	Parent []uint32
	// Height is the greatest depth.
	Height uint32
	// In Layout, a block hangs from its top vertex by one child, its head. If the
	// top has more children in that block, they count as children of the head.
	Layout preorder.Layout
	// These hold positions: of the heads, of their parents, and of the heads that
	// are alone in their block.
	Heads, AboveHeads, Bridges bitset.Set
	// Odd is the zero Cycle if the graph is bipartite.
	Odd Cycle
}

// Memory returns the peak bytes of Find on n vertices. The Cuts are 12.4n of them.
func Memory(n uint32) uint64 { return 28*uint64(n) + uint64(n)/2 }

var errChanged = errors.New("the source gave different edges on its second scan")

// Find returns the cuts of src. Only the order of the Layout depends on timing. Of
// opt it uses Threads, Progress, Phase and Checkpoint, which keeps the first pass.
//
// It allocates three large arrays, and each step takes them over from the last:
//
//	bytes a vertex   spanning   rooting          joining          blocks
//	 4               sets                        sets             sets, then Size
//	 8               edges      parent, peeled   parent, peeled   peeled becomes Order
//	16                          twigs            reaches          places
func Find(ctx context.Context, src core.Source, opt core.Options) (*Cuts, error) {
	n, workers := src.Vertices(), crew.New(ctx, opt.Threads)
	if uint64(n) > core.MaxVertices {
		return nil, fmt.Errorf("the source has %d vertices, and the most is %d", n, uint64(core.MaxVertices))
	}
	d, first := passes.OverEdges(src, opt), newSpanning(workers, n)
	if err := first.run(ctx, d); err != nil {
		return nil, err
	}
	seenFirst := d.Scanned
	d.Checkpoint = nil // the saved forest is all that the rest needs

	d.Phase("rooting the forest")
	f, twigs := root(workers, first)
	defer bigmem.ReleaseRecords(twigs)
	second := newJoining(f, twigs, first.sets)
	_, second.sorted = src.(core.BlockSource)
	if err := d.Run(ctx, second.rule()); err != nil {
		return nil, err
	}

	d.Phase("finding the blocks")
	if d.Scanned < seenFirst || !f.joinUpwards(second.reaches, second.sets) {
		return nil, errChanged
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	cuts := &Cuts{Parent: f.parent, Height: f.height, Odd: second.oddCycle()}
	f.layOut(cuts, reuse[place](twigs), second.sets, second.odd.side)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return cuts, nil
}

// Components makes only the first pass, which takes arcs for edges. It returns the
// component of each vertex, numbered in the order of their lowest vertices.
func Components(ctx context.Context, src core.Source, opt core.Options) ([]uint32, error) {
	d, s := passes.OverEdges(src, opt), newSpanning(crew.New(ctx, opt.Threads), src.Vertices())
	if file, ok := src.(interface{ Directed() bool }); ok && file.Directed() {
		d = passes.OverAnyArcs(src, opt)
	}
	defer bigmem.Release(s.edges[:cap(s.edges)])
	if err := s.run(ctx, d); err != nil {
		return nil, err
	}
	// Each vertex but a leader holds a lower one, whose cell has the number by then.
	var count uint32
	for v, lower := range s.sets {
		if s.sets[v] = s.sets[lower]; lower == uint32(v) {
			s.sets[v], count = count, count+1
		}
	}
	return s.sets, nil
}
