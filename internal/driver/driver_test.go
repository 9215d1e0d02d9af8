package driver_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/sdfs-big/sdfs-big/internal/bug"
	"github.com/sdfs-big/sdfs-big/internal/driver"
	"github.com/sdfs-big/sdfs-big/internal/driver/drivertest"
	"github.com/sdfs-big/sdfs-big/internal/wire"
)

const edgeCount, blockEdges = 100, 8

// star has the edges from 0 to each of 1 to edgeCount.
func star() (edges []driver.Edge) {
	for v := range uint32(edgeCount) {
		edges = append(edges, driver.Edge{V: v + 1})
	}
	return edges
}

// starSource sifts all the blocks at once, and so far ahead of their visits.
func starSource() driver.Source {
	return driver.Source{Scan: func(_ context.Context, pass driver.Blocks) error {
		batches := slices.Collect(slices.Chunk(star()[pass.Start:], blockEdges))
		var workers sync.WaitGroup
		for i := 0; i < len(batches) && pass.Filter != nil; i++ {
			workers.Go(func() { batches[i] = pass.Filter(batches[i]) })
		}
		workers.Wait()
		for i, batch := range batches {
			if err := pass.Visit(batch, min(edgeCount, pass.Start+uint64(i+1)*blockEdges)); err != nil {
				return err
			}
		}
		return nil
	}}
}

// multiples adds up the V that a number divides. A sum shows any edge that is taken twice.
type multiples struct{ of, sum uint64 }

const sumOfThrees = 3 * (33 * 34 / 2)

func init() {
	driver.Register("multiples", func(_ context.Context, task driver.Task) (driver.Rule, error) {
		return (&multiples{of: task.Frozen.Uint()}).rule(), nil
	})
}

func (m *multiples) rule() driver.Rule {
	rule := driver.Rule{
		Kind:   "multiples",
		Freeze: func(out *wire.Encoder) { out.Uint(m.of) },
		Emit:   func(out *wire.Encoder) { out.Uint(m.sum) },
		Merge: func(in *wire.Decoder) error {
			m.sum += in.Uint()
			return nil
		},
	}
	rule.Sift, rule.Take = driver.WithScratch(func(batch []driver.Edge, sum *uint64) []driver.Edge {
		*sum = 0
		for _, e := range batch {
			if uint64(e.V)%m.of == 0 {
				*sum += uint64(e.V)
			}
		}
		return nil
	}, func(_ []driver.Edge, sum *uint64) error {
		m.sum += *sum
		return nil
	})
	return rule
}

func TestTasksFindWhatOneNodeDoes(t *testing.T) {
	for runs := range 6 {
		var last driver.Progress
		d := driver.Driver{Source: starSource(), OnProgress: func(p driver.Progress) { last = p }}
		tasks := drivertest.FromEdges(star(), blockEdges, runs)
		if runs > 0 {
			d.Source.Tasks = tasks
		}
		m := multiples{of: 3}
		if err := d.Run(t.Context(), m.rule()); err != nil || m.sum != sumOfThrees || last.Scanned != edgeCount || tasks.Passes != min(runs, 1) {
			t.Errorf("on %d tasks: the sum is %d after %+v and %d launches: %v", runs, m.sum, last, tasks.Passes, err)
		}
	}
}

func TestPassesAreCountedAndLimited(t *testing.T) {
	var last driver.Progress
	d := driver.Driver{Source: starSource(), MaxPasses: 3, OnProgress: func(p driver.Progress) { last = p }}
	taken := 0
	until := func(answer error) driver.Rule {
		return driver.Rule{Take: func(batch []driver.Edge) error {
			taken += len(batch)
			return answer
		}}
	}
	for _, step := range []struct {
		answer, want  error
		passes, taken int
	}{
		{driver.Enough, nil, 1, blockEdges},
		{driver.Pause, driver.Pause, 2, 2 * blockEdges},
		{nil, nil, 2, blockEdges + edgeCount}, // the rest of the paused pass
		{nil, nil, 3, blockEdges + 2*edgeCount},
		{nil, driver.ErrMaxPasses, 3, blockEdges + 2*edgeCount},
	} {
		if err := d.Run(t.Context(), until(step.answer)); !errors.Is(err, step.want) || d.Passes != step.passes || taken != step.taken {
			t.Fatalf("%v after %d passes and %d edges, want %+v", err, d.Passes, taken, step)
		}
	}
	if last.Total != edgeCount {
		t.Errorf("the total was not learnt: %+v", last)
	}
}

