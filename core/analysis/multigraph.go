package analysis

import (
	"context"
	"fmt"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/internal/passes"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
	"github.com/sdfs-big/sdfs-big/internal/driver"
)

// A parallel edge changes no block. It only keeps its twin from being a bridge,
// and a bridge is an edge of every spanning forest.

// mayRepeat reports whether a scan of src may give an edge twice, and that matters.
func mayRepeat(src core.Source, opt Options) bool {
	_, distinct := src.(core.BlockSource)
	return opt.RepeatsAreParallel && !distinct
}

// treeEdges calls visit with the lower end of each edge of src that is in the forest.
func treeEdges(ctx context.Context, src core.Source, parent []uint32, visit func(child uint32)) error {
	return passes.OverEdges(src, core.Options{}).Run(ctx, driver.Rule{Take: func(batch []core.Edge) error {
		for _, e := range batch {
			if parent[e.U] == e.V {
				visit(e.U)
			} else if parent[e.V] == e.U {
				visit(e.V)
			}
		}
		return nil
	}})
}

// repeatedTreeEdges returns the vertices whose edge to their parent src gives twice.
func repeatedTreeEdges(ctx context.Context, src core.Source, parent []uint32) (bitset.Set, error) {
	seen, doubled := bitset.New(src.Vertices()), bitset.New(src.Vertices())
	return doubled, treeEdges(ctx, src, parent, func(child uint32) {
		if seen.Has(child) {
			doubled.Add(child)
		}
		seen.Add(child)
	})
}

// dropParallelBridges takes from the bridges those above a doubled vertex, and
// those that the source lists as parallel edges.
func (r *Result) dropParallelBridges(ctx context.Context, src core.Source, doubled bitset.Set) error {
	var parallel core.Source
	if multigraph, ok := src.(interface{ Parallel() core.Source }); ok {
		parallel = multigraph.Parallel()
	}
	if parallel != nil {
		if n := parallel.Vertices(); n != src.Vertices() {
			return fmt.Errorf("the parallel edges are on %d vertices and the graph has %d", n, src.Vertices())
		}
		if doubled == nil {
			doubled = bitset.New(src.Vertices())
		}
		if err := treeEdges(ctx, parallel, r.parent, doubled.Add); err != nil {
			return err
		}
	}
	if doubled == nil {
		return nil
	}
	single := bitset.New(src.Vertices())
	for i := range r.bridges.All() {
		if !doubled.Has(r.layout.Order[i]) {
			single.Add(i)
		}
	}
	r.bridges = single
	return nil
}
