package core_test

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/verify"
	"github.com/sdfs-big/sdfs-big/internal/driver/drivertest"
	"github.com/sdfs-big/sdfs-big/internal/gen"
)

// search runs kLev and holds the result to all that Search promises.
func search(t *testing.T, name string, src core.Source, opt core.Options) (*core.Forest, core.Stats) {
	t.Helper()
	forest, stats, err := core.Search(t.Context(), src, opt)
	if err == nil {
		err = verify.Forest(t.Context(), src, forest.Parent)
	}
	if err == nil {
		err = checkLayout(forest, opt.Root)
	}
	if err == nil {
		err = checkBounds(forest, stats, opt.K)
	}
	if err != nil {
		t.Fatalf("%s as %T, k %d, root %d, seed %d: %v", name, src, opt.K, opt.Root, opt.Seed, err)
	}
	return forest, stats
}

func checkBounds(forest *core.Forest, stats core.Stats, k int) error {
	levels := int(forest.Height()) + 1
	if bound := 1 + (levels+k-1)/k; stats.Passes > bound {
		return fmt.Errorf("%d passes for %d levels", stats.Passes, levels)
	}
	if stats.PeakStoredEdges > uint64(k)*uint64(len(forest.Parent)) {
		return fmt.Errorf("%d edges stored", stats.PeakStoredEdges)
	}
	return nil
}

// checkLayout checks Order and Depth against Parent, and the choice of roots.
func checkLayout(forest *core.Forest, first uint32) error {
	if len(forest.Order) != len(forest.Parent) || len(forest.Order) > 0 && forest.Order[0] != first {
		return fmt.Errorf("the order has %d vertices, or does not start at the root", len(forest.Order))
	}
	listed := make([]bool, len(forest.Order))
	var path []uint32
	for _, v := range forest.Order {
		depth := int(forest.Depth[v])
		if listed[v] || depth > len(path) {
			return fmt.Errorf("vertex %d is out of place in the order", v)
		}
		listed[v], path = true, append(path[:depth], v)
		if forest.Parent[v] != path[max(depth-1, 0)] {
			return fmt.Errorf("vertex %d does not follow its parent at depth %d", v, depth)
		}
		if path[0] != first && v < path[0] {
			return fmt.Errorf("the root %d is not the lowest of its tree", path[0])
		}
	}
	return nil
}

func sameForest(a, b *core.Forest) bool {
	return slices.Equal(a.Parent, b.Parent) && slices.Equal(a.Depth, b.Depth) && slices.Equal(a.Order, b.Order)
}

// blocks is a BlockSource that filters a set number of blocks before their turn,
// as decode workers may.
type blocks struct {
	gen.Graph
	size, ahead int
}

func (b blocks) Edges() uint64 { return uint64(len(b.Graph.Edges)) }

func (b blocks) Degrees(degrees []uint32) error {
	clear(degrees)
	for _, e := range b.Graph.Edges {
		degrees[e.U]++
		degrees[e.V]++
	}
	return nil
}

func (b blocks) ScanBlocks(_ context.Context, pass core.Pass) error {
	batches := slices.Collect(slices.Chunk(slices.Clone(b.Graph.Edges[pass.Start:]), b.size))
	filtered := 0
	for i := range batches {
		for ; filtered < min(len(batches), i+1+b.ahead); filtered++ {
			batch := batches[filtered]
			if pass.Skip != nil && pass.Skip(batch[0].U, batch[len(batch)-1].U) {
				batches[filtered] = nil
			} else if pass.Filter != nil {
				batches[filtered] = pass.Filter(batch)
			}
		}
		if err := pass.Visit(batches[i], min(b.Edges(), pass.Start+uint64((i+1)*b.size))); err != nil {
			return err
		}
	}
	return nil
}

// tasked is a source whose passes are made by tasks.
type tasked struct {
	blocks
	*drivertest.Tasks
}

func onTasks(g gen.Graph, blockEdges, tasks int) tasked {
	return tasked{blocks{g, blockEdges, 0}, drivertest.FromEdges(g.Edges, blockEdges, tasks)}
}

// trickle is a Source of unknown size that gives a few edges at a time.
type trickle struct {
	gen.Graph
	size int
}

func (s trickle) Scan(_ context.Context, visit func([]core.Edge) error) error {
	for batch := range slices.Chunk(s.Edges, s.size) {
		if err := visit(batch); err != nil {
			return err
		}
	}
	return nil
}

// repeated gives every edge three times, and a loop.
func repeated(g gen.Graph) gen.Graph {
	g.Edges = slices.Concat(g.Edges, g.Edges, g.Edges, []core.Edge{{U: g.N - 1, V: g.N - 1}})
	return g
}