// memory is a checkpoint. It is never due unless it is to stop the job.
type memory struct {
	state []byte
	stop  error
}

func (m *memory) Due() bool { return m.stop != nil }

func (m *memory) Load(read func(io.Reader) error) error {
	if m.state == nil {
		return nil
	}
	return read(bytes.NewReader(m.state))
}

func (m *memory) Save(write func(io.Writer) error) error {
	var state bytes.Buffer
	err := write(&state)
	m.state = state.Bytes()
	return errors.Join(err, m.stop)
}

// Each attempt is stopped after one batch that it may save, by either cause.
func TestAJobOfTwoPassesEndsThoughAlwaysStopped(t *testing.T) {
	for _, saved := range []*memory{{}, {stop: context.Canceled}} {
		attempts, reached := 0, driver.Progress{}
		for ; attempts < 100; attempts++ {
			ctx, cancel := context.WithCancel(t.Context())
			d := driver.Driver{Source: starSource(), Checkpoint: saved, OnProgress: func(p driver.Progress) {
				if saved.stop == nil && (p.Pass > reached.Pass || p.Pass == reached.Pass && p.Scanned > reached.Scanned) {
					reached = p
					cancel()
				}
			}}
			threes, fifties := multiples{of: 3}, multiples{of: 50}
			err := d.Run(ctx, threes.rule())
			if err == nil {
				err = d.Run(ctx, fifties.rule())
			}
			if cancel(); err == nil {
				if threes.sum != sumOfThrees || fifties.sum != 150 {
					t.Errorf("the sums are %d and %d", threes.sum, fifties.sum)
				}
				break
			} else if !errors.Is(err, context.Canceled) {
				t.Fatal(err)
			}
		}
		if blocks := (edgeCount + blockEdges - 1) / blockEdges; attempts != 2*blocks {
			t.Errorf("it was stopped %d times in two passes of %d blocks", attempts, blocks)
		}
	}
}

func TestAFailedTakeIsNotSaved(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	saved, batches := new(memory), 0
	d := driver.Driver{Source: starSource(), Checkpoint: saved, State: func(w io.Writer) error {
		_, err := io.WriteString(w, "half a batch")
		return err
	}}
	err := d.Run(ctx, driver.Rule{Take: func([]driver.Edge) error {
		if batches++; batches == 2 {
			cancel()
		}
		return ctx.Err()
	}})
	if cancel(); !errors.Is(err, context.Canceled) || saved.state != nil {
		t.Errorf("%v, and %q was saved", err, saved.state)
	}
}

func TestAnotherAlgorithmsCheckpointIsRefused(t *testing.T) {
	d := driver.Driver{Source: starSource(), Checkpoint: &memory{state: []byte("spanning\x01 and so on")}}
	if err := d.Run(t.Context(), (&multiples{of: 3}).rule()); err == nil || !strings.Contains(err.Error(), "another algorithm") {
		t.Errorf("got %v", err)
	}
}

func faultySift(batch []driver.Edge) []driver.Edge { return batch[:cap(batch)+1] }

func TestAPanicInSiftKeepsItsStack(t *testing.T) {
	d := driver.Driver{Source: driver.Source{Scan: func(_ context.Context, pass driver.Blocks) error {
		// A scan raises its worker's panic again on the caller's goroutine.
		raised := make(chan any)
		go func() {
			defer func() { raised <- recover() }()
			pass.Filter(star())
		}()
		panic(<-raised)
	}}}
	caught := bug.Catch(func() { t.Error(d.Run(t.Context(), driver.Rule{Sift: faultySift})) })
	if caught == nil || !strings.Contains(string(caught.Stack), "faultySift") {
		t.Errorf("caught %v", caught)
	}
}
