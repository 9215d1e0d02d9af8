package directed

import (
	"context"
	"fmt"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/internal/track"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
	"github.com/sdfs-big/sdfs-big/internal/spread"
)

// The forest and the components are found the same way, in rounds: a pass tests a
// tentative answer and samples the arcs, and a repair in memory improves the answer.
// The rounds end when a pass finds no wrong arc, or a repair had all the arcs it needs.
//
// The forest's passes are in places.go and its repair in forest.go. Those of the components
// are in levels.go and condensation.go. Both begin with the pass in degrees.go.

// answer is a tentative forest, or tentative components.
type answer interface {
	// firstSieve completes the sieve of pass 1, which has no answer to test.
	firstSieve(degrees *degreeSieve)
	// start takes in what pass 1 found, before the first repair.
	start(degrees *degreeSieve, lossy bitset.Set)
	// nextSieve returns the sieve that tests the answer, with nothing found yet.
	nextSieve() sieve
	// repair improves the answer from a pass's findings and sample, and reports whether
	// it is sure to be right. It may change sampled and lossy.
	repair(ctx context.Context, sampled *lists, lossy bitset.Set, wrong uint64) (sure bool, err error)
	// save writes, and load reads, what lasts from one round to the next.
	save(e *spread.Encoder)
	load(d *spread.Decoder)
}

type rounds struct {
	src     Source
	opt     core.Options
	problem problem
	answer  answer
	sample  *sample

	progress
	pass       *pass  // the one under way, or nil
	firstLimit uint32 // of its sample
}

// progress is how far the rounds have come.
type progress struct {
	Passes     uint64 // whole ones
	Position   uint64 // the arcs of the next pass that have been sifted
	Wrong      uint64 // in the last whole pass
	PeakStored uint64
	Done       bool
}

// newRounds checks the options and reserves the sample.
func newRounds(src Source, opt core.Options, p problem) (*rounds, error) {
	n, m := src.Vertices(), src.Edges()
	room := roomFor(n, m, opt.K)
	switch {
	case opt.K < 0:
		return nil, fmt.Errorf("k is %d and must be at least 1", opt.K)
	case opt.MaxPasses < 0:
		return nil, fmt.Errorf("the limit on passes is %d and cannot be negative", opt.MaxPasses)
	case n > core.MaxVertices:
		return nil, fmt.Errorf("%d vertices are more than the limit of %d", n, uint32(core.MaxVertices))
	case opt.Root >= max(n, 1):
		return nil, fmt.Errorf("the root %d is not one of the %d vertices", opt.Root, n)
	case room > maxRoom:
		return nil, fmt.Errorf("k = %d asks for room for %d arcs, more than any machine has", opt.K, room)
	}
	return &rounds{src: src, opt: opt, problem: p, sample: newSample(n, room, m, p.spareWords*uint64(n))}, nil
}

func (r *rounds) stats() core.Stats {
	return core.Stats{Passes: int(r.Passes), PeakStoredEdges: r.PeakStored}
}

// solve makes rounds until a is right.
func (r *rounds) solve(ctx context.Context, a answer) error {
	r.answer, r.Done = a, r.src.Vertices() == 0
	if err := r.load(); err != nil {
		return err
	}
	for !r.Done {
		if err := r.makePass(ctx); err != nil {
			return err
		}
		if err := r.repair(ctx); err != nil {
			return err
		}
		if err := r.save(); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// beginPass sets up the next pass, with an empty sample.
func (r *rounds) beginPass() error {
	r.pass = &pass{sample: r.sample, salt: mix(mix(r.opt.Seed) + r.Passes + 1)}
	if r.Passes > 0 {
		r.sample.reset()
		r.pass.sieve, r.firstLimit = r.answer.nextSieve(), noLimit
		return nil
	}
	degrees, err := newDegreeSieve(r.src, r.sample)
	if err != nil {
		return err
	}
	r.answer.firstSieve(degrees)
	r.pass.sieve, r.firstLimit = degrees, r.sample.limit.Load()
	return nil
}

func (r *rounds) makePass(ctx context.Context) error {
	passes := track.Passes{Count: int(r.Passes), Limit: r.opt.MaxPasses, Exceeded: core.ErrMaxPasses}
	if err := passes.Begin(); err != nil {
		return fmt.Errorf("%w, with %d arcs wrong in the last", err, r.Wrong)
	}
	if r.pass == nil {
		if err := r.beginPass(); err != nil {
			return err
		}
	}
	n, m := r.src.Vertices(), r.src.Edges()
	report := func(position uint64) {
		if r.opt.Progress != nil {
			r.opt.Progress(core.Progress{Pass: passes.Count, Scanned: position, Total: m, Wrong: r.Wrong})
		}
	}
	if tasks, ok := r.src.(spread.Source); ok {
		return r.pass.spread(ctx, tasks, n, m, report) // the tasks keep their own finished parts
	}
	return r.pass.scan(ctx, r.src.ScanArcs, r.Position, func(position uint64) error {
		r.Position = position
		if report(position); r.opt.Checkpoint != nil && r.opt.Checkpoint.Due() {
			return r.save()
		}
		return ctx.Err()
	})
}

// repair ends a pass.
func (r *rounds) repair(ctx context.Context) (err error) {
	ended := r.pass
	r.Passes, r.Position, r.Wrong, r.pass = r.Passes+1, 0, ended.wrong, nil
	r.PeakStored = max(r.PeakStored, r.sample.live)
	if r.sample.limit.Load() < r.firstLimit {
		r.PeakStored = r.sample.room // it was full when the limit fell
	}
	if degrees, first := ended.sieve.(*degreeSieve); first {
		r.answer.start(degrees, r.sample.lossy)
		degrees.release()
	} else if r.Wrong == 0 {
		r.Done = true
		return nil
	}
	if r.opt.Phase != nil {
		r.opt.Phase(r.problem.phase)
	}
	r.Done, err = r.answer.repair(ctx, r.sample.lists(), r.sample.lossy, r.Wrong)
	return err
}

// cancelEvery is how many steps a search in memory takes between looks at its context.
const cancelEvery = 1 << 20
