package convert

import (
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
	opt := j.opt.options()
	opt.Threads, opt.Stdin, opt.TempDir = j.plan.threads, j.opt.Stdin, j.opt.TempDir
	opt.Progress = func(done, total uint64) {
		j.read.done, j.read.total = done, total
		j.progress(StepReading, done, total)
	}
	if j.opt.Checkpoint != "" {
		opt.Passed = func(at read.Bookmark) {
			if j.saver != nil {
				j.saver.passed(at)
			}
		}
	}
	return read.Gather(j.ctx, j.inputs, opt, in)
}

func (j *job) readInput(input *read.Whole, in *intake) error {
	if j.saver != nil && j.saver.hasAllInput() {
		j.read.ended = true
		return nil
	}
	found, err := input.Read()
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

// intake is the readers' sink. It passes records to the builder, less those that
// a checkpoint already holds. It stops and saves only between records, when the
// builder's state is whole.
type intake struct {
	*job
	failed bool // the builder can no longer be saved
}

func (in *intake) keep(err error) error {
	in.failed = in.failed || err != nil
	return err
}

func (in *intake) Add(batch *record.Batch) error {
	if err := in.ctx.Err(); err != nil {
		return err
	}
	return in.keep(in.add(*batch))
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
	if in.saver != nil {
		isNew, err := in.saver.filter.Range(space, first, count)
		if err != nil || !isNew {
			return in.keep(in.saver.foreign(err))
		}
	}
	return in.keep(in.builder.DeclareRange(space, first, count))
}

func (in *intake) Reserve(bytes uint64) error {
	err := in.budget.Raise(&in.readerBytes, bytes)
	in.readerBytes = max(in.readerBytes, bytes) // to say what is needed
	return in.keep(err)
}
