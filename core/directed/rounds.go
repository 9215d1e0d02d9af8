package directed

import (
	"context"
	"errors"
	"fmt"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/internal/passes"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
	"github.com/sdfs-big/sdfs-big/internal/driver"
	"github.com/sdfs-big/sdfs-big/internal/wire"
)

// The forest and the components are found the same way, in rounds: a pass tests a
// tentative answer and samples the arcs, and a repair in memory improves the answer.
// The rounds end when a pass finds no wrong arc, or a repair had all the arcs it needs.
//
// The forest's passes are in places.go and its repair in forest.go and walk.go. Those of the
// components are in levels.go and condensation.go. Both begin with the pass in degrees.go.

// answer is a tentative forest, or tentative components.
type answer interface {
	// firstRule completes the rule of pass 1, which has no answer to test.
	firstRule(degrees *degreeRule)
	// start takes in what pass 1 found, before the first repair.
	start(degrees *degreeRule, lossy bitset.Set)
	// nextRule returns the rule that tests the answer, with nothing found yet.
	nextRule() rule
	// repair improves the answer from a pass's findings and sample. It may change sampled and lossy.
	repair(ctx context.Context, sampled *lists, lossy bitset.Set, wrong uint64) error
	// openVertices counts those whose answer is not sure to be right.
	openVertices() uint32
	// save writes, and load reads, what lasts from one round to the next.
	save(e *wire.Encoder)
	load(d *wire.Decoder, version uint32)
}

type rounds struct {
	src     Source
	opt     core.Options
	driver  *driver.Driver
	problem problem
	answer  answer
	sample  *sample

	progress
	trend
	pass *pass // the one under way, or nil
}

// progress is how far the rounds have come.
type progress struct {
	Passes     uint64 // whole ones
	Position   uint64 // the driver's, when it was saved
	Wrong      uint64 // in the last whole pass
	PeakStored uint64
	Done       bool
}

// trend is what the last rounds say about the next.
type trend struct {
	Open uint32
	// FirstLimit is where the limit of the next sample starts.
	FirstLimit uint32
	// A round gains if it halves the wrong arcs or the open vertices, counted from the
	// round that last did. LastGain is its number.
	WrongAtGain, OpenAtGain, LastGain uint64
}

// stallRounds is how many rounds without a gain make a stall.
const stallRounds = 6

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
	r := &rounds{src: src, opt: opt, problem: p, sample: newSample(n, room, m, p.spareWords*uint64(n))}
	r.trend = trend{FirstLimit: noLimit, WrongAtGain: m, OpenAtGain: uint64(n)}
	if opt.Progress != nil {
		opt.Progress = r.report
	}
	r.driver = passes.OverArcs(src, opt)
	r.driver.State = r.write
	return r, nil
}

func (r *rounds) report(p core.Progress) {
	p.Wrong, p.Open, p.Stalled = r.Wrong, r.Open, r.Passes >= r.LastGain+stallRounds
	r.opt.Progress(p)
}

func (r *rounds) stats() core.Stats {
	return core.Stats{Passes: int(r.Passes), PeakStoredEdges: r.PeakStored}
}

// solve makes rounds until a is right.
func (r *rounds) solve(ctx context.Context, a answer) error {
	r.answer, r.Done = a, r.src.Vertices() == 0
	if err := r.driver.Load(r.load); err != nil {
		return err
	}
	for !r.Done {
		if err := r.makePass(ctx); err != nil {
			return err
		}
		if err := r.repair(ctx); err != nil {
			return err
		}
		if err := r.driver.Save(); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// beginPass sets up the next pass, with an empty sample.
func (r *rounds) beginPass() error {
	r.pass = &pass{sample: r.sample, salt: mix(mix(r.opt.Seed) + r.Passes + 1)}
	if r.Passes > 0 {
		r.sample.reset(r.FirstLimit)
		r.pass.rule = r.answer.nextRule()
		return nil
	}
	degrees, err := newDegreeRule(r.src, r.sample)
	if err != nil {
		return err
	}
	r.answer.firstRule(degrees)
	r.pass.rule, r.FirstLimit = degrees, r.sample.limit.Load()
	return nil
}

func (r *rounds) makePass(ctx context.Context) error {
	if r.pass == nil {
		if err := r.beginPass(); err != nil {
			return err
		}
	}
	err := r.driver.Run(ctx, r.pass.forDriver())
	if errors.Is(err, core.ErrMaxPasses) {
		return fmt.Errorf("%w, with %d arcs wrong in the last", err, r.Wrong)
	}
	return err
}

// repair ends a pass.
func (r *rounds) repair(ctx context.Context) error {
	ended := r.pass
	r.Passes, r.Wrong, r.pass = r.Passes+1, ended.wrong, nil
	r.PeakStored = max(r.PeakStored, r.sample.live)
	if r.sample.limit.Load() < r.FirstLimit {
		r.PeakStored = r.sample.room // it was full when the limit fell
	}
	if degrees, first := ended.rule.(*degreeRule); first {
		r.answer.start(degrees, r.sample.lossy)
		degrees.release()
	} else if r.Wrong == 0 {
		r.Done = true
		return nil
	}
	r.driver.Phase(r.problem.phase)
	if err := r.answer.repair(ctx, r.sample.lists(), r.sample.lossy, r.Wrong); err != nil {
		return err
	}
	r.followTrend(r.answer.openVertices())
	r.Done = r.Open == 0
	return nil
}

func (r *rounds) followTrend(open uint32) {
	// A limit that starts from the top lets in, and sweeps out again, more arcs than it keeps. If
	// the next pass is much like the last, it may as well start where that one ended.
	r.FirstLimit = noLimit
	if r.Passes > 1 && open > r.Open-r.Open/8 && r.sample.live > r.sample.room-r.sample.room/8 {
		r.FirstLimit = r.sample.limit.Load()
	}
	if r.Open = open; uint64(open) <= r.OpenAtGain/2 {
		r.OpenAtGain, r.LastGain = uint64(open), r.Passes
	}
	if r.Wrong <= r.WrongAtGain/2 {
		r.WrongAtGain, r.LastGain = r.Wrong, r.Passes
	}
}

// cancelEvery is how many steps a search in memory takes between looks at its context.
const cancelEvery = 1 << 20
