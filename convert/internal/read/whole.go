package read

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/cespare/xxhash/v2"

	"github.com/sdfs-big/sdfs-big/convert/internal/flags"
	"github.com/sdfs-big/sdfs-big/convert/internal/formats"
	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/convert/internal/watch"
	"github.com/sdfs-big/sdfs-big/internal/hint"
)

// Whole is the files of one graph. They are read from start to end, from a Bookmark,
// or in shards.
type Whole struct {
	*reader
	ctx      context.Context
	opt      Options
	flags    flags.Parsed
	declared *vertexRange
	// storage and chunks are buffers that all its readers use, one at a time.
	storage []byte
	chunks  []chunk

	sources []formats.Source
	sizes   []uint64
	written []int64 // the modification times
	total   uint64
	// Stamp changes with the files' names, sizes and times, and SizeStamp with their
	// names and sizes. Newest is the latest modification time.
	Stamp, SizeStamp uint64
	Newest           time.Time

	// next is the first source that is not yet accounted for.
	next int
	// lastRepair is the steering that Join last had to correct.
	lastRepair *watch.Steering
}

// Gather finds the parts of one graph: files, folders, archives, or "-" for
// standard input. What is read of them goes to sink.
func Gather(ctx context.Context, paths []string, opt Options, sink record.Sink) (w *Whole, err error) {
	w = &Whole{ctx: ctx, opt: opt, storage: make([]byte, formats.StorageBytes), chunks: make([]chunk, opt.chunks())}
	if w.flags, w.declared, err = opt.parse(); err != nil {
		return nil, w.spell(err)
	}
	w.reader = w.newReader(sink, opt.Progress)
	if opt.Notice != nil {
		w.graph.Notice = opt.Notice
	}
	if w.sources, err = w.gather(paths); err == nil {
		err = w.measure()
	}
	return w, w.spell(err)
}

func (w *Whole) newReader(sink record.Sink, progress func(done, total uint64)) *reader {
	r := &reader{stdin: w.opt.Stdin}
	opt := watch.Options{Ctx: w.ctx, Directed: w.flags.Directed, TextIDs: w.flags.TextIDs, Measure: w.declared != nil, Notice: func(string) {}}
	opt.Progress = func() {
		if done := r.done.Load(); progress != nil && w.total > 0 {
			progress(min(done, w.total), w.total)
		} else if progress != nil {
			progress(done, 0)
		}
	}
	r.graph, r.bodies = watch.New(opt, sink), &bodies{chunks: w.chunks, parsers: w.opt.parsers()}
	r.blank = formats.File{Parsed: w.flags, Graph: r.graph, Body: r.bodies, Storage: w.storage}
	return r
}

func (w *Whole) spell(err error) error { return hint.Spell(w.ctx, err) }

// measure finds a missing file before hours go into the others.
func (w *Whole) measure() error {
	w.sizes, w.written = make([]uint64, len(w.sources)), make([]int64, len(w.sources))
	sizes, times, known := xxhash.New(), xxhash.New(), true
	for i, s := range w.sources {
		if s.Path == stdinPath {
			known = false
			continue
		}
		info, err := os.Stat(s.Path)
		if err != nil {
			return inFile(s.Path, unwrapPath(err))
		}
		known = known && info.Mode().IsRegular()
		w.sizes[i], w.written[i] = uint64(info.Size()), info.ModTime().UnixNano()
		w.total += w.sizes[i]
		fmt.Fprintf(sizes, "%q %d", s.Path, info.Size())
		fmt.Fprintln(times, w.written[i], ChangeTime(s.Path))
		if info.ModTime().After(w.Newest) {
			w.Newest = info.ModTime()
		}
	}
	if w.SizeStamp, w.Stamp = sizes.Sum64(), sizes.Sum64()^times.Sum64(); !known {
		w.total = 0
	}
	return nil
}

// CheckUnchanged names a file that has been written since Gather. Its shards could
// then be of different versions.
func (w *Whole) CheckUnchanged() error {
	for i, s := range w.sources {
		if info, err := os.Stat(s.Path); err == nil && (uint64(info.Size()) != w.sizes[i] || info.ModTime().UnixNano() != w.written[i]) {
			return errChanged(s)
		}
	}
	return nil
}

func errChanged(s formats.Source) error {
	return fmt.Errorf("%s has changed since it was first read", s.Path)
}

// Bytes returns the size of the files, or 0 if one of them is a pipe.
func (w *Whole) Bytes() uint64 { return w.total }

