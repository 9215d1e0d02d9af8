// Package read recognises graph files and streams their edges to a record.Sink.
//
// A file is unwrapped (file.go), decoded, and recognised from a sample of its
// start (detect.go). Formats with one edge on a line differ only in their header
// and share a parallel parser, set up by a layout (rows.go). Tables have no fixed
// layout, so package sniff works theirs out from the sample (table.go). formats.go
// lists every format and its reader. The files of a folder or an archive must be
// alike (folder.go, parts.go). docs/formats.md states the rules.
package read

import (
	"context"
	"io"
	"runtime"
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/unpack"
)

// reader is the state that the files of one graph share. What one file leaves for
// the next must also be listed in state.go.
type reader struct {
	ctx    context.Context
	opt    Options
	sink   *watchedSink
	report Report
	// done counts the input bytes, of total.
	done  atomic.Uint64
	total uint64

	seen     [sightings]place
	previous *past
	// storage and chunks are buffers kept from one file for the next.
	storage []byte
	chunks  []chunk

	// enter, if set, decides what is read of each file's body.
	enter func(*file, body) (tally, error)
	// mark is the Bookmark of the place last passed.
	mark Bookmark
	// isApart is set for a shard, which does not know the input before it.
	isApart bool
}

// Memory returns the bytes that Files holds. Whatever depends on the input, such
// as the window of a decompressor, is announced through record.Reserve.
func Memory(opt Options) uint64 {
	const evidence = 2 << 20
	return evidence + sampleBytes + unpack.AheadMemory + uint64(opt.chunks())*chunkMemory
}

func (o Options) parsers() int {
	if o.Threads <= 0 {
		return min(runtime.GOMAXPROCS(0), maxParsers)
	}
	return min(o.Threads, maxParsers)
}

// chunks is enough to keep the parsers busy while the sink takes one.
func (o Options) chunks() int { return 2*o.parsers() + 1 }

// Files reads the parts of one graph: files, folders, tar archives, or "-" for
// standard input. After an error, the sink has seen only some of the graph.
func Files(ctx context.Context, paths []string, opt Options, sink record.Sink) (Report, error) {
	whole, err := Gather(ctx, paths, opt, sink)
	if err != nil {
		return Report{}, err
	}
	return whole.Read()
}

func (r *reader) progress() {
	if r.opt.Progress == nil {
		return
	}
	done := r.done.Load()
	if r.total > 0 {
		done = min(done, r.total)
	}
	r.opt.Progress(done, r.total)
}

// countingReader counts the input, and stops any reader of it once cancelled.
type countingReader struct {
	ctx   context.Context
	r     io.Reader
	count *atomic.Uint64
}

func (c countingReader) Read(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := c.r.Read(p)
	c.count.Add(uint64(n))
	return n, err
}
