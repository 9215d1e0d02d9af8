// Package extract makes graphs of the parts of a graph file, in sequential passes.
//
// The parts are given as a slice that holds the number of each vertex's part, such
// as analysis.Components or directed.Analyze returns. [Choose] narrows it down.
// [Subgraph] then gives the chosen parts as one graph, [Deal] shares them out among
// several, and [Condensation] contracts each to a vertex.
//
// Joining the edges with their parts and converting them anew would sort them all.
// But the vertices that stay keep their order, and so the edges do too: a pass
// only drops some and renumbers the rest. A condensation alone needs a sort.
package extract

import (
	"cmp"
	"context"
	"io"
	"runtime"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/scan"
)

// Options tune an extraction. The zero value is ready to use.
type Options struct {
	// Threads limits the goroutines that sort and encode; 0 means GOMAXPROCS. It
	// never changes the result.
	Threads int
	// TempDir is the folder for scratch files; "" means os.TempDir.
	TempDir string
	// Progress, if set, is told how many edges a step has done, one call at a time.
	// The names of the steps are for people, and may change.
	Progress func(step string, done, total uint64)
}

func (o Options) threads() int { return cmp.Or(max(o.Threads, 0), runtime.GOMAXPROCS(0)) }

func (o Options) report(step string, done, total uint64) {
	if o.Progress != nil {
		o.Progress(step, done, total)
	}
}

// edgeScan calls visit with batches of edges, one call at a time.
type edgeScan func(ctx context.Context, visit func(batch []core.Edge) error) error

// Graph is a graph whose edges are made as they are read, from a source that must
// stay open. It is directed if the source is.
type Graph struct {
	// Origin[v] is the vertex of the source that became v. It ascends. It is nil
	// for a condensation, and for the whole of a source.
	Origin []uint32

	source   *scan.Graph
	opt      Options
	vertices uint32
	numbered bool // the vertices go by their numbers, and not by the source's ids
	edges    edgeScan
	parallel edgeScan // nil without a record of parallel edges
}

// Vertices returns n.
func (g *Graph) Vertices() uint32 { return g.vertices }

// ScanEdges calls visit with every edge or arc, in sorted batches, one call at a time.
func (g *Graph) ScanEdges(ctx context.Context, visit func(batch []core.Edge) error) error {
	return g.edges(ctx, visit)
}

// ScanParallel is ScanEdges for the edges that are marked parallel, if any.
func (g *Graph) ScanParallel(ctx context.Context, visit func(batch []core.Edge) error) error {
	if g.parallel == nil {
		return nil
	}
	return g.parallel(ctx, visit)
}

// Write writes g as a graph file, and returns the number of its edges. The file
// counts no loops, since the source does not say where its own were.
func (g *Graph) Write(ctx context.Context, out io.Writer) (edges uint64, err error) {
	w := binfmt.NewWriter(out, g.vertices, binfmt.WriterOptions{
		Threads: g.opt.Threads, Directed: g.source.Directed(), Multigraph: g.parallel != nil,
	})
	if !g.numbered {
		ids, err := g.source.IDs()
		if err != nil {
			return 0, err
		}
		if err := w.CopyIDs(ctx, ids, g.Origin); err != nil {
			return 0, err
		}
	}
	if err := g.ScanEdges(ctx, w.WriteEdges); err != nil {
		return 0, err
	}
	if err := g.ScanParallel(ctx, w.MarkParallel); err != nil {
		return 0, err
	}
	return w.Edges(), cmp.Or(ctx.Err(), w.Close())
}

// writeMemory is the most that Write needs for any graph made from src, ids aside.
func writeMemory(src *scan.Graph, opt Options) uint64 {
	const edgesPerDirectoryByte = 256
	bytes := binfmt.WriterMemory(src.Vertices(), opt.Threads) + src.Edges()/edgesPerDirectoryByte
	if src.Directed() {
		bytes += 4 * uint64(src.Vertices()) // the in-degrees
	}
	return bytes
}