// Paths lists the files.
func (w *Whole) Paths() (paths []string) {
	for _, s := range w.sources {
		paths = append(paths, s.Path)
	}
	return paths
}

// Bookmark is a place in the input, with all that a reader knows there.
type Bookmark struct {
	Source   int
	Steering watch.Steering // at the top of that source
	Cursor   cursor
	Findings watch.Findings
}

// Resume makes Read start at a Bookmark of files with the same Stamp.
func (w *Whole) Resume(at Bookmark) {
	w.next = at.Source
	if w.graph.Steer(at.Steering); at.Cursor.At == 0 {
		w.graph.Findings = at.Findings
		return
	}
	unmute := w.graph.Mute()
	w.bodies.enter = func(f *formats.File, b body) (watch.Tally, error) {
		unmute()
		ends := lastEnds(w.graph.Inputs)
		w.bodies.enter, w.graph.Findings, b.start = nil, at.Findings, at.Cursor
		// Another release may have chosen other columns.
		if saved := lastEnds(at.Findings.Inputs); saved != "" && saved != ends {
			w.graph.Warn("the rows in the checkpoint were read from %s, and the rest are from %s; if those differ, delete the checkpoint and start again", saved, ends)
		}
		if f.Text != nil {
			w.done.Store(w.bytesBefore(at.Source) + uint64(at.Cursor.At))
		}
		return w.bodies.read(f, b)
	}
}

func (w *Whole) bytesBefore(source int) (bytes uint64) {
	for _, size := range w.sizes[:source] {
		bytes += size
	}
	return bytes
}

// lastEnds returns the columns of the last input, such as "columns 1 and 2 of 3", or "".
func lastEnds(inputs []watch.Input) (ends string) {
	if len(inputs) > 0 {
		ends, _, _ = strings.Cut(inputs[len(inputs)-1].Reason, ", because")
	}
	return ends
}

// Read reads all that is not yet accounted for, and makes the last checks. After an
// error, the sink has seen only some of the graph.
func (w *Whole) Read() (watch.Report, error) {
	done := w.bytesBefore(w.next)
	for w.done.Store(done); w.next < len(w.sources); w.next++ {
		if err := w.readNext(); err != nil {
			return w.graph.Report, w.spell(err)
		}
		// Parquet reads only two of its columns.
		if done += w.sizes[w.next]; w.total > 0 {
			w.done.Store(done)
		}
		w.graph.Progress()
	}
	err := w.graph.Finish()
	if err == nil && w.declared != nil {
		err = w.declared.declare(w.graph)
	}
	if err == nil {
		err = w.ctx.Err()
	}
	return w.graph.Report, w.spell(err)
}

func (w *Whole) readNext() error {
	if mark := (Bookmark{Source: w.next, Steering: w.graph.Steering()}); w.opt.Passed != nil {
		w.bodies.passed = func(c cursor) {
			mark.Cursor, mark.Findings = c, w.graph.Findings
			w.opt.Passed(mark)
		}
		if w.bodies.enter == nil {
			w.bodies.passed(cursor{})
		}
	}
	if err := w.readSource(w.sources[w.next]); err != nil || w.bodies.enter == nil {
		return err
	}
	return errChanged(w.sources[w.next])
}

// Preview reads the start of each of the first files, and reports what it found
// there. Of an archive, it reads the start of the first member that has edges.
func Preview(ctx context.Context, paths []string, opt Options) (watch.Report, error) {
	const mostFiles, enoughEdges, enoughVertices = 32, 1000, 1 << 21
	var edges, vertices uint64
	w, err := Gather(ctx, paths, opt, record.Tap{Take: func(batch *record.Batch) error {
		// Vertices count for less, since some formats list them all first.
		if batch.Declare {
			vertices += batch.Len()
		} else {
			edges += batch.Len()
		}
		if edges >= enoughEdges || vertices >= enoughVertices {
			return errEnough
		}
		return nil
	}})
	if err != nil {
		return watch.Report{}, err
	}
	for _, s := range w.sources[:min(len(w.sources), mostFiles)] {
		edges, vertices = 0, 0
		if err := w.readSource(s); err != nil && !errors.Is(err, errEnough) {
			return w.graph.Report, w.spell(err)
		}
	}
	if len(w.sources) > mostFiles {
		w.graph.Notice(fmt.Sprintf("the preview is of the first %d of %d files", mostFiles, len(w.sources)))
	} else {
		err = w.graph.Finish()
	}
	return w.graph.Report, w.spell(err)
}
