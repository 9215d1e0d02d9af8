// Package job runs an algorithm as a batch job needs it run. It plans the memory
// before any is used, chooses a k or packed rows, resumes from a checkpoint, and
// saves one when a signal comes.
//
// Those steps are the same for every algorithm, so an algorithm only describes
// itself as a [Method]. The package parses no flags and prints nothing.
package job

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"sync"
	"time"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/idlist"
	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/packed"
	"github.com/sdfs-big/sdfs-big/internal/checkpoint"
	"github.com/sdfs-big/sdfs-big/internal/limits"
)

// Graph is what a job must know of an open graph file, directed or not.
type Graph interface {
	packed.Source
	File() *binfmt.File
	IDs() (*binfmt.IDs, error)
	// Memory is what the open file and one pass need.
	Memory() uint64
	SetThreads(threads int)
}

// User is whoever started the job.
type User interface {
	// Note tells of something that was decided for the user.
	Note(message string)
	// Warn tells of something that may be wrong.
	Warn(message string)
	// Progress is called as the method advances.
	Progress(core.Progress)
	// Phase names work of unknown length that has just begun.
	Phase(name string)
	// Resumable says that from here on the same job can be run again after a stop.
	Resumable()
	// Saving says whether a stop must now wait for a checkpoint to be written.
	Saving(bool)
	// UseThreads says that all the work from here on must keep to fewer threads.
	UseThreads(threads int)
}

// Job is the work on one graph.
type Job struct {
	Graph   Graph
	Threads int         // at least 1; the job lowers it if their buffers do not fit
	Memory  limits.Size // the user's ceiling, or 0 for the system's
	// UseAll says that the system's ceiling is there to be used, as the user's is.
	UseAll bool
	// Elsewhere says that the job is only planned here, so this system's limits do not matter.
	Elsewhere bool
	// Converting is the peak of the conversion that made Graph, if this process did.
	Converting limits.Size
	// Uncached says that every pass reads the file anew, however small it is.
	Uncached bool
	// Spread says that tasks share the reading, so that a pass is never dear.
	Spread bool
	User   User
}

// Request is what the user asks of a method.
type Request struct {
	// K, or else Packed, takes the choice from the job. Sampled leaves it only the k.
	K               int
	Packed, Sampled bool

	Root      *string // an id of the user's, or nil
	Seed      uint64
	MaxPasses int
	// Checkpoint is a folder, or empty. Within a pass the method is saved there
	// after each Interval.
	Checkpoint string
	Interval   time.Duration
	// After is the memory that the work after the method needs, besides the
	// method's result, the scan and the ids.
	After Need
}

// Done is a method that has run to its end. Defer Close, and call Finish once the
// outputs are written.
type Done struct {
	core.Stats
	Choice
	Predicted limits.Size
	// Started and Ended bound the method's own work.
	Started, Ended time.Time

	saved *checkpoint.Search // nil without a checkpoint
}

// Predict returns the resident memory that Run would need with all the threads.
func (j *Job) Predict(m Method, r Request, c Choice) limits.Size {
	return j.plan(m.as(c), r).peak(c.K, j.Threads)
}

// Least returns the lowest ceiling that Run would accept with r.K.
func (j *Job) Least(m Method, r Request) limits.Size { return j.least(m, r, Choice{K: r.K}) }

// Run plans the method's memory, and then runs or resumes it. Cancelling ctx
// stops it, after a save if there is a checkpoint.
func (j *Job) Run(ctx context.Context, m Method, r Request) (_ *Done, err error) {
	done := &Done{}
	defer func() {
		if err != nil {
			done.Close()
		}
	}()
	if done.saved, err = j.openCheckpoint(ctx, m, r); err != nil {
		return nil, err
	}
	if done.saved != nil {
		// A stop now ends the method through the checkpoint, which saves first.
		ctx = context.WithoutCancel(ctx)
		defer j.User.Saving(false) // all is saved by then
	}
	if done.Choice, err = j.settle(m, r, done.saved); err != nil {
		return nil, err
	}
	err = j.attempt(ctx, m, r, done)
	if noRoom, ok := errors.AsType[*packed.RoomError](err); ok {
		if done.Choice, err = j.chooseAgain(m, r, noRoom.Bytes, done.saved); err == nil {
			err = j.attempt(ctx, m, r, done)
		}
	}
	if errors.Is(err, core.ErrMaxPasses) {
		err = fmt.Errorf("the search is not finished after --max-passes %d", r.MaxPasses)
	}
	if err != nil {
		return nil, err
	}
	debug.FreeOSMemory()
	done.Ended = time.Now()
	return done, nil
}

