// Package spread is the contract by which a pass over the edges is made by other
// processes, such as the tasks of a cluster's launcher.
//
// The leader cannot send a closure to another node. So a pass is given as bytes:
// the leader freezes what the pass reads, each task runs the [Worker] of that
// kind over a run of consecutive blocks, and the leader merges their results.
// Where the runs are cut depends on the number of tasks and on retries, so the
// outcome of a pass must not depend on it.
//
// The package knows no algorithm and no launcher, and both sides import it.
package spread

import (
	"context"
	"fmt"
	"io"
)

// Edge is core.Edge.
type Edge = struct{ U, V uint32 }

// Source is a source of edges that sends passes to tasks. An algorithm looks for
// this method on its source, and makes the pass itself if there is none.
type Source interface {
	// Spread makes the pass over all the edges. It returns the first error of
	// Freeze or Merge, as it is or wrapped.
	Spread(ctx context.Context, pass Pass) error
}

// Pass is the leader's side of one pass.
type Pass struct {
	// Kind names the Worker that the tasks run.
	Kind string
	// Freeze writes all that the workers read. It is called once.
	Freeze func(io.Writer) error
	// Merge takes in one task's whole and undamaged result. It is called once for
	// each run of blocks, one call at a time, in the order of the edges. position
	// counts the edges up to the end of the run.
	Merge func(result io.Reader, position uint64) error
	// Cost, if set, estimates the work for an edge whose U is in [first, last], where
	// 1 is usual. It only evens out the runs.
	Cost func(first, last uint32) float64
}

// Blocks has the fields and the meaning of core.Pass, and converts to it.
type Blocks struct {
	Start  uint64
	Skip   func(first, last uint32) bool
	Filter func(batch []Edge) []Edge
	Visit  func(batch []Edge, position uint64) error
}

// Task is what a worker is given.
type Task struct {
	// Frozen reads what Pass.Freeze wrote.
	Frozen io.Reader
	// Scan reads this task's run of blocks. Positions count from the start of the
	// whole graph, and Blocks.Start is left at 0.
	Scan func(ctx context.Context, blocks Blocks) error
	// Threads is the most goroutines that the task should keep busy.
	Threads int
	// Result takes what Pass.Merge will read.
	Result io.Writer
}

// Worker is a task's side of one kind of pass. It needs no more memory than the
// leader would to make the same pass alone.
type Worker func(ctx context.Context, task Task) error

var workers = map[string]Worker{}

// Register makes a worker known to the tasks. It is for a package's init, which
// lets an algorithm keep its worker unexported.
func Register(kind string, worker Worker) {
	if workers[kind] != nil {
		panic("spread: two workers of the kind " + kind)
	}
	workers[kind] = worker
}

// Work runs the worker of the given kind.
func Work(ctx context.Context, kind string, task Task) error {
	worker := workers[kind]
	if worker == nil {
		return fmt.Errorf("this program knows no pass of the kind %q", kind)
	}
	return worker(ctx, task)
}
