package core

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/sdfs-big/sdfs-big/core/internal/klev"
	"github.com/sdfs-big/sdfs-big/internal/driver"
)

// Search returns a DFS forest of src, found by kLev.
//
// It makes at most 1 + ceil(levels/k) passes, where levels counts the levels of
// the forest it returns, and usually one to three. It stores at most k·n edges
// besides O(n) tree edges; Memory gives its peak in bytes. The same source,
// with the same K, Root and Seed, gives the same forest on any number of
// threads. Another release may give another.
func Search(ctx context.Context, src Source, opt Options) (*Forest, Stats, error) {
	switch n := src.Vertices(); {
	case n > MaxVertices:
		return nil, Stats{}, fmt.Errorf("%d vertices are more than the limit of %d", n, uint32(MaxVertices))
	case opt.K < 0:
		return nil, Stats{}, fmt.Errorf("k is %d, and must be at least 1", opt.K)
	case opt.Root >= max(n, 1):
		return nil, Stats{}, fmt.Errorf("the root %d is not one of the %d vertices", opt.Root, n)
	}
	d := &driver.Driver{MaxPasses: opt.MaxPasses, OnPhase: opt.Phase, Checkpoint: opt.Checkpoint}
	if opt.Progress != nil {
		d.OnProgress = func(p driver.Progress) { opt.Progress(Progress(p)) }
	}
	graph := klev.Graph{Vertices: src.Vertices(), Edges: math.MaxUint64}
	if sized, ok := src.(interface{ Edges() uint64 }); ok {
		graph.Edges = sized.Edges()
		d.Source.Edges = graph.Edges
	}
	if blocks, ok := src.(BlockSource); ok {
		graph.Degrees = blocks.Degrees
		d.Source.Tasks, _ = src.(driver.Tasks)
	} else {
		src = &steadySource{Source: src}
	}
	d.Source.Scan = func(ctx context.Context, blocks driver.Blocks) error { return Pass(blocks).Run(ctx, src) }
	found, err := klev.Search(ctx, d, graph, klev.Options{K: cmp.Or(opt.K, DefaultK), Root: opt.Root, Seed: opt.Seed, Threads: opt.Threads})
	stats := Stats{Passes: d.Passes, PeakStoredEdges: found.PeakStored}
	if err != nil {
		return nil, stats, err
	}
	return &Forest{Parent: found.Parent, Depth: found.Depth, Order: found.Order}, stats, nil
}

// Memory returns the peak bytes of a Search with the given k on a BlockSource
// of n vertices and m edges, however many: under 8m + 17n when the edges fit, and
// else under (8k + 28)·n, and 4n less from k = 4 on if m > (k + 1)·n. The Forest
// is 12n of it; the rest is given back when Search returns.
func Memory(n uint32, m uint64, k int) uint64 {
	return klev.Memory(n, m, cmp.Or(max(k, 0), DefaultK))
}
