package convert

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/convert/internal/builder"
	"github.com/sdfs-big/sdfs-big/convert/internal/extsort"
	"github.com/sdfs-big/sdfs-big/convert/internal/ram"
	"github.com/sdfs-big/sdfs-big/convert/internal/read"
	"github.com/sdfs-big/sdfs-big/internal/atomicfile"
	"github.com/sdfs-big/sdfs-big/internal/fault"
	"github.com/sdfs-big/sdfs-big/internal/launch"
	"github.com/sdfs-big/sdfs-big/internal/limits"
)

// Files converts the inputs, which are the parts of one graph, to a graph file.
// An input is a file, a graph file, a folder of either, or "-" for standard input.
// The output appears whole or not at all; "-" is standard output.
func Files(ctx context.Context, inputs []string, output string, opt Options) (Report, error) {
	if err := cmp.Or(opt.Check(), checkPaths(inputs, output), ctx.Err()); err != nil {
		return Report{}, err
	}
	// A damaged file of the work folder is removed, so the next attempt makes it anew.
	const attempts = 3
	for attempt := 1; ; attempt++ {
		report, err := convert(ctx, inputs, output, opt)
		if !errors.Is(err, launch.ErrDamaged) || attempt == attempts {
			return report, err
		}
		if opt.Notice != nil {
			opt.Notice(fmt.Sprintf("going back a step, as %v", err))
		}
	}
}

func convert(ctx context.Context, inputs []string, output string, opt Options) (Report, error) {
	j := newJob(ctx, opt, opt.ceiling())
	j.inputs = inputs
	defer j.close()
	if err := j.run(output); err != nil {
		return Report{}, j.explain(err)
	}
	return j.report, nil
}

func checkPaths(inputs []string, output string) error {
	if len(inputs) == 0 {
		return errors.New("no input to convert")
	}
	return cmp.Or(checkApart(inputs, output), atomicfile.Check(output))
}

func checkApart(inputs []string, output string) error {
	if target, err := os.Stat(output); err == nil && target.Mode().IsRegular() && output != atomicfile.Stdout {
		for _, input := range inputs {
			if source, err := os.Stat(input); err == nil && os.SameFile(source, target) {
				return fmt.Errorf("the output %s is also the input %s", output, input)
			}
		}
	}
	return nil
}

// job is one conversion.
type job struct {
	ctx    context.Context
	inputs []string
	opt    Options
	plan   plan

	budget  *ram.Budget
	garbage garbage
	sorter  *extsort.Sorter
	builder *builder.Builder
	saver   *saver // nil without a checkpoint

	read        extent
	readerBytes uint64 // what readers have asked for beyond the plan
	readerSteps int    // how often that has risen
	report      Report

	// After a shortage of memory, the census takes the builder's place until censusEnd.
	shortage  error
	census    *builder.Census
	censusEnd time.Time
}

func newJob(ctx context.Context, opt Options, ceiling limits.Ceiling) *job {
	j := &job{ctx: ctx, opt: opt, plan: newPlan(opt, ceiling)}
	j.budget = ram.New(j.plan.available())
	j.garbage = newGarbage(j.budget)
	return j
}

func (j *job) close() {
	if j.sorter != nil {
		j.sorter.Close()
	}
	if j.saver != nil {
		j.saver.dir.Close()
	}
	j.budget.Close()
}

func (j *job) run(output string) error {
	in := &intake{job: j}
	input, err := j.gather(in)
	if err != nil {
		return err
	}
	// An earlier output in a folder of inputs would be merged into this one.
	if err := checkApart(input.Paths(), output); err != nil {
		return err
	}
	if err := j.prepare(); err != nil {
		return j.countInstead(input, in, err)
	}
	if leader := launch.From(j.ctx); leader != nil && !j.opt.withoutTasks {
		if input.Bytes() > 0 {
			return j.runOnTasks(leader, input, output)
		}
		j.notice("the input is a pipe or is empty, so it is converted without the tasks")
	}
	if j.opt.Checkpoint == "" {
		return j.runAlone(input, in, output)
	}
	if err := j.openCheckpoint(input); err != nil {
		return j.countInstead(input, in, err)
	}
	if err := j.runAlone(input, in, output); err != nil {
		return j.saver.judge(err)
	}
	j.sorter.Close() // Windows cannot remove an open file
	return j.saver.dir.Finish()
}

