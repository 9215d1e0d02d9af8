// Package driver makes every pass over the edges.
//
// An algorithm says what a pass does with a batch of edges, in a [Rule]. The
// [Driver] owns all else: whether threads or a launcher's tasks do the work, the
// limit on passes, progress, checkpoints and stopping. docs/passes.md shows a
// whole pass.
//
// The package knows no algorithm, file format or launcher.
package driver

import (
	"errors"

	"github.com/sdfs-big/sdfs-big/internal/wire"
)

// Edge is core.Edge.
type Edge = struct{ U, V uint32 }

// Rule is what one pass does. Any field may be left out.
type Rule struct {
	// Skip reports that no edge with U in [first, last] matters, so that a block of
	// them need not be read. Workers call it concurrently.
	Skip func(first, last uint32) bool
	// Sift rewrites a batch in place, and returns the part that Take needs. Workers
	// call it concurrently, and ahead of Take. A resumed pass sifts some edges again,
	// so what Sift records must bear repeating: a maximum or a flag does, but a count
	// belongs in Take.
	Sift func(batch []Edge) []Edge
	// Take is given the sifted batches in order, one at a time, the empty ones too.
	// It may return Enough or Pause.
	Take func(batch []Edge) error

	// Kind lets tasks make the pass. Without one, the leader makes it alone.
	Kind Kind
	// Freeze writes all that a task needs to make the same rule.
	Freeze func(*wire.Encoder)
	// Emit writes what the rule has found so far, for the leader or a checkpoint.
	Emit func(*wire.Encoder)
	// Merge takes in what Emit wrote, for the edges that come next. Where the edges
	// are cut among tasks depends on their number and on retries, so the outcome must
	// not depend on it. Merge may return Enough.
	Merge func(*wire.Decoder) error
	// Cost estimates the work for an edge whose U is in [first, last], where 1 is
	// usual. It only evens out the tasks.
	Cost func(first, last uint32) float64
}

//nolint:errname,revive,staticcheck // like fs.SkipDir, these are answers and not failures
var (
	// Enough ends a pass that has found what it was looking for. Run returns nil.
	Enough = errors.New("the rest of the pass is not needed")
	// Pause, from a Take that has taken its whole batch, makes Run return Pause. The
	// next Run goes on with the same pass, under its own rule.
	Pause = errors.New("the pass is paused")
)