// attempt runs the method as done has chosen, and adds to the passes there.
func (j *Job) attempt(ctx context.Context, m Method, r Request, done *Done) (err error) {
	chosen, earlier := m.as(done.Choice), done.Passes
	done.Predicted = max(done.Predicted, j.holdTo(j.plan(chosen, r), done.K, Ceiling(j.Memory)), j.Converting)
	opt := core.Options{K: done.K, Seed: r.Seed, Threads: j.Threads}
	if r.MaxPasses > 0 {
		if opt.MaxPasses = r.MaxPasses - earlier; opt.MaxPasses == 0 {
			return core.ErrMaxPasses
		}
	}
	if done.saved != nil {
		opt.Checkpoint = watchedCheckpoint{done.saved, j.User}
	}
	j.watch(&opt, earlier, func() { j.warnOfStall(m, r) })
	if opt.Root, err = j.findRoot(r.Root); err != nil {
		return err
	}
	if earlier == 0 {
		done.Started = time.Now()
	}
	j.User.Phase("setting up")
	done.Stats, err = chosen.Run(ctx, opt)
	done.Passes += earlier
	return err
}

// watch sends the method's progress to the user, with the pass that each phase follows.
func (j *Job) watch(opt *core.Options, earlierPasses int, onStall func()) {
	pass, onStall := 0, sync.OnceFunc(onStall)
	opt.Progress = func(p core.Progress) {
		if p.Pass += earlierPasses; p.Stalled {
			onStall()
		}
		pass = p.Pass
		j.User.Progress(p)
	}
	opt.Phase = func(name string) {
		if pass > 0 {
			name = fmt.Sprintf("after pass %d, %s", pass, name)
		}
		j.User.Phase(name)
	}
}

func (j *Job) findRoot(id *string) (uint32, error) {
	if id == nil {
		return 0, nil
	}
	j.User.Phase("loading the ids")
	ids, err := j.Graph.IDs()
	if err != nil {
		return 0, err
	}
	root, err := idlist.Find(ids, []byte(*id))
	if err != nil {
		return 0, fmt.Errorf("--root %w", err)
	}
	return root, nil
}

// Ceiling returns the user's limit on memory or, if that is 0, the system's.
func Ceiling(memory limits.Size) limits.Ceiling {
	if memory == 0 {
		return limits.Memory()
	}
	return limits.Ceiling{Bytes: memory, Source: "--memory"}
}

// Reserve is the memory plan of a job that runs no method, and has the given
// need besides the scan and the ids. It refuses a job that cannot fit.
func (j *Job) Reserve(need Need) error {
	none := Method{Memory: func(int) uint64 { return 0 }}
	plan, ceiling := j.plan(none, Request{After: need}), Ceiling(j.Memory)
	if err := plan.require("this job", 0, ceiling); err != nil {
		return err
	}
	j.holdTo(plan, 0, ceiling)
	return nil
}

// holdTo keeps the process to the ceiling, which k fits, and returns its planned peak.
func (j *Job) holdTo(p plan, k int, ceiling limits.Ceiling) limits.Size {
	if threads := p.mostThreads(k, ceiling); threads < j.Threads {
		j.User.Note(fmt.Sprintf("using %d of %d threads, since all of them need %s", threads, j.Threads, ceiling.Against(p.peak(k, j.Threads))))
		j.Threads = threads
		j.Graph.SetThreads(threads)
		j.User.UseThreads(threads)
	}
	peak := p.peak(k, j.Threads)
	debug.FreeOSMemory() // what converting the input may have left
	limits.Enforce(peak, ceiling)
	if j.Memory == 0 {
		return peak
	}
	if system := limits.Memory(); peak > system.Bytes {
		needed, allowed := limits.Apart(peak, system.Bytes)
		j.User.Warn(fmt.Sprintf("this job needs %s, which fits --memory, but %s allows only %s: it may be killed", needed, system.Source, allowed))
	}
	return peak
}
