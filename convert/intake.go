package convert

import (
	"errors"
	"time"

	"github.com/sdfs-big/sdfs-big/convert/internal/ram"
	"github.com/sdfs-big/sdfs-big/convert/internal/read"
	"github.com/sdfs-big/sdfs-big/convert/internal/record"
)

// extent is how many bytes of the input have been read.
type extent struct {
	done, total uint64 // total is 0 if unknown
	ended       bool
}

// fraction is 0 if unknown.
func (e *extent) fraction() float64 {
	switch {
	case e.ended:
		return 1
	case e.total == 0:
		return 0
	}
	return float64(e.done) / float64(e.total)
}

// gather finds the files of the input.
func (j *job) gather(in *intake) (*read.Whole, error) {
	opt := j.opt.options(j.plan.threads)
	opt.Progress = func(done, total uint64) {
		j.read.done, j.read.total = done, total
		j.progress(StepReading, done, total)
	}
	if j.opt.Checkpoint != "" {
		opt.Passed = func(at read.Bookmark) {
			if j.saver != nil && j.census == nil {
				j.saver.passed(at)
			}
		}
	}
	return read.Gather(j.ctx, j.inputs, opt, in)
}

func (j *job) readInput(input *read.Whole, in *intake) error {
	if j.saver != nil && j.census == nil && j.saver.hasAllInput() {
		j.read.ended = true
		return nil
	}
	in.mayCount = true
	found, err := input.Read()
	if j.census != nil {
		j.read.ended = err == nil && j.ctx.Err() == nil
		return j.shortage
	}
	// A signal may also have ended a pipe, so the input's end then means nothing.
	if j.ctx.Err() != nil && !in.failed {
		return j.stop()
	}
	if err != nil {
		return err
	}
	j.read.ended = true
	j.report.setFound(found)
	if j.saver != nil {
		return j.saver.endOfInput()
	}
	return j.builder.Flush()
}

// countInstead is given an error from before any reading. If that is a lack of
// memory, it takes a census of the input.
func (j *job) countInstead(input *read.Whole, in *intake, err error) error {
	if in.mayCount = true; in.isCounting(err) {
		return j.readInput(input, in)
	}
	return err
}

// intake is the readers' sink. It passes records to the builder, less those that
// a checkpoint already holds. It stops and saves only between records, when the
// builder's state is whole.
type intake struct {
	*job
	failed bool // the builder can no longer be saved
	// mayCount lets a census take over if the builder runs out of memory.
	mayCount bool
}

// isCounting takes the outcome of a call, and reports whether a census has taken over.
func (in *intake) isCounting(err error) bool {
	if _, isShortage := errors.AsType[*ram.ExceededError](err); isShortage && in.mayCount {
		in.startCensus(err)
	}
	in.failed = in.failed || err != nil
	return in.census != nil
}

func (in *intake) Add(batch *record.Batch) error {
	if err := in.ctx.Err(); err != nil {
		return err
	}
	if in.census == nil {
		if err := in.add(*batch); !in.isCounting(err) {
			return err
		}
	}
	if in.census.Add(batch); time.Now().After(in.censusEnd) {
		return in.shortage
	}
	return nil
}

func (in *intake) add(batch record.Batch) (err error) {
	if in.saver != nil {
		if batch, err = in.saver.filter.Batch(batch); err != nil {
			return in.saver.foreign(err)
		}
	}
	if err := in.builder.Add(&batch); err != nil {
		return err
	}
	return in.saveIfDue()
}

func (in *intake) DeclareRange(space string, first, count uint64) error {
	if in.census == nil {
		if err := in.declareRange(space, first, count); !in.isCounting(err) {
			return err
		}
	}
	in.census.DeclareRange(space, first, count)
	return nil
}

func (in *intake) declareRange(space string, first, count uint64) error {
	if in.saver != nil {
		if isNew, err := in.saver.filter.Range(space, first, count); err != nil || !isNew {
			return in.saver.foreign(err)
		}
	}
	return in.builder.DeclareRange(space, first, count)
}

func (in *intake) Reserve(bytes uint64) error {
	if bytes > in.readerBytes {
		in.readerSteps++
	}
	defer func() { in.readerBytes = max(in.readerBytes, bytes) }() // to say what is needed
	if in.census == nil {
		if err := in.budget.Raise(&in.readerBytes, bytes); !in.isCounting(err) {
			return err
		}
	}
	if bytes > in.plan.censusRoom() {
		return in.shortage
	}
	return nil
}
