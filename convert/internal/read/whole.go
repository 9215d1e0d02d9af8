package read

import (
	"context"
	"fmt"
	"os"
	"time"

	"github.com/cespare/xxhash/v2"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/hint"
)

// Whole is the files of one graph, for a caller that does not just read them from
// start to end: it resumes at a Bookmark, or has them read in shards.
type Whole struct {
	*reader
	sources []source
	sizes   []uint64
	written []int64 // the modification times
	// Stamp changes with the files' names, sizes and times, and SizeStamp with their
	// names and sizes. Newest is the latest modification time.
	Stamp, SizeStamp uint64
	Newest           time.Time

	// next is the first source that is not yet accounted for.
	next int
	// lastRepair is the steering that Join last had to correct.
	lastRepair *steering
}

// Gather finds the files behind paths. What is read of them goes to sink.
func Gather(ctx context.Context, paths []string, opt Options, sink record.Sink) (w *Whole, err error) {
	if err := opt.Check(); err != nil {
		return nil, hint.Spell(ctx, err)
	}
	w = &Whole{reader: &reader{ctx: ctx, opt: opt, storage: make([]byte, sampleBytes+1)}}
	w.sink = newWatchedSink(w.reader, sink)
	declared, _ := opt.vertexRange()
	w.sink.measure = declared != nil
	if w.sources, err = w.gather(paths); err == nil {
		err = w.measure()
	}
	return w, hint.Spell(ctx, err)
}

// measure finds a missing file before hours go into the others.
func (w *Whole) measure() error {
	w.sizes, w.written = make([]uint64, len(w.sources)), make([]int64, len(w.sources))
	sizes, times, known := xxhash.New(), xxhash.New(), true
	for i, s := range w.sources {
		if s.path == stdinPath {
			known = false
			continue
		}
		info, err := os.Stat(s.path)
		if err != nil {
			return fmt.Errorf("%s: %w", s.path, unwrapPath(err))
		}
		known = known && info.Mode().IsRegular()
		w.sizes[i], w.written[i] = uint64(info.Size()), info.ModTime().UnixNano()
		w.total += w.sizes[i]
		fmt.Fprintf(sizes, "%q %d", s.path, info.Size())
		fmt.Fprintln(times, w.written[i], ChangeTime(s.path))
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
		if info, err := os.Stat(s.path); err == nil && (uint64(info.Size()) != w.sizes[i] || info.ModTime().UnixNano() != w.written[i]) {
			return errChanged(s)
		}
	}
	return nil
}

// Bytes returns the size of the files, or 0 if one of them is a pipe.
func (w *Whole) Bytes() uint64 { return w.total }

// Paths lists the files.
func (w *Whole) Paths() (paths []string) {
	for _, s := range w.sources {
		paths = append(paths, s.path)
	}
	return paths
}

// Bookmark is a place in the input, with all that a reader knows there.
type Bookmark struct {
	Source   int
	Steering steering // at the top of that source
	Cursor   cursor
	Findings findings
}

// pass tells of a place in a body, after the rows before it have gone to the sink.
func (f *file) pass(c *cursor) {
	if f.opt.Passed != nil && f.isPlain() {
		f.mark.Cursor, f.mark.Findings = *c, f.findings()
		f.opt.Passed(f.mark)
	}
}

// Resume makes Read start at a Bookmark of files with the same Stamp.
func (w *Whole) Resume(at Bookmark) {
	w.next = at.Source
	w.steer(at.Steering)
	if at.Cursor.At == 0 {
		w.setFindings(at.Findings)
		return
	}
	unmute := w.mute()
	w.enter = func(f *file, b body) (tally, error) {
		unmute()
		w.enter, w.mark.Steering = nil, at.Steering
		w.setFindings(at.Findings)
		if f.text != nil {
			w.done.Store(w.bytesBefore(at.Source) + uint64(at.Cursor.At))
		}
		b.start = at.Cursor
		return f.readBody(b)
	}
}

func errChanged(s source) error { return fmt.Errorf("%s has changed since it was first read", s.path) }

func (w *Whole) bytesBefore(source int) (bytes uint64) {
	for _, size := range w.sizes[:source] {
		bytes += size
	}
	return bytes
}

// Read reads all that is not yet accounted for, and makes the last checks.
func (w *Whole) Read() (Report, error) {
	err := w.readRest()
	return w.report, hint.Spell(w.ctx, err)
}

func (w *Whole) readRest() error {
	done := w.bytesBefore(w.next)
	for w.done.Store(done); w.next < len(w.sources); w.next++ {
		w.mark = Bookmark{Source: w.next, Steering: w.steering(), Findings: w.findings()}
		if w.opt.Passed != nil && w.enter == nil {
			w.opt.Passed(w.mark)
		}
		if err := w.readSource(w.sources[w.next]); err != nil {
			return err
		}
		if w.enter != nil {
			return errChanged(w.sources[w.next])
		}
		// Parquet reads only two of its columns.
		if done += w.sizes[w.next]; w.total > 0 {
			w.done.Store(done)
		}
		w.progress()
	}
	w.warnOfIDsAndRows()
	if declared, _ := w.opt.vertexRange(); declared != nil {
		return w.declareRange(declared)
	}
	return w.ctx.Err()
}
