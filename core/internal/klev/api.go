package klev

import (
	"context"
	"errors"
	"io"

	"github.com/sdfs-big/sdfs-big/internal/spread"
)

// Edge is core.Edge.
type Edge = struct{ U, V uint32 }

// Pass is core.Pass.
type Pass = spread.Blocks

// Source is what the engine needs of a core.Source.
type Source struct {
	Vertices uint32
	Edges    uint64               // at most
	Degrees  func([]uint32) error // nil unless the edges are sorted and distinct
	Scan     func(context.Context, Pass) error
}

// Checkpointer is core.Checkpointer.
type Checkpointer interface {
	Load(read func(io.Reader) error) error
	Due() bool
	Save(write func(io.Writer) error) error
}

// Options are those of core, with a K of at least 1.
type Options struct {
	K, Threads int
	Root       uint32
	Seed       uint64
	Checkpoint Checkpointer
}

// Result holds a core.Forest's arrays.
type Result struct {
	Parent, Depth, Order []uint32
	PeakStored           uint64
}

// ErrSourceChanged says that two passes disagree.
var ErrSourceChanged = errors.New("the source gave different edges in different passes")

const (
	none        = ^uint32(0)
	maxVertices = 1<<32 - 2
	// fetchBatch is how many edges have their cache misses taken together.
	fetchBatch = 512
)

func lowerFirst(e Edge) Edge { return Edge{U: min(e.U, e.V), V: max(e.U, e.V)} }

func fill(cells []uint32, value uint32) {
	for i := range cells {
		cells[i] = value
	}
}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}
