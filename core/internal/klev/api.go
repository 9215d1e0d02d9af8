// Package klev is the engine behind core.Search. docs/design.md explains its words
// and works through a pass.
//
// The engine (engine.go) goes through phases. For each, the workspace
// (workspace.go) lends a few of its arrays to one part, a struct that holds
// nothing but those arrays and its own state. So a function may write only what
// its receiver holds, and runs only in that part's phase.
package klev

import (
	"context"
	"runtime/debug"

	"github.com/sdfs-big/sdfs-big/core/internal/sift"
	"github.com/sdfs-big/sdfs-big/internal/bug"
	"github.com/sdfs-big/sdfs-big/internal/driver"
)

// Edge is core.Edge.
type Edge = struct{ U, V uint32 }

// none stands where there is no vertex or position.
const none = sift.None

// Graph is what is known before the first pass.
type Graph struct {
	Vertices uint32
	// Edges is at least the number of edges.
	Edges uint64
	// Degrees is nil, unless the edges are sorted and distinct and Edges is exact.
	// Tasks need it.
	Degrees func([]uint32) error
}

// Options are those of core, checked, and with a K of at least 1.
type Options struct {
	K, Threads int
	Root       uint32
	Seed       uint64
}

// Result has the arrays of a core.Forest.
type Result struct {
	Parent, Depth, Order []uint32
	// PeakStored is set even if the search fails.
	PeakStored uint64
}

// Search returns a DFS forest of the graph whose edges d reads, each with U < V.
func Search(ctx context.Context, d *driver.Driver, g Graph, opt Options) (Result, error) {
	space, err := newWorkspace(shapeOf(g.Vertices, g.Edges, opt.K, g.Degrees != nil))
	if err != nil {
		return Result{}, err
	}
	defer space.release()
	e := newEngine(ctx, d, g, opt, space)
	err = d.Load(e.load)
	for err == nil && e.phase != done {
		err = e.step(ctx)
	}
	return Result{Parent: space.position, Depth: space.parent, Order: space.level, PeakStored: e.sample.peak}, err
}

// contradiction reports a state that the engine should never anchors. A graph file
// has checksums, and a plain source that changes fails its scan first. So unless a
// caller's own BlockSource has changed, the fault is the engine's, and the error
// keeps the stack for a bug report.
func contradiction(what string) error { return &bug.Panic{What: what, Stack: debug.Stack()} }
