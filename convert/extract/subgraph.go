package extract

import (
	"context"
	"slices"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/driver"
	"github.com/sdfs-big/sdfs-big/scan"
)

// SubgraphMemory returns the peak bytes of Subgraph and of writing it, besides the
// parts, the scan and the ids. That covers Choose too.
func SubgraphMemory(src *scan.Graph, opt Options) uint64 {
	return 8*uint64(src.Vertices()) + writeMemory(src, opt)
}

// Subgraph returns the vertices of src that are in a part, and the edges within
// each part. Reading it takes one pass. If part is nil, it is the whole of src.
func Subgraph(src *scan.Graph, part []uint32, opt Options) (*Graph, error) {
	g := &Graph{source: src, opt: opt, vertices: src.Vertices()}
	p := pass{source: src, opt: opt, step: "writing"}
	if part != nil {
		size, err := sizes(part, src.Vertices())
		if err != nil {
			return nil, err
		}
		var parts, vertices uint32
		for _, own := range size {
			parts, vertices = parts+min(own, 1), vertices+own
		}
		bigmem.Release(size)
		number := bigmem.Make[uint32](len(part))
		g.vertices, g.Origin = vertices, bigmem.Make[uint32](int(vertices))[:0]
		for v, own := range part {
			if number[v] = None; own != None {
				number[v], g.Origin = uint32(len(g.Origin)), append(g.Origin, uint32(v))
			}
		}
		p.part, p.filter = part, func(batch []core.Edge) []core.Edge {
			if parts > 1 {
				batch = within(batch, part)
			}
			return renumber(batch, number)
		}
	}
	g.edges, g.parallel = p.scanEdges, p.parallel()
	return g, nil
}

// within keeps the edges whose ends are in one part.
func within(batch []core.Edge, part []uint32) []core.Edge {
	kept := 0
	for _, e := range batch {
		batch[kept] = e
		if own := part[e.U]; own != None && own == part[e.V] {
			kept++
		}
	}
	return batch[:kept]
}

// renumber gives both ends their new numbers, and drops an edge if one has None.
func renumber(batch []core.Edge, number []uint32) []core.Edge {
	kept := 0
	for _, e := range batch {
		e = core.Edge{U: number[e.U], V: number[e.V]}
		if batch[kept] = e; max(e.U, e.V) != None {
			kept++
		}
	}
	return batch[:kept]
}

// pass reads the edges of a source, directed or not, through a filter. Unless the
// filter is nil, it runs in the source's workers, and drops at least every edge
// whose U is in no part.
type pass struct {
	source *scan.Graph
	opt    Options
	step   string
	part   []uint32
	filter func(batch []core.Edge) []core.Edge
}

func (p pass) scanEdges(ctx context.Context, visit func([]core.Edge) error) error {
	scanBlocks := p.source.ScanBlocks
	if p.source.Directed() {
		scanBlocks = p.source.ScanArcs
	}
	d := driver.Driver{OnProgress: func(at driver.Progress) { p.opt.report(p.step, at.Scanned, p.source.Edges()) }}
	d.Source.Scan = func(ctx context.Context, blocks driver.Blocks) error { return scanBlocks(ctx, core.Pass(blocks)) }
	return d.Run(ctx, driver.Rule{Skip: p.skip, Sift: p.filter, Take: visit})
}

func (p pass) skip(first, last uint32) bool {
	return p.filter != nil && !slices.ContainsFunc(p.part[first:last+1], func(own uint32) bool { return own != None })
}

// parallel returns the same pass over the edges that are marked parallel, or nil
// if the source does not record such marks.
func (p pass) parallel() edgeScan {
	marks := p.source.Parallel()
	if marks == nil {
		return nil
	}
	scanMarks := marks.Scan
	if p.source.Directed() {
		scanMarks = p.source.ScanParallelArcs
	}
	if p.filter == nil {
		return scanMarks
	}
	return func(ctx context.Context, visit func([]core.Edge) error) error {
		var own []core.Edge // the source's batches are not ours to change
		return scanMarks(ctx, func(batch []core.Edge) error {
			own = append(own[:0], batch...)
			return visit(p.filter(own))
		})
	}
}
