package convert

import (
	"bufio"
	"cmp"
	"context"
	"encoding/gob"
	"errors"
	"io"

	"github.com/sdfs-big/sdfs-big/convert/internal/builder"
	"github.com/sdfs-big/sdfs-big/convert/internal/extsort"
	"github.com/sdfs-big/sdfs-big/convert/internal/read"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/launch"
)

// This is the tasks' side of the steps that shards.go describes.
const parseKind, renumberKind, mergeKind = "parse", "renumber", "merge"

const (
	// mergedRuns is about the most runs that a task should read at once. Shards with
	// more than their share merge their own first.
	mergedRuns = 1 << 10
	// streamBuffer is for reading ids and indexes from the work folder.
	streamBuffer = 256 << 10
)

func init() {
	launch.Register(parseKind, inTask(parsePlan.run))
	launch.Register(renumberKind, inTask(renumberPlan.run))
	launch.Register(mergeKind, inTask(mergePlan.run))
}

// settings is the part of Options that tasks need. A field of a plan that is left
// out of JSON is left out of its hash, and so may differ between attempts.
type settings struct {
	Reading              Reading
	Multigraph, Directed bool
	SmallRuns            bool   `json:"-"`
	TempDir              string `json:"-"`
	// Stamp stands for the content of the input.
	Stamp uint64
}

func (s *sharded) settings() settings {
	o := s.opt
	return settings{o.Reading, o.Multigraph, o.Directed, o.smallRuns, o.TempDir, s.input.Stamp}
}

func (s settings) options() Options {
	return Options{Reading: s.Reading, Multigraph: s.Multigraph, Directed: s.Directed, smallRuns: s.SmallRuns, TempDir: s.TempDir}
}

// inTask makes a worker of a function that needs a job with the task's resources.
func inTask[P interface{ options() Options }](run func(P, *job, *launch.Task) error) func(context.Context, *launch.Task, P) error {
	return func(ctx context.Context, task *launch.Task, plan P) error {
		opt := plan.options()
		opt.Threads = task.Threads
		j := newJob(ctx, opt, task.Memory)
		defer j.close()
		err := j.prepare()
		if err == nil {
			err = run(plan, j, task)
		}
		if lack, ok := errors.AsType[*MemoryError](j.explain(err)); ok {
			return launch.Hopeless(lack)
		}
		return err
	}
}

// sections says where the parts of a shard's file start. Its runs come first.
type sections struct{ IDs, Index int64 }

// shardNote describes a shard's file.
type shardNote struct {
	Sections sections
	RunCount int
	Sample   extsort.Sample
	Tally    builder.Tally
	Vertices uint64
	Outcome  read.Outcome
}

// storedShard is a shard's file, as a later step finds it.
type storedShard struct {
	File     launch.File
	Sections sections
}

// store writes what the builder holds as a shard's file, one of so many.
func (j *job) store(w io.Writer, shards int, ids func(*bufio.Writer)) (note shardNote, err error) {
	counted := &countingWriter{w: w}
	out := bufio.NewWriterSize(counted, streamBuffer)
	runs, err := j.builder.Export(j.ctx, out, max(1, mergedRuns/shards))
	if err != nil {
		return note, err
	}
	note = shardNote{RunCount: len(runs), Sample: j.sorter.EndSample(), Tally: j.builder.Tally(), Vertices: j.builder.Vertices()}
	note.Sections.IDs = counted.bytes + int64(out.Buffered())
	ids(out)
	note.Sections.Index = counted.bytes + int64(out.Buffered())
	return note, cmp.Or(gob.NewEncoder(out).Encode(runs), out.Flush())
}

type countingWriter struct {
	w     io.Writer
	bytes int64
}

func (c *countingWriter) Write(p []byte) (int, error) {
	c.bytes += int64(len(p))
	return c.w.Write(p)
}

// open returns the file and its runs.
func (s storedShard) open() (r *launch.Reader, runs []extsort.Exported, err error) {
	if r, err = s.File.Open(); err != nil {
		return nil, nil, err
	}
	if err := gob.NewDecoder(io.NewSectionReader(r, s.Sections.Index, r.Size-s.Sections.Index)).Decode(&runs); err != nil {
		r.Close()
		return nil, nil, err
	}
	return r, runs, nil
}

// readFrom lets use read a file of the work folder from an offset on.
func readFrom(file launch.File, offset int64, use func(*bufio.Reader) error) error {
	r, err := file.Open()
	if err != nil {
		return err
	}
	defer r.Close()
	return use(bufio.NewReaderSize(io.NewSectionReader(r, offset, r.Size-offset), streamBuffer))
}

