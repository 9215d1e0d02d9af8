// Package scan makes passes over the edges of a graph file.
//
// [Open] returns a [Graph], the edge source that the searches in package core
// read. A pass moves a small window through the file, with the system reading
// ahead of it, so resident memory does not depend on the file's size. Workers
// check and decode blocks in parallel, and batches arrive in the file's order.
// A pass needs no memory per vertex.
//
// Open refuses a directed file. [OpenAny] accepts one, but gives its arcs only
// through [Graph.ScanArcs]: the methods that code for undirected graphs calls
// fail with [binfmt.ErrDirected].
//
// A file that is damaged, shrinks or fails in mid-pass gives an error, and no
// edge of a bad block is delivered.
package scan

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/core"
)

// maxThreads decode faster than memory can feed them.
const maxThreads = 32

// Options tune the passes over a file. The zero value is ready to use.
type Options struct {
	// Threads limits the goroutines busy in a pass, the caller's work on the
	// batches included; 0 means GOMAXPROCS.
	Threads int
	// IO picks how the file is read.
	IO IO
	// DropCache evicts the file from the page cache behind a pass, on Linux.
	DropCache bool
}

// Graph is an open graph file. It is a [core.BlockSource], and is safe for
// concurrent use.
type Graph struct {
	path   string
	file   *os.File
	format *binfmt.File
	opt    Options
	io     IO // opt.IO, with Auto decided
	ids    func() (*binfmt.IDs, error)
	idle   atomic.Pointer[workspace]
}

var _ core.BlockSource = (*Graph)(nil)

// Open opens the graph file at path and checks its directory. It refuses a
// directed graph with [binfmt.ErrDirected].
func Open(path string, opt Options) (*Graph, error) {
	g, err := OpenAny(path, opt)
	if err == nil && g.Directed() {
		return nil, errors.Join(g.named(binfmt.ErrDirected), g.Close())
	}
	return g, err
}

// OpenAny is Open for a graph that may be directed.
func OpenAny(path string, opt Options) (*Graph, error) {
	// Opening a named pipe would wait for a writer.
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s: %w: it is not a regular file", path, binfmt.ErrNotGraph)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	g, err := newGraph(file, opt)
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return g, nil
}

func newGraph(file *os.File, opt Options) (*Graph, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	g := &Graph{path: file.Name(), file: file, opt: opt}
	g.SetThreads(opt.Threads)
	if g.format, err = binfmt.OpenAny(file, info.Size()); err != nil {
		return nil, g.named(err)
	}
	if g.io, err = chooseIO(file, opt.IO); err != nil {
		return nil, g.named(err)
	}
	g.ids = sync.OnceValues(g.format.IDs)
	return g, nil
}

// SetThreads replaces [Options.Threads], and so changes [Graph.Memory]. No other
// call may be under way.
func (g *Graph) SetThreads(threads int) {
	if threads <= 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	g.opt.Threads = min(threads, maxThreads)
}

// Close closes the file. Ids already loaded stay usable.
func (g *Graph) Close() error { return g.file.Close() }

// Vertices returns n.
func (g *Graph) Vertices() uint32 { return g.format.Vertices() }

// Edges returns m.
func (g *Graph) Edges() uint64 { return g.format.Edges() }

// Directed reports whether each edge is an arc from U to V.
func (g *Graph) Directed() bool { return g.format.Directed() }

// File tells the file's size, fingerprint and id spaces, and the memory that
// its ids need.
func (g *Graph) File() *binfmt.File { return g.format }

// Memory returns the resident bytes that the open file and one pass need,
// mapped pages included and ids not.
func (g *Graph) Memory() uint64 {
	const perBlock, perThread = 48, 2 << 20
	blocks := len(g.format.EdgeBlocks())
	windows, buffers := 2*g.io.windowSize(), perThread*min(g.opt.Threads, blocks)
	switch {
	case g.opt.Threads == 1: // nothing is read or decoded ahead
		windows, buffers = windows/2, buffers/2
	case g.io == Mmap:
		windows -= windows / 4 // a window is unmapped before much of the next is touched
	}
	return uint64(min(windows, g.format.Size())) + perBlock*uint64(blocks) + uint64(buffers)
}

