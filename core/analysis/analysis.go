// Package analysis finds where a graph breaks: its connected, biconnected and
// 2-edge-connected components, its bridges and articulation points, and whether
// it is bipartite.
//
// [Run] needs only the graph. It makes two passes over the edges, in 28.5 bytes
// per vertex, and shares nearly all its work among the cores.
//
// [Analyze] is for those who have a depth-first forest. It needs one pass and 12.5
// bytes per vertex besides the forest's 12. Every edge joins a vertex to an
// ancestor, so the pass only keeps, for each vertex, the highest level it has an
// edge to. The rest follows from these low points as in Hopcroft and Tarjan,
// "Efficient algorithms for graph manipulation" (1973). The same pass checks the
// forest, so a wrong one gives an error and never a wrong answer.
//
// Every number, order and ranking in a Result depends on the graph alone, not
// on the method or the forest. The one exception is which odd cycle is the witness.
package analysis

import (
	"context"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/analysis/internal/fastbcc"
	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
	"github.com/sdfs-big/sdfs-big/internal/preorder"
)

const defaultTop = 10

// Options tune an analysis. The zero value is ready to use.
type Options struct {
	// Top is how many critical bridges and articulation points to rank; 0 means 10.
	Top int
	// RepeatsAreParallel counts an edge that the source gives twice as two
	// parallel edges, and so as no bridge. Otherwise repeats are one edge. It may
	// cost Run a third pass.
	RepeatsAreParallel bool
	// Progress, if set, is called as a pass advances, one call at a time.
	Progress func(core.Progress)
	// Phase, if set, is told of the work that Run does after each pass, as in
	// core.Options.
	Phase func(name string)
	// Threads limits the goroutines that work between passes; 0 means
	// GOMAXPROCS. It never changes the result.
	Threads int
	// Checkpoint, if set, saves the first pass of Run and resumes it. Run also
	// saves when ctx is cancelled during that pass. Analyze saves nothing.
	Checkpoint core.Checkpointer
}

// Bridge is an edge whose loss splits its component.
type Bridge struct {
	U, V uint32 // U < V
	// CutsOff counts the vertices on its smaller side.
	CutsOff uint32
}

// ArticulationPoint is a vertex whose loss splits its component.
type ArticulationPoint struct {
	Vertex uint32
	// CutsOff counts the vertices left outside the largest piece, not itself.
	CutsOff uint32
	// Pieces counts the pieces, which is also the number of biconnected
	// components that share the vertex.
	Pieces uint32
}

// Tally sums up one kind of component.
type Tally struct {
	Count uint32
	// Largest is the most vertices in one.
	Largest uint32
}

func (t *Tally) add(size uint32) { t.Count, t.Largest = t.Count+1, max(t.Largest, size) }

// Result holds the counts and rankings, and lists the rest on demand. It keeps
// 12.4 bytes per vertex. After Analyze, 8 of them are the forest's Parent and
// Order, which must not change. Its methods make no pass and are safe for
// concurrent use.
type Result struct {
	// An isolated vertex is a component and a 2-edge-connected component, but
	// not a biconnected one. A bridge is a biconnected component of two.
	Components, Biconnected, TwoEdge Tally

	BridgeCount, ArticulationPointCount uint32
	// The rankings have the greatest CutsOff first, and then the lowest vertices.
	CriticalBridges []Bridge
	CriticalPoints  []ArticulationPoint

	Bipartite bool
	// Height is the greatest depth of the forest that was used. Unlike the rest,
	// it is not a property of the graph.
	Height uint32

	parent []uint32
	layout preorder.Layout
	// These hold positions. No edge leads from the subtree of a head to anywhere
	// but its parent, so each head starts a biconnected component.
	heads      bitset.Set
	aboveHeads bitset.Set // their parents
	bridges    bitset.Set // the lower end of each bridge
	odd        fastbcc.Cycle
}

// RunMemory returns the peak bytes of Run on n vertices, its Result included.
func RunMemory(n uint32) uint64 { return fastbcc.Memory(n) }

// Run analyzes src in two passes, of which the first ends early if it finds the
// graph connected. Loops and parallel edges are treated as by Analyze.
func Run(ctx context.Context, src core.Source, opt Options) (*Result, error) {
	cuts, err := fastbcc.Find(ctx, src, core.Options{Threads: opt.Threads, Progress: opt.Progress, Phase: opt.Phase, Checkpoint: opt.Checkpoint})
	if err != nil {
		return nil, err
	}
	r := &Result{
		Height: cuts.Height, parent: cuts.Parent, layout: cuts.Layout, odd: cuts.Odd,
		heads: cuts.Heads, aboveHeads: cuts.AboveHeads, bridges: cuts.Bridges,
	}
	var doubled bitset.Set
	if mayRepeat(src, opt) {
		if doubled, err = repeatedTreeEdges(ctx, src, r.parent); err != nil {
			return nil, err
		}
	}
	return r.finish(ctx, src, doubled, opt)
}

// ComponentsMemory returns the peak bytes of Components on n vertices, its result included.
func ComponentsMemory(n uint32) uint64 { return 12 * uint64(n) }

// Components returns what Result.ComponentOf does, from only the first pass of Run. src
// may also be a directed graph file, whose weak components it then finds.
func Components(ctx context.Context, src core.Source, opt Options) ([]uint32, error) {
	return fastbcc.Components(ctx, src, core.Options{Threads: opt.Threads, Progress: opt.Progress, Checkpoint: opt.Checkpoint})
}

// Memory returns the peak bytes of Analyze on n vertices, besides the forest.
func Memory(n uint32) uint64 { return 12*uint64(n) + uint64(n)/2 }

// Analyze analyzes src in one pass. If forest is not a depth-first forest of
// src, the error is a *verify.Error. Loops are ignored.
//
// If src has a method Parallel() core.Source, as a graph file does, the edges
// that it lists are parallel edges, and so are not bridges.
func Analyze(ctx context.Context, src core.Source, forest *core.Forest, opt Options) (*Result, error) {
	r, doubled, err := findCuts(ctx, src, forest, opt)
	if err != nil {
		return nil, err
	}
	r.Height, r.layout = forest.Height(), preorder.FromDepths(forest.Order, forest.Depth)
	return r.finish(ctx, src, doubled, opt)
}

// finish does all that follows once the cuts are known. doubled, which may be nil,
// holds the vertices whose edge to their parent is known to have a twin.
func (r *Result) finish(ctx context.Context, src core.Source, doubled bitset.Set, opt Options) (*Result, error) {
	if err := r.dropParallelBridges(ctx, src, doubled); err != nil {
		return nil, err
	}
	if opt.Top <= 0 {
		opt.Top = defaultTop
	}
	r.Bipartite = r.odd == fastbcc.Cycle{}
	if err := r.summarize(crew.New(ctx, opt.Threads), opt.Top); err != nil {
		return nil, err
	}
	return r, nil
}
