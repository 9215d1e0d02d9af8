package core

import (
	"io"

	"github.com/sdfs-big/sdfs-big/internal/driver"
)

// DefaultK is the k used when Options.K is 0.
const DefaultK = 5

// ErrMaxPasses is returned, wrapped, when Options.MaxPasses did not suffice.
var ErrMaxPasses = driver.ErrMaxPasses

// Options tune a search. The zero value is ready to use.
type Options struct {
	// K lets the search store K edges per vertex. 0 means DefaultK.
	K int
	// Root is the root of the first tree. Every other tree is rooted at its
	// lowest vertex.
	Root uint32
	// Seed picks the sample of edges, and so which valid forest is found.
	Seed uint64
	// Threads limits the goroutines that work between passes; 0 means
	// GOMAXPROCS. It never changes the result.
	Threads int
	// MaxPasses stops the search with ErrMaxPasses; 0 means no limit.
	MaxPasses int
	// Progress, if set, is called as a pass advances, one call at a time.
	Progress func(Progress)
	// Phase, if set, is told the name of each piece of work in memory as it
	// starts, such as "planting". It lasts until the next call of Phase or
	// Progress. The names are for people, and may change.
	Phase func(name string)
	// Checkpoint, if set, saves the search and resumes it.
	Checkpoint Checkpointer
}

// Progress says how far a pass has come.
type Progress struct {
	Pass    int    // counted from 1
	Scanned uint64 // edges of this pass so far
	Total   uint64 // edges in a pass, or 0 while that is unknown
	// Wrong counts the arcs that the last whole pass over a directed graph found
	// to be wrong. It is 0 in the first pass, and for undirected graphs.
	Wrong uint64
	// Open counts the vertices of a directed graph whose answer is not final yet.
	// It is 0 when Wrong is.
	Open uint32
	// Stalled reports that several passes in a row have done little to lower either
	// count. The search will end, but a greater K may save very many passes.
	Stalled bool
}

// Stats describes a finished search.
type Stats struct {
	// Passes counts the passes over the edges, a partial one as a whole. A pass
	// that is broken off and goes on from the same edge counts once.
	Passes int
	// PeakStoredEdges is the most edges held at once, besides the O(n) tree
	// edges and links.
	PeakStoredEdges uint64
}

// Checkpointer keeps the state of a search, an opaque stream of bytes. It must
// give back only a whole, undamaged state saved for the same graph and kind of source.
type Checkpointer interface {
	// Load calls read with the last state saved, or does nothing without one.
	Load(read func(io.Reader) error) error
	// Due is asked after each batch of edges. Between passes the search saves
	// without asking, and so it does if its context is cancelled within one.
	Due() bool
	// Save stores what write produces. An error ends the search and is returned
	// from it, which is also how to stop cleanly after saving.
	Save(write func(io.Writer) error) error
}
