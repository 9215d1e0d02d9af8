package core

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/sdfs-big/sdfs-big/core/internal/klev"
	"github.com/sdfs-big/sdfs-big/core/internal/track"
	"github.com/sdfs-big/sdfs-big/internal/spread"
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
	passes := &track.Passes{Limit: opt.MaxPasses, Exceeded: ErrMaxPasses}
	if opt.Progress != nil {
		passes.Report = func(pass int, scanned, total uint64) {
			opt.Progress(Progress{Pass: pass, Scanned: scanned, Total: total})
		}
	}
	source := engineSource(src)
	if source.Edges != math.MaxUint64 {
		passes.Total = source.Edges
	}
	found, err := klev.Search(ctx, source, klev.Options{
		K: cmp.Or(opt.K, DefaultK), Root: opt.Root, Seed: opt.Seed, Threads: opt.Threads,
		Passes: passes, Phase: opt.Phase, Checkpoint: opt.Checkpoint,
	})
	stats := Stats{Passes: passes.Count, PeakStoredEdges: found.PeakStored}
	if err != nil {
		return nil, stats, err
	}
	return &Forest{Parent: found.Parent, Depth: found.Depth, Order: found.Order}, stats, nil
}

// engineSource asks src once for all that it can do.
func engineSource(src Source) klev.Source {
	source := klev.Source{Vertices: src.Vertices(), Edges: math.MaxUint64}
	if sized, ok := src.(interface{ Edges() uint64 }); ok {
		source.Edges = sized.Edges()
	}
	if blocks, ok := src.(BlockSource); ok {
		source.Degrees = blocks.Degrees
		source.Tasks, _ = src.(spread.Source)
	} else {
		src = &steadySource{Source: src}
	}
	source.Scan = func(ctx context.Context, pass klev.Pass) error { return Pass(pass).Run(ctx, src) }
	return source
}

// Memory returns the peak bytes of a Search with the given k on a BlockSource
// of n vertices and m edges, however many: under 8m + 17n when the edges fit, and
// else under (8k + 28)·n, and 4n less from k = 4 on if m > (k + 1)·n. The Forest
// is 12n of it; the rest is given back when Search returns.
func Memory(n uint32, m uint64, k int) uint64 {
	return klev.Memory(n, m, cmp.Or(max(k, 0), DefaultK))
}
