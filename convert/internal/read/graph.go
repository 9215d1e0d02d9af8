package read

import (
	"errors"
	"runtime/debug"
	"slices"
	"strconv"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/hint"
)

const (
	formatGraph = "graph"
	// graphBatch is how many ids or edges go to the sink at a time, and graphText
	// how many bytes of labels.
	graphBatch, graphText = 1 << 14, 256 << 10
	// graphBuffers covers a decoded block and the batches.
	graphBuffers = 4 << 20
	// denseRatio is how far apart integer ids may lie, on average, to be sorted by
	// their value. Any others are looked up once each, and not once for each edge.
	denseRatio = 64
)

// merged is a graph file that is being merged into another.
type merged struct {
	*file
	in  *binfmt.File
	ids *binfmt.IDs
	// batch has the form of the edges, and its memory is reused.
	batch record.Batch
}

// readGraph sends a converted file to the sink.
func (f *file) readGraph() (err error) {
	if f.regular == nil || f.isVertexList {
		return errors.New("this is already a converted graph, which is read only uncompressed, and can be merged only as a file")
	}
	info, err := f.regular.Stat()
	if err != nil {
		return err
	}
	g := &merged{file: f}
	if g.in, err = binfmt.OpenAny(countingReaderAt{f.regular, &f.done}, info.Size()); err != nil {
		return err
	}
	if err := g.describe(); err != nil {
		return err
	}
	const blockEntryBytes = 48
	held := g.in.IDMemory() + blockEntryBytes*uint64(len(g.in.EdgeBlocks()))
	if err := f.reserve(held + graphBuffers); err != nil {
		return err
	}
	if held > graphBuffers {
		defer debug.FreeOSMemory() // the next file's ids take the same reservation
	}
	return g.send()
}

// describe reports the file, and refuses what cannot be done to it any more.
func (g *merged) describe() error {
	spaces := g.in.Spaces()
	switch {
	case len(g.opt.Min)+len(g.opt.Max) > 0:
		return hint.Errorf("--min and --max need columns, and a graph file has none: give them when its input is converted")
	case g.opt.Directed && g.in.Directed() && slices.Equal(g.opt.Columns, []string{"2", "1"}):
		return hint.Errorf("--columns cannot reverse the arcs of a graph file: export it, and convert that")
	case g.opt.Bipartite && len(spaces) == 1 && spaces[0].Count > 0:
		return hint.Errorf("this graph file has one id space: give --bipartite when its input is converted")
	case g.opt.IDs == "integer" && slices.ContainsFunc(spaces, func(s binfmt.Space) bool { return s.Kind == binfmt.Labels }):
		return hint.Errorf("this graph file has labels, which --ids integer refuses")
	}
	// A graph file in a folder of text is more likely an old output than a part.
	if err := g.joinParts(part{Format: "a graph file"}); err != nil {
		return err
	}
	direction := "undirected"
	if g.batch.Direction = record.Symmetric; g.in.Directed() {
		direction, g.batch.Direction = "directed", record.Directed
	}
	g.recognised(formatGraph, "graph file", direction)
	if len(g.opt.Columns) > 0 {
		g.warn("--columns is for tables, so its edges are taken as they are")
	}
	switch marks, recorded := g.in.ParallelBlocks(); {
	case len(marks) > 0 && !g.opt.Multigraph:
		g.warn("its marks of parallel edges are dropped; --multigraph keeps them")
	case !recorded && g.opt.Multigraph:
		g.warn("it was converted without --multigraph, so each of its edges counts once")
	}
	return nil
}

