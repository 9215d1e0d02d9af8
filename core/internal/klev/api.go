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
	"errors"
	"io"

	"github.com/sdfs-big/sdfs-big/core/internal/sift"
	"github.com/sdfs-big/sdfs-big/core/internal/track"
	"github.com/sdfs-big/sdfs-big/internal/spread"
)

// Edge is core.Edge.
type Edge = struct{ U, V uint32 }

// Pass is core.Pass.
type Pass = spread.Blocks

// none stands where there is no vertex or position.
const none = sift.None

// Source is what the engine needs of a core.Source.
type Source struct {
	Vertices uint32
	// Edges is at least the number of edges.
	Edges uint64
	// Scan makes a pass over edges with U < V.
	Scan func(context.Context, Pass) error
	// Degrees is nil, unless the edges are sorted and distinct and Edges is exact.
	Degrees func([]uint32) error
	// Tasks, if not nil, makes passes on other nodes. It needs Degrees.
	Tasks spread.Source
}

// Checkpointer is core.Checkpointer.
type Checkpointer interface {
	Load(read func(io.Reader) error) error
	Due() bool
	Save(write func(io.Writer) error) error
}

// Options are those of core, checked, and with a K of at least 1.
type Options struct {
	K, Threads int
	Root       uint32
	Seed       uint64
	Passes     *track.Passes
	Phase      func(name string)
	Checkpoint Checkpointer
}

// Result has the arrays of a core.Forest.
type Result struct {
	Parent, Depth, Order []uint32
	// PeakStored is set even if the search fails.
	PeakStored uint64
}

var errMoreThanDeclared = errors.New("the source has more edges than it declared")
