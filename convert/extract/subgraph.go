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
		var parts, vertices uint64
		for _, own := range size {
			parts, vertices = parts+uint64(min(own, 1)), vertices+uint64(own)
		}
		bigmem.Release(size)
		members, number := enrol(part, []uint64{vertices}, func(uint32) uint32 { return 0 })
		g.vertices, g.Origin = uint32(vertices), members[0]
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

// enrol lists the vertices of some graphs, given how many each has and which has each
// part. It also returns each vertex's number in its graph, or None.
func enrol(part []uint32, vertices []uint64, graphOf func(part uint32) uint32) (members [][]uint32, number []uint32) {
	for _, count := range vertices {
		members = append(members, bigmem.Make[uint32](int(count))[:0])
	}
	number = bigmem.Make[uint32](len(part))
	for v, p := range part {
		if number[v] = None; p != None {
			own := &members[graphOf(p)]
			number[v], *own = uint32(len(*own)), append(*own, uint32(v))
		}
	}
	return members, number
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