func (g *merged) send() (err error) {
	n, spaces := g.in.Vertices(), g.in.Spaces()
	if n == 0 {
		return nil
	}
	if g.ids, err = g.in.IDs(); err != nil {
		return err
	}
	defer func() { g.ids, g.in = nil, nil }()
	g.batch.ByNumber = !g.ids.Numeric() || g.ids.Uint64(n-1) >= min(denseRatio*uint64(n)+1<<20, binfmt.MaxVertices/2)
	g.batch.Spaces = [2]string{spaces[0].Name, spaces[0].Name}
	var first uint32
	for _, space := range spaces {
		if err := g.declare(space, first); err != nil {
			return err
		}
		first += space.Count
	}
	if err := g.sendBlocks(g.in.EdgeBlocks()); err != nil {
		return err
	}
	// To list an edge again is what makes it parallel.
	if marks, _ := g.in.ParallelBlocks(); g.opt.Multigraph {
		if err := g.sendBlocks(marks); err != nil {
			return err
		}
	}
	// The file has only the number of its loops, so they are all put on one vertex.
	// The summary must not show them as edges of that vertex.
	defer func(shown [][2]string) { g.report.FirstEdges = shown }(g.report.FirstEdges)
	loops := make([]binfmt.Edge, min(g.in.Loops(), graphBatch))
	for left := g.in.Loops(); left > 0 && err == nil; left -= min(left, graphBatch) {
		err = g.sendEdges(loops[:min(left, graphBatch)])
	}
	return err
}

// declare sends the ids of a space, whose first vertex is given.
func (g *merged) declare(space binfmt.Space, first uint32) error {
	batch := record.Batch{Spaces: [2]string{space.Name, space.Name}, Declare: true}
	if g.batch.ByNumber {
		batch.Enrol = record.Enrolment{First: first, Total: g.in.Vertices()}
	}
	prefix := 0
	if len(g.in.Spaces()) > 1 {
		prefix = len(space.Name) + len(":")
	}
	var spelled []byte
	for v, end := first, first+space.Count; v < end; v++ {
		if g.ids.Numeric() {
			batch.Pairs = append(batch.Pairs, record.Pair{A: g.ids.Uint64(v), B: g.ids.Uint64(v)})
		} else if spelled = g.ids.Append(spelled[:0], v); space.Kind != binfmt.Labels {
			id, _ := strconv.ParseUint(string(spelled[prefix:]), 10, 64) // it was just printed
			batch.Pairs = append(batch.Pairs, record.Pair{A: id, B: id})
		} else {
			for range 2 {
				batch.Text = append(batch.Text, spelled[prefix:]...)
				batch.Ends = append(batch.Ends, uint32(len(batch.Text)))
			}
		}
		if v+1 == end || edgesIn(&batch) == graphBatch || len(batch.Text) >= graphText {
			if err := g.sink.Add(&batch); err != nil {
				return err
			}
			batch.Pairs, batch.Text, batch.Ends, batch.Enrol.First = batch.Pairs[:0], batch.Text[:0], batch.Ends[:0], v+1
		}
	}
	return nil
}

func (g *merged) sendBlocks(blocks []binfmt.Block) (err error) {
	decoder := g.in.NewDecoder(countingReaderAt{g.regular, &g.done})
	var edges []binfmt.Edge
	for i := range blocks {
		if edges, err = decoder.Edges(&blocks[i], edges); err != nil {
			return err
		}
		for part := range slices.Chunk(edges, graphBatch) {
			if err := g.sendEdges(part); err != nil {
				return err
			}
		}
	}
	return nil
}

func (g *merged) sendEdges(edges []binfmt.Edge) error {
	// The sink notes the first edges only if it can see their ids.
	for i := 0; g.batch.ByNumber && i < len(edges) && len(g.report.FirstEdges) < shownEdges; i++ {
		g.report.FirstEdges = append(g.report.FirstEdges, [2]string{g.ids.Name(edges[i].U), g.ids.Name(edges[i].V)})
	}
	pairs := slices.Grow(g.batch.Pairs[:0], len(edges))[:len(edges)]
	for i, e := range edges {
		if g.batch.ByNumber {
			pairs[i] = record.Pair{A: uint64(e.U), B: uint64(e.V)}
		} else {
			pairs[i] = record.Pair{A: g.ids.Uint64(e.U), B: g.ids.Uint64(e.V)}
		}
	}
	g.batch.Pairs = pairs
	return g.sink.Add(&g.batch)
}