func readArray(file launch.File, array []uint32) error {
	return readFrom(file, 0, func(r *bufio.Reader) error {
		_, err := io.ReadFull(r, bigmem.Bytes(array))
		return err
	})
}

// cancellable ends a long copy when its context does.
type cancellable struct {
	ctx context.Context
	r   io.ReaderAt
}

func (c cancellable) ReadAt(p []byte, offset int64) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.r.ReadAt(p, offset)
}

// startShard replaces the builder, and keeps the sorter's memory.
func (j *job) startShard() {
	j.builder.Free()
	j.sorter.Reset()
	j.sorter.StartSample()
	j.newBuilder()
}

type parsePlan struct {
	Settings  settings
	Inputs    []string
	SizeStamp uint64
	// Shards are to be read now, of AllShards.
	Shards    []read.Shard
	AllShards int
}

func (p parsePlan) options() Options { return p.Settings.options() }

func (p parsePlan) run(j *job, task *launch.Task) error {
	j.inputs = p.Inputs
	in := &intake{job: j}
	input, err := j.gather(in)
	if err != nil {
		return err
	}
	if input.SizeStamp != p.SizeStamp {
		return launch.Hopeless(errors.New("its input files are not those that the leader has: they have changed, or the nodes do not share them"))
	}
	return launch.Each(task, func(span launch.Span, w io.Writer) (note shardNote, err error) {
		j.startShard()
		j.read = extent{}
		outcome, err := input.ReadShard(p.Shards[span.From], func() bool { return in.failed })
		if err != nil {
			// What counts for the memory is how much of this shard is left.
			j.read.total = uint64(p.Shards[span.From].Bytes)
			return note, err
		}
		if err := j.builder.DropRepeats(j.ctx); err != nil {
			return note, err
		}
		note, err = j.store(w, p.AllShards, j.builder.SaveIDs)
		note.Outcome = outcome
		return note, err
	})
}

type renumberPlan struct {
	Settings settings
	Shards   []storedShard
	// Numbers has the vertex number of each id of each shard.
	Numbers []launch.File `json:"-"`
}

func (p renumberPlan) options() Options { return p.Settings.options() }

func (p renumberPlan) run(j *job, task *launch.Task) error {
	return launch.Each(task, func(span launch.Span, w io.Writer) (shardNote, error) {
		j.startShard()
		if err := j.renumberShard(p.Shards[span.From], p.Numbers[span.From]); err != nil {
			return shardNote{}, err
		}
		return j.store(w, len(p.Shards), func(*bufio.Writer) {})
	})
}

func (j *job) renumberShard(shard storedShard, file launch.File) error {
	numbers, err := j.builder.Codes(uint64(file.Size / 4))
	if err != nil {
		return err
	}
	if err := cmp.Or(readArray(file, numbers), readFrom(shard.File, shard.Sections.IDs, j.builder.LoadBitmap)); err != nil {
		return err
	}
	r, runs, err := shard.open()
	if err != nil {
		return err
	}
	defer r.Close()
	for _, run := range runs {
		j.sorter.Import(r, run)
	}
	return j.builder.Renumber(func(_, _ uint64) error { return j.ctx.Err() })
}

type mergePlan struct {
	Settings settings
	Shards   []storedShard
	Tally    builder.Tally
	Vertices uint64
	// Bitmap holds all the ids, if the runs are sorted by those.
	Bitmap launch.File `json:"-"`
	// Cuts divides the keys into the ranges that are this step's shards.
	Cuts []uint64
}

func (p mergePlan) options() Options { return p.Settings.options() }

// run makes a graph file of each span: all vertices, no ids, and the span's edges.
func (p mergePlan) run(j *job, task *launch.Task) error {
	j.read.ended = true
	if err := j.builder.StandIn(p.Tally, p.Vertices); err != nil {
		return err
	}
	if !p.Tally.Coded {
		if err := readFrom(p.Bitmap, 0, j.builder.LoadBitmap); err != nil {
			return err
		}
	}
	return launch.Each(task, func(span launch.Span, out io.Writer) (marked uint64, err error) {
		within := p.within(span)
		j.sorter.Reset()
		for _, shard := range p.Shards {
			r, runs, err := shard.open()
			if err != nil {
				return 0, err
			}
			defer r.Close()
			for _, run := range runs {
				j.sorter.Import(r, run.Between(within.Low, within.High))
			}
			j.garbage.check()
		}
		w := j.newWriter(out, p.Vertices)
		marked, err = j.builder.WriteEdges(j.ctx, w, within, func(_, _ uint64) { j.garbage.check() })
		return marked, cmp.Or(err, w.Close())
	})
}
