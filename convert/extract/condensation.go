package extract

import (
	"context"
	"slices"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/convert/internal/extsort"
	"github.com/sdfs-big/sdfs-big/convert/internal/ram"
	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/atomicfile"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/fault"
	"github.com/sdfs-big/sdfs-big/scan"
)

// CondensationMemory is SubgraphMemory for Condensation.
func CondensationMemory(src *scan.Graph, opt Options) uint64 {
	return sortMemory(src) + writeMemory(src, opt)
}

// sortBuffers is the sorter's memory for a graph of few vertices. Tests lower it.
var sortBuffers uint64 = 32 << 20

// sortMemory grows with the vertices, by less than finding strong components takes.
func sortMemory(src *scan.Graph) uint64 {
	return min(sortBuffers+16*uint64(src.Vertices()), 1<<20+32*src.Edges())
}

// Condensation returns the graph that has a vertex for each part of the directed
// graph src, whose id is the part's number, and an arc wherever one of src leads from
// one part to another. It records no parallel arcs. Reading it takes one pass and a
// sort, which uses a scratch file if the arcs are many.
func Condensation(src *scan.Graph, part []uint32, opt Options) (*Graph, error) {
	if !src.Directed() {
		return nil, binfmt.ErrUndirected
	}
	size, err := sizes(part, src.Vertices())
	if err != nil {
		return nil, err
	}
	defer bigmem.Release(size)
	between := pass{source: src, opt: opt, step: "sorting", part: part, filter: func(batch []core.Edge) []core.Edge {
		isLoop := func(arc core.Edge) bool { return arc.U == arc.V }
		return slices.Compact(slices.DeleteFunc(renumber(batch, part), isLoop))
	}}
	return &Graph{source: src, opt: opt, vertices: uint32(len(size)), numbered: true, edges: between.scanSorted}, nil
}

// scanSorted is scanEdges for a filter that upsets the order, or repeats edges.
func (p pass) scanSorted(ctx context.Context, visit func([]core.Edge) error) error {
	memory := sortMemory(p.source)
	budget := ram.New(memory)
	defer budget.Close()
	sorter, err := extsort.New(budget, extsort.Config{
		Threads: p.opt.threads(), Copies: 1, BufferBytes: memory / 2, ResidentBytes: memory / 2,
		Create: func() (*fault.File, error) { return atomicfile.Scratch(p.opt.TempDir) },
	})
	if err != nil {
		return err
	}
	defer sorter.Close()
	keys := sorter.Buffer()
	err = p.scanEdges(ctx, func(batch []core.Edge) error {
		for _, e := range batch {
			if keys = append(keys, uint64(e.U)<<32|uint64(e.V)); len(keys) == cap(keys) {
				if err := sorter.Sort(keys, ""); err != nil {
					return err
				}
				keys = sorter.Buffer()
			}
		}
		return nil
	})
	if err == nil {
		err = sorter.Sort(keys, "")
	}
	if err != nil {
		return err
	}
	return sorter.Merge(ctx, func(keys, _ []uint64) func() error {
		keys = slices.Compact(keys)
		edges := bigmem.View[core.Edge](keys) // each edge overwrites its own key
		for i, key := range keys {
			edges[i] = core.Edge{U: uint32(key >> 32), V: uint32(key)}
		}
		return func() error { return visit(edges) }
	}, func(done, total uint64) { p.opt.report("writing", done, total) })
}
