package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/sdfs-big/sdfs-big/internal/bug"
)

// Blocks has the fields and the meaning of core.Pass, and converts to it.
type Blocks struct {
	Start  uint64
	Skip   func(first, last uint32) bool
	Filter func(batch []Edge) []Edge
	Visit  func(batch []Edge, position uint64) error
}

// Source is the graph.
type Source struct {
	// Edges is the number of edges in a pass, or 0 until a pass has counted them.
	Edges uint64
	// Arcs says that the edges have a direction.
	Arcs bool
	// Scan reads the edges in this process.
	Scan func(context.Context, Blocks) error
	// Tasks is nil without a launcher.
	Tasks Tasks
}

// Progress has the fields and the meaning of core.Progress, and converts to it.
type Progress struct {
	Pass                  int
	Scanned, Total, Wrong uint64
	Open                  uint32
	Stalled               bool
}

// ErrMaxPasses is core.ErrMaxPasses.
var ErrMaxPasses = errors.New("the search needs more passes than allowed")

// Driver makes the passes of one algorithm, one at a time. Only Source is required.
type Driver struct {
	Source Source
	// MaxPasses is 0 for any number.
	MaxPasses  int
	OnProgress func(Progress)
	OnPhase    func(name string)
	Checkpoint Checkpointer
	// State writes all that the algorithm needs to go on, Passes and Position
	// included, for its own call of Load to read. Without it the driver saves what
	// the rule emits: see checkpoint.go.
	State func(io.Writer) error

	// Passes counts the passes begun.
	Passes int
	// Position counts the edges of the current pass that have been taken. It is 0
	// between passes.
	Position uint64
	// Scanned is how far the latest pass has come, or came before it ended.
	Scanned uint64

	// sifting is read-locked by each worker while it sifts a batch.
	sifting sync.RWMutex
}

// Run makes a pass, or the rest of one that was paused or resumed.
//
// There is one way to stop: Run returns an error, which the algorithm returns in its
// turn. If that is because ctx was cancelled, Run has saved the pass first.
func (d *Driver) Run(ctx context.Context, rule Rule) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if d.Position == 0 {
		if d.MaxPasses > 0 && d.Passes >= d.MaxPasses {
			return fmt.Errorf("%w: not finished after %d", ErrMaxPasses, d.Passes)
		}
		d.Passes, d.Scanned = d.Passes+1, 0
	}
	if d.Checkpoint != nil && d.State == nil {
		return d.runWithOwnState(ctx, rule)
	}
	return d.run(ctx, rule, d.State)
}

// run saves nothing if state is nil.
func (d *Driver) run(ctx context.Context, rule Rule, state func(io.Writer) error) (err error) {
	if rule.Kind != "" && d.OnTasks() {
		err = d.spread(ctx, rule)
	} else {
		err = d.scan(ctx, rule, state)
	}
	if err != nil && !errors.Is(err, Enough) {
		return err
	}
	d.Position = 0
	return nil
}

// OnTasks reports whether the next Run goes to the tasks, if its rule has a Kind. A
// pass that the leader began alone is finished there.
func (d *Driver) OnTasks() bool { return d.Source.Tasks != nil && d.Position == 0 }

func (d *Driver) scan(ctx context.Context, rule Rule, state func(io.Writer) error) error {
	// A state saved before any edge would be taken for one between passes.
	canSave := func() bool { return d.Checkpoint != nil && state != nil && d.Position > 0 }
	var ended error // by a visit, which may have left the state unfit to save
	visit := func(batch []Edge, position uint64) (err error) {
		if rule.Take != nil {
			err = rule.Take(batch)
		}
		if err != nil && !errors.Is(err, Pause) && !errors.Is(err, Enough) {
			return err
		}
		d.Position = position
		d.report(position)
		if !errors.Is(err, Enough) && canSave() && d.Checkpoint.Due() {
			return cmp.Or(d.save(state), err)
		}
		return err
	}
	err := d.Source.Scan(ctx, Blocks{
		Start: d.Position, Skip: rule.Skip, Filter: d.guard(rule.Sift),
		Visit: func(batch []Edge, position uint64) error {
			ended = visit(batch, position)
			return cmp.Or(ended, ctx.Err())
		},
	})
	switch {
	case err == nil:
		d.Source.Edges = max(d.Source.Edges, d.Position)
	case ended == nil && ctx.Err() != nil && canSave():
		return cmp.Or(d.save(state), err)
	}
	return err
}

// guard lets Workers hold sift still. A panic in it keeps its stack on the way to
// the caller's goroutine.
func (d *Driver) guard(sift func([]Edge) []Edge) func([]Edge) []Edge {
	if sift == nil {
		return nil
	}
	return func(batch []Edge) []Edge {
		d.sifting.RLock()
		defer d.sifting.RUnlock()
		if panicked := bug.Catch(func() { batch = sift(batch) }); panicked != nil {
			panic(panicked)
		}
		return batch
	}
}

// Workers returns the lock that keeps every worker out of Sift, for a Take that must
// change what they read.
func (d *Driver) Workers() sync.Locker { return &d.sifting }

func (d *Driver) report(scanned uint64) {
	if d.Scanned = scanned; d.OnProgress != nil {
		d.OnProgress(Progress{Pass: d.Passes, Scanned: scanned, Total: d.Source.Edges})
	}
}

// Phase names work in memory as it starts, for the progress.
func (d *Driver) Phase(name string) {
	if d.OnPhase != nil {
		d.OnPhase(name)
	}
}