func (j *job) runAlone(input *read.Whole, in *intake, output string) error {
	if err := j.readInput(input, in); err != nil {
		return err
	}
	if err := j.sort(); err != nil {
		return err
	}
	runs, err := j.sorter.Runs()
	if err != nil {
		return err
	}
	err = atomicfile.Write(output, func(file *atomicfile.File) error {
		return j.write(file, func(w *binfmt.Writer) (uint64, error) {
			return j.builder.WriteEdges(j.ctx, w, builder.AllKeys(), func(done, total uint64) { j.progress(StepWriting, done, total) })
		})
	})
	j.report.SortRuns, j.report.SpilledBytes = len(runs), j.sorter.Spilled()
	return err
}

func (j *job) prepare() (err error) {
	if j.opt.TempDir != "" {
		file, err := atomicfile.Scratch(j.opt.TempDir)
		if err != nil {
			return err
		}
		_ = file.Close() // it was only a trial
	}
	if err := j.budget.Reserve(j.plan.streamBytes); err != nil {
		return err
	}
	config := extsort.Config{Threads: j.plan.threads, Copies: 1, Create: j.createRunFile, BufferBytes: j.plan.sortBytes, ResidentBytes: j.plan.edgeBytes}
	if j.opt.Multigraph {
		config.Copies = 2
	}
	if j.sorter, err = extsort.New(j.budget, config); err != nil {
		return err
	}
	j.newBuilder()
	return nil
}

func (j *job) newBuilder() { j.builder = builder.New(j.budget, j.sorter, j.builderConfig()) }

func (j *job) builderConfig() builder.Config {
	return builder.Config{
		Multigraph: j.opt.Multigraph, Directed: j.opt.Directed, Threads: j.plan.threads, Fraction: j.read.fraction,
		BitmapBytes: j.plan.available() / bitmapShare, SetBytes: j.plan.edgeBytes,
	}
}

func (j *job) createRunFile() (file *fault.File, err error) {
	if j.saver != nil {
		file, err = j.saver.createRunFile()
	} else {
		file, err = atomicfile.Scratch(j.opt.TempDir)
	}
	if err == nil && isInRAM(file.OS()) {
		j.notice("%s is on tmpfs, so it takes RAM outside the ceiling; choose a folder on a disk if the job is short of memory", file.Name())
	}
	return file, err
}

// stop saves what can be saved after the context is cancelled.
func (j *job) stop() error {
	if j.saver != nil {
		if err := j.saver.save(); err != nil {
			return err
		}
	}
	return j.ctx.Err()
}

// sort numbers the vertices, and sorts the runs that had to wait for that.
func (j *job) sort() error {
	if err := j.builder.DropRepeats(j.ctx); err != nil {
		return err
	}
	if err := j.makeRoomForWriter(); err != nil {
		return err
	}
	if err := j.builder.Number(j.ctx); err != nil {
		return err
	}
	sorted := false
	err := j.builder.Renumber(func(done, total uint64) error {
		sorted = true
		j.progress(StepSorting, done, total)
		if j.ctx.Err() != nil {
			return j.stop()
		}
		return j.saveIfDue()
	})
	if err == nil && sorted && j.saver != nil {
		err = j.saver.save()
	}
	return err
}

func (j *job) saveIfDue() error {
	if j.saver != nil && j.saver.isDue() {
		return j.saver.save()
	}
	return nil
}

func (j *job) newWriter(out io.Writer, vertices uint64) *binfmt.Writer {
	return binfmt.NewWriter(out, uint32(vertices), binfmt.WriterOptions{Threads: j.plan.threads, Multigraph: j.opt.Multigraph, Directed: j.opt.Directed})
}

// write writes the graph, whose edges and marks come from writeEdges.
func (j *job) write(out io.Writer, writeEdges func(*binfmt.Writer) (marked uint64, err error)) error {
	r, tally := &j.report, j.builder.Tally()
	w := j.newWriter(out, j.builder.Vertices())
	w.AddLoops(tally.Loops)
	err := j.builder.WriteIDs(j.ctx, w)
	if err == nil {
		r.ParallelEdges, err = writeEdges(w)
	}
	if err != nil {
		return err
	}
	err = w.Close()
	r.Vertices, r.Edges, r.FileBytes = uint32(j.builder.Vertices()), w.Edges(), w.Size()
	r.Loops, r.Repeats = tally.Loops, tally.Edges-tally.Loops-w.Edges()
	return err
}

func (j *job) progress(step Step, done, total uint64) {
	j.garbage.check()
	if j.opt.Progress != nil {
		j.opt.Progress(Progress{Step: step, Done: done, Total: total})
	}
}

func (j *job) notice(format string, args ...any) {
	if j.opt.Notice != nil {
		j.opt.Notice(fmt.Sprintf(format, args...))
	}
}