// IDs returns the user's ids, which the first call loads.
func (g *Graph) IDs() (*binfmt.IDs, error) {
	ids, err := g.ids()
	return ids, g.named(err)
}

// Degrees stores the degree of vertex v in degrees[v].
func (g *Graph) Degrees(degrees []uint32) error { return g.named(g.format.Degrees(degrees)) }

// ArcDegrees is Degrees for a directed graph: the arcs from v, and those to it.
func (g *Graph) ArcDegrees(out, in []uint32) error { return g.named(g.format.ArcDegrees(out, in)) }

// Check reads and checks the whole file, as [binfmt.File.Check] does.
// progress, if not nil, is told the number of edges checked so far.
func (g *Graph) Check(ctx context.Context, progress func(edges uint64)) error {
	err := g.format.Check(ctx, progress)
	if g.opt.DropCache {
		dropCache(g.file, 0, g.format.Size())
	}
	return g.named(err)
}

// Scan calls visit with every edge, in sorted batches, one call at a time.
func (g *Graph) Scan(ctx context.Context, visit func(batch []core.Edge) error) error {
	return g.ScanBlocks(ctx, visitAll(visit))
}

// ScanBlocks makes one pass. Visit is called on the caller's goroutine, once for
// each block from pass.Start on, with an empty batch if the block was skipped.
func (g *Graph) ScanBlocks(ctx context.Context, pass core.Pass) error {
	if g.Directed() {
		return g.named(binfmt.ErrDirected)
	}
	return g.run(ctx, g.format.EdgeBlocks(), pass)
}

// ScanArcs is ScanBlocks for a directed graph. The arcs lead from U to V, are
// distinct, and are sorted by U, then V. None is a loop.
func (g *Graph) ScanArcs(ctx context.Context, pass core.Pass) error {
	if !g.Directed() {
		return g.named(binfmt.ErrUndirected)
	}
	return g.run(ctx, g.format.EdgeBlocks(), pass)
}

// Sample calls visit with the edges or arcs of at most count blocks, evenly spaced, and reads
// nothing else. visit may change its batch.
func (g *Graph) Sample(count int, visit func(batch []core.Edge)) (err error) {
	blocks, decoder := g.format.EdgeBlocks(), g.format.NewDecoder(g.file)
	count = min(count, len(blocks))
	var batch []core.Edge
	for i := range count {
		if batch, err = decoder.Edges(&blocks[(2*i+1)*len(blocks)/(2*count)], batch); err != nil {
			return g.named(err)
		}
		visit(batch)
	}
	return nil
}

// Parallel returns the edges that are marked parallel, sorted, or nil if the
// file does not record such marks. Those of a directed graph come only from
// [Graph.ScanParallelArcs].
func (g *Graph) Parallel() core.Source {
	if blocks, recorded := g.format.ParallelBlocks(); recorded {
		return marks{g, blocks}
	}
	return nil
}

// ScanParallelArcs calls visit with the arcs that are marked parallel, if any.
func (g *Graph) ScanParallelArcs(ctx context.Context, visit func(batch []core.Edge) error) error {
	if !g.Directed() {
		return g.named(binfmt.ErrUndirected)
	}
	blocks, _ := g.format.ParallelBlocks()
	return g.run(ctx, blocks, visitAll(visit))
}

type marks struct {
	graph  *Graph
	blocks []binfmt.Block
}

func (m marks) Vertices() uint32 { return m.graph.Vertices() }

func (m marks) Scan(ctx context.Context, visit func([]core.Edge) error) error {
	if m.graph.Directed() {
		return m.graph.named(binfmt.ErrDirected)
	}
	return m.graph.run(ctx, m.blocks, visitAll(visit))
}

func visitAll(visit func([]core.Edge) error) core.Pass {
	return core.Pass{Visit: func(batch []core.Edge, _ uint64) error { return visit(batch) }}
}

func (g *Graph) named(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", g.path, err)
}
