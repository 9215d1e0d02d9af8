// Package analysis finds where a graph breaks: its connected, biconnected and
// 2-edge-connected components, its bridges and articulation points, and whether
// it is bipartite.
//
// Given a depth-first forest, Analyze needs one pass over the edges and 12.5
// bytes per vertex besides the forest's 12. Every edge joins a vertex to an
// ancestor, so the pass only keeps, for each vertex, the highest level it has an
// edge to. The rest follows from these low points as in Hopcroft and Tarjan,
// "Efficient algorithms for graph manipulation" (1973). The same pass checks the
// forest, so a wrong one gives an error and never a wrong answer.
//
// Every number, order and ranking in a Result depends on the graph alone, not
// on the forest. The one exception is which odd cycle is the witness.
package analysis

import (
	"context"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
	"github.com/sdfs-big/sdfs-big/internal/preorder"
)

const defaultTop = 10

// Options tune an analysis. The zero value is ready to use.
type Options struct {
	// Top is how many critical bridges and articulation points to rank; 0 means 10.
	Top int
	// RepeatsAreParallel counts an edge that the source gives twice as two
	// parallel edges, and so as no bridge. Otherwise repeats are one edge.
	RepeatsAreParallel bool
	// Progress, if set, is called as the pass advances, one call at a time.
	Progress func(core.Progress)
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
// 4.4 bytes per vertex, and the forest's Parent and Order, which must not
// change. Its methods make no pass and are safe for concurrent use.
type Result struct {
	// An isolated vertex is a component and a 2-edge-connected component, but
	// not a biconnected one. A bridge is a biconnected component of two.
	Components, Biconnected, TwoEdge Tally

	BridgeCount, ArticulationPointCount uint32
	// The rankings have the greatest CutsOff first, and then the lowest vertices.
	CriticalBridges []Bridge
	CriticalPoints  []ArticulationPoint

	Bipartite bool

	parent []uint32
	layout preorder.Layout
	// These hold positions. No edge leads from the subtree of a head to above its
	// parent, so each head starts a biconnected component.
	heads      bitset.Set
	aboveHeads bitset.Set // their parents
	bridges    bitset.Set // the lower end of each bridge
	odd        oddCycle
}

// Memory returns the peak bytes of Analyze on n vertices, besides the forest.
func Memory(n uint32) uint64 { return 12*uint64(n) + uint64(n)/2 }

// Analyze analyzes src in one pass. If forest is not a depth-first forest of
// src, the error is a *verify.Error. Loops are ignored.
//
// If src has a method Parallel() core.Source, as a graph file does, the edges
// that it lists are parallel edges, and so are not bridges.
func Analyze(ctx context.Context, src core.Source, forest *core.Forest, opt Options) (*Result, error) {
	r, err := findCuts(ctx, src, forest, opt)
	if err != nil {
		return nil, err
	}
	r.layout = preorder.FromDepths(forest.Order, forest.Depth)
	if opt.Top <= 0 {
		opt.Top = defaultTop
	}
	r.summarize(opt.Top)
	return r, nil
}

// findCuts makes the pass, and keeps three bits per vertex of what it learns.
func findCuts(ctx context.Context, src core.Source, forest *core.Forest, opt Options) (*Result, error) {
	p, err := newPass(ctx, src.Vertices(), forest)
	if err != nil {
		return nil, err
	}
	defer bigmem.ReleaseRecords(p.nodes)
	if err := p.run(ctx, src, opt); err != nil {
		return nil, err
	}
	n := src.Vertices()
	r := &Result{parent: forest.Parent, odd: p.odd, Bipartite: p.odd.length == 0}
	r.heads, r.aboveHeads, r.bridges = bitset.New(n), bitset.New(n), bitset.New(n)
	err = p.upwards(ctx, func(first int, vertices, parents []uint32) {
		var lows, depths [group]uint32
		for i := len(vertices) - 1; i >= 0; i-- {
			lows[i], depths[i] = p.nodes[vertices[i]].low, forest.Depth[vertices[i]]
			above := &p.nodes[parents[i]]
			above.low = min(above.low, lows[i])
		}
		for i, depth := range depths[:len(vertices)] {
			if depth > 0 && lows[i] >= depth-1 {
				r.heads.Add(uint32(first + i))
				r.aboveHeads.Add(p.nodes[parents[i]].first)
				if lows[i] >= depth {
					r.bridges.Add(uint32(first + i))
				}
			}
		}
	})
	return r, err
}
