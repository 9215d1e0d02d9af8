package klev

import (
	"context"
	"errors"
	"io"
	"sync"

	"github.com/sdfs-big/sdfs-big/core/internal/track"
	"github.com/sdfs-big/sdfs-big/internal/bug"
	"github.com/sdfs-big/sdfs-big/internal/spread"
)

// Every pass needs the same things around it: a count against the limit, progress,
// and checkpoints at which no worker is writing. The scanner does those, so that a
// pass is just a filter for the workers and an ordered step.

// scanner runs the passes, and knows how far one has come.
type scanner struct {
	src        Source
	passes     *track.Passes
	checkpoint Checkpointer
	write      func(io.Writer) error // the state of the search

	// taken counts the edges of this pass that the ordered step has taken.
	taken uint64
	// filters is read-locked by each worker while it sifts a block. Locking it holds
	// them still, for a checkpoint or a change to what they read.
	filters sync.RWMutex
}

// errPause is returned by an ordered step that has taken its whole batch, and
// wants the rest of the pass to be made in another way.
var errPause = errors.New("the scan is paused")

// begin counts a pass, unless it is resumed. It reports whether the pass is new.
func (s *scanner) begin() (fresh bool, err error) {
	if s.taken > 0 {
		return false, nil
	}
	return true, s.passes.Begin()
}

// onTasks reports whether the pass goes to other nodes. One that a single node
// began and saved is finished there.
func (s *scanner) onTasks() bool { return s.src.Tasks != nil && s.taken == 0 }

// run makes the rest of the pass, or as much as it takes for take to return errPause.
func (s *scanner) run(ctx context.Context, pass Pass, take func([]Edge) error) error {
	pass.Start, pass.Filter = s.taken, holding(&s.filters, pass.Filter)
	pass.Visit = func(batch []Edge, position uint64) error {
		err := take(batch)
		if err != nil && !errors.Is(err, errPause) {
			return err
		}
		s.taken = position
		s.passes.Advance(position)
		// A state saved before any edge would be taken for one between passes.
		if position > 0 && s.checkpoint != nil && s.checkpoint.Due() {
			if err := s.save(); err != nil {
				return err
			}
		}
		return err
	}
	err := s.src.Scan(ctx, pass)
	if err == nil {
		s.taken = 0
	}
	return err
}

// holding returns a filter that runs under a read lock.
// A panic in it keeps its stack on the way to the caller's goroutine.
func holding(filters *sync.RWMutex, filter func([]Edge) []Edge) func([]Edge) []Edge {
	if filter == nil {
		return nil
	}
	return func(batch []Edge) []Edge {
		filters.RLock()
		defer filters.RUnlock()
		if panicked := bug.Catch(func() { batch = filter(batch) }); panicked != nil {
			panic(panicked)
		}
		return batch
	}
}

// spread makes a whole pass on the tasks. Their results are its checkpoint.
func (s *scanner) spread(ctx context.Context, kind string, cost func(first, last uint32) float64, freeze func(*spread.Encoder), merge func(*spread.Decoder) error) error {
	s.passes.Advance(0)
	return s.src.Tasks.Spread(ctx, spread.Pass{
		Kind: kind, Cost: cost,
		Freeze: func(w io.Writer) error {
			out := spread.NewEncoder(w)
			freeze(out)
			return out.Err()
		},
		Merge: func(result io.Reader, position uint64) error {
			in := spread.NewDecoder(result)
			if err := errors.Join(merge(in), in.Err()); err != nil {
				return err
			}
			s.passes.Advance(position)
			return nil
		},
	})
}

func (s *scanner) save() error {
	if s.checkpoint == nil {
		return nil
	}
	// What workers have learnt ahead of the ordered step is learnt again to no harm.
	s.filters.Lock()
	defer s.filters.Unlock()
	return s.checkpoint.Save(s.write)
}
