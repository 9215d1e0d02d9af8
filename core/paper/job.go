package paper

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/internal/passes"
	"github.com/sdfs-big/sdfs-big/internal/driver"
)

// none stands where there is no vertex.
const none = ^uint32(0)

// job is what every algorithm is given: the graph, the options and the counters.
type job struct {
	src        core.Source
	n, k, root uint32
	passes     *driver.Driver
	peakStored uint64
}

// run checks the options and calls search, unless the graph is empty.
func run(ctx context.Context, algorithm Algorithm, src core.Source, opt core.Options,
	search func(context.Context, *job) (*core.Forest, error),
) (*core.Forest, core.Stats, error) {
	n := src.Vertices()
	if err := errors.Join(checkOptions(algorithm, n, opt), ctx.Err()); err != nil {
		return nil, core.Stats{}, err
	}
	if n == 0 {
		return &core.Forest{}, core.Stats{}, nil
	}
	j := &job{src: src, n: n, k: effectiveK(opt.K, n), root: opt.Root}
	j.passes = passes.OverEdges(src, opt)
	j.passes.Source.Scan = j.scanUnchecked
	forest, err := search(ctx, j)
	return forest, core.Stats{Passes: j.passes.Passes, PeakStoredEdges: j.peakStored}, err
}

func checkOptions(algorithm Algorithm, n uint32, opt core.Options) error {
	switch {
	case opt.Checkpoint != nil:
		return fmt.Errorf("%s cannot save checkpoints: only the default engine can", algorithm)
	case opt.K < 0:
		return fmt.Errorf("k is %d and must be at least 1", opt.K)
	case opt.MaxPasses < 0:
		return fmt.Errorf("the limit on passes is %d and cannot be negative", opt.MaxPasses)
	case n > core.MaxVertices:
		return fmt.Errorf("%d vertices are more than the limit of %d", n, uint32(core.MaxVertices))
	case opt.Root >= max(n, 1):
		return fmt.Errorf("the root %d is not one of the %d vertices", opt.Root, n)
	}
	return nil
}

// pass scans the edges once. visit may end the pass with driver.Enough.
func (j *job) pass(ctx context.Context, visit func(batch []core.Edge) error) error {
	return j.passes.Run(ctx, driver.Rule{Take: visit})
}

// scanUnchecked gives the source's own batches: with loops, and ends that must be
// checked against n. Simp and Imprv make so many passes that a copy would show.
func (j *job) scanUnchecked(ctx context.Context, pass driver.Blocks) error {
	const batchEdges = 1 << 14 // bounds the time between looks at ctx
	var scanned uint64
	return j.src.Scan(ctx, func(edges []core.Edge) error {
		for batch := range slices.Chunk(edges, batchEdges) {
			scanned += uint64(len(batch))
			if err := pass.Visit(batch, scanned); err != nil {
				return err
			}
		}
		return nil
	})
}

// eachEdge makes a pass that calls visit with every edge but the loops, and U < V.
func (j *job) eachEdge(ctx context.Context, visit func(u, v uint32) error) error {
	return j.pass(ctx, func(batch []core.Edge) error {
		for _, e := range batch {
			u, v := min(e.U, e.V), max(e.U, e.V)
			if v >= j.n {
				return j.outside(e)
			}
			if u == v {
				continue
			}
			if err := visit(u, v); err != nil {
				return err
			}
		}
		return nil
	})
}

func (j *job) outside(e core.Edge) error {
	return fmt.Errorf("edge (%d, %d) of the source has an end outside its %d vertices", e.U, e.V, j.n)
}

// errUnstable reports what no fixed graph can cause.
var errUnstable = errors.New("the source gave different edges in different passes")

func fill(cells []uint32, value uint32) {
	for i := range cells {
		cells[i] = value
	}
}
