package driver

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/sdfs-big/sdfs-big/internal/wire"
)

// The leader cannot send a closure to another node. So it freezes what the rule reads,
// and each task thaws a rule of the same kind, runs it over some consecutive blocks and
// emits what it found. The leader merges that, in the order of the edges.

// Kind names a rule to the tasks.
type Kind string

// Task is what a task has to make its rule from.
type Task struct {
	// Frozen reads what Freeze wrote.
	Frozen *wire.Decoder
	// Result is what Emit will be given. A rule that cannot hold all it finds may
	// write to it sooner.
	Result *wire.Encoder
	// Threads is the most goroutines that the task should keep busy.
	Threads int
	// Driver will run the rule.
	Driver *Driver
}

// Thaw makes a task's rule, with nothing found yet. It needs no more memory than the
// leader's.
type Thaw func(context.Context, Task) (Rule, error)

var thaws = map[Kind]Thaw{}

// Register makes a kind of rule known to the tasks. It is for a package's init.
func Register(kind Kind, thaw Thaw) {
	if thaws[kind] != nil {
		panic("driver: two rules of the kind " + kind)
	}
	thaws[kind] = thaw
}

// Tasks is a launcher, as the driver sees it. A source of edges has this method if
// it has tasks.
type Tasks interface {
	// Spread has tasks call Work, over all the edges between them. It returns the
	// first error of Freeze or Merge, as it is or wrapped.
	Spread(ctx context.Context, pass Remote) error
}

// Remote is a pass as bytes.
type Remote struct {
	Kind Kind
	// Arcs is as in Source.
	Arcs bool
	// Freeze is called once.
	Freeze func(io.Writer) error
	// Merge is called with each task's whole and undamaged result, one at a time, in
	// the order of the edges. position counts the edges up to that task's last.
	Merge func(result io.Reader, position uint64) error
	// Cost is as in Rule, and may be nil.
	Cost func(first, last uint32) float64
}

func (d *Driver) spread(ctx context.Context, rule Rule) error {
	d.report(0)
	return d.Source.Tasks.Spread(ctx, Remote{
		Kind: rule.Kind, Arcs: d.Source.Arcs, Cost: rule.Cost,
		Freeze: func(w io.Writer) error {
			out := wire.NewEncoder(w)
			if rule.Freeze != nil {
				rule.Freeze(out)
			}
			return out.Err()
		},
		Merge: func(result io.Reader, position uint64) error {
			d.report(position)
			return merge(rule, wire.NewDecoder(result))
		},
	})
}

// merge puts a failure to read before what the rule made of the zeros that it got.
func merge(rule Rule, in *wire.Decoder) error {
	err := rule.Merge(in)
	return cmp.Or(in.Err(), err)
}

// Share is a task's part of a pass.
type Share struct {
	// Frozen reads what Remote.Freeze wrote, and Result takes what Remote.Merge will read.
	Frozen io.Reader
	Result io.Writer
	// Scan reads the task's blocks. Positions count from the start of the whole graph,
	// and Blocks.Start is left at 0.
	Scan    func(context.Context, Blocks) error
	Threads int
}

// Work is a task's side of a pass.
func Work(ctx context.Context, kind Kind, share Share) error {
	thaw := thaws[kind]
	if thaw == nil {
		return fmt.Errorf("this program knows no pass of the kind %q", kind)
	}
	d := &Driver{Source: Source{Scan: share.Scan}}
	in, out := wire.NewDecoder(share.Frozen), wire.NewEncoder(share.Result)
	rule, err := thaw(ctx, Task{Frozen: in, Result: out, Threads: share.Threads, Driver: d})
	if err := cmp.Or(in.Err(), err); err != nil {
		return err
	}
	if err := d.Run(ctx, rule); err != nil {
		return err
	}
	rule.Emit(out)
	return cmp.Or(out.Err(), ctx.Err())
}
