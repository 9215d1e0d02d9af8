package formats

import (
	"errors"
	"runtime/debug"
	"slices"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/convert/internal/watch"
	"github.com/sdfs-big/sdfs-big/internal/fields"
	"github.com/sdfs-big/sdfs-big/internal/hint"
)

// graphFileFormat is known by its magic alone, and --format does not name it. One in a
// folder of text is more likely an old output than a part, so it is unlike them all.
var graphFileFormat = format{name: "a graph file", read: readGraphFile, takes: takesAll}

const (
	// graphBuffers covers a decoded block and the batches.
	graphBuffers = 4 << 20
	// denseRatio is how far apart integer ids may lie, on average, to be sorted by
	// their value. Any others are looked up once each, and not once for each edge.
	denseRatio = 64
)

// merged is a graph file that is being merged into another.
type merged struct {
	*File
	in  *binfmt.File
	ids *binfmt.IDs
	// batch has the form of the edges, and its memory is reused.
	batch record.Batch
}

func readGraphFile(f *File) (err error) {
	if f.Whole == nil || f.IsVertexList {
		return errors.New("this is already a converted graph, which is read only uncompressed, and can be merged only as a file")
	}
	g := &merged{File: f}
	if g.in, err = binfmt.OpenAny(f.Whole, f.Whole.Size()); err != nil {
		return err
	}
	if err := g.check(); err != nil {
		return err
	}
	const blockEntryBytes = 48
	held := g.in.IDMemory() + blockEntryBytes*uint64(len(g.in.EdgeBlocks()))
	if err := f.reserve(&f.tableBytes, held+graphBuffers); err != nil {
		return err
	}
	if held > graphBuffers {
		defer debug.FreeOSMemory() // the next file's ids take the same reservation
	}
	return g.send()
}

// check reports the file, and refuses what cannot be done to it any more.
func (g *merged) check() error {
	spaces := g.in.Spaces()
	switch {
	case len(g.Limits) > 0:
		return hint.Errorf("--min and --max need columns, and a graph file has none: give them when its input is converted")
	case g.Directed && g.in.Directed() && slices.Equal(g.Columns, []string{"2", "1"}):
		return hint.Errorf("--columns cannot reverse the arcs of a graph file: export it, and convert that")
	case g.Bipartite && len(spaces) == 1 && spaces[0].Count > 0:
		return hint.Errorf("this graph file has one id space: give --bipartite when its input is converted")
	case g.IntegerIDs && slices.ContainsFunc(spaces, func(s binfmt.Space) bool { return s.Kind == binfmt.Labels }):
		return hint.Errorf("this graph file has labels, which --ids integer refuses")
	}
	direction := "undirected"
	if g.batch.Direction = record.Symmetric; g.in.Directed() {
		direction, g.batch.Direction = "directed", record.Directed
	}
	g.describeAs("graph", "graph file", direction)
	if len(g.Columns) > 0 {
		g.Graph.Warn("--columns is for tables, so its edges are taken as they are")
	}
	switch marks, recorded := g.in.ParallelBlocks(); {
	case len(marks) > 0 && !g.Multigraph:
		g.Graph.Warn("its marks of parallel edges are dropped; --multigraph keeps them")
	case !recorded && g.Multigraph:
		g.Graph.Warn("it was converted without --multigraph, so each of its edges counts once")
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
	if marks, _ := g.in.ParallelBlocks(); g.Multigraph {
		if err := g.sendBlocks(marks); err != nil {
			return err
		}
	}
	// The file has only the number of its loops, so they are all put on one vertex.
	// The summary must not show them as edges of that vertex.
	defer func(shown [][2]string) { g.Graph.FirstEdges = shown }(g.Graph.FirstEdges)
	loops := make([]binfmt.Edge, min(g.in.Loops(), batchPairs))
	for left := g.in.Loops(); left > 0 && err == nil; left -= min(left, batchPairs) {
		err = g.sendEdges(loops[:min(left, batchPairs)])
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
	var id fields.ID
	var spelled []byte
	for v, end := first, first+space.Count; v < end; v++ {
		if g.ids.Numeric() {
			id.Number = g.ids.Uint64(v)
		} else if spelled = g.ids.Append(spelled[:0], v); space.Kind == binfmt.Labels {
			id.Label, id.IsLabel = spelled[prefix:], true
		} else {
			id.Number, _ = fields.ParseID(spelled[prefix:])
		}
		batch.AddIDs(&id, &id)
		if v+1 == end || batch.Len() == batchPairs || len(batch.Text) >= batchTextBytes {
			if err := g.Graph.Add(&batch); err != nil {
				return err
			}
			batch.Clear()
			batch.Enrol.First = v + 1
		}
	}
	return nil
}

func (g *merged) sendBlocks(blocks []binfmt.Block) (err error) {
	decoder := g.in.NewDecoder(g.Whole)
	var edges []binfmt.Edge
	for i := range blocks {
		if edges, err = decoder.Edges(&blocks[i], edges); err != nil {
			return err
		}
		for part := range slices.Chunk(edges, batchPairs) {
			if err := g.sendEdges(part); err != nil {
				return err
			}
		}
	}
	return nil
}

func (g *merged) sendEdges(edges []binfmt.Edge) error {
	// The sink notes the first edges only if it can see their ids.
	for i := 0; g.batch.ByNumber && i < len(edges) && len(g.Graph.FirstEdges) < watch.ShownEdges; i++ {
		g.Graph.Show(g.ids.Name(edges[i].U), g.ids.Name(edges[i].V))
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
	return g.Graph.Add(&g.batch)
}
