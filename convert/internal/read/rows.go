package read

import (
	"errors"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/fields"
	"github.com/sdfs-big/sdfs-big/internal/ordered"
)

const (
	// chunkBytes keeps a chunk and its edges within the second-level cache. It is
	// fixed so that batches do not depend on the number of threads.
	chunkBytes = 128 << 10
	// chunkMemory is the text, and either pairs or labels from the shortest lines.
	chunkMemory = 6 * chunkBytes
	// maxParsers already outruns any disk and the single sink.
	maxParsers = 16
)

// tally sums up the rows of one file.
type tally struct {
	edges, skipped uint64
	// The rest is filled if the layout asks to measure.
	smallest uint64
	largest  [2]uint64
	// skew is zero if every edge is listed from both of its ends.
	skew uint64
}

func (t *tally) measure(pairs []record.Pair) {
	for _, p := range pairs {
		t.smallest = min(t.smallest, p.A, p.B)
		t.largest = [2]uint64{max(t.largest[0], p.A), max(t.largest[1], p.B)}
		t.skew += skew(p.A, p.B)
	}
}

// skew is a hash of an arc that cancels that of the reverse arc.
func skew(from, to uint64) uint64 {
	mix := func(x uint64) uint64 {
		x *= 0x9e3779b97f4a7c15
		return (x ^ x>>29) * 0xbf58476d1ce4e5b9
	}
	return mix(from<<32^to) - mix(to<<32^from)
}

// pipeline parses the chunks of a file in parallel and delivers them in order.
type pipeline struct {
	*file
	layout *layout
	ring   *ordered.Ring[chunk]
	beyond record.Sink
	// cursor follows the rows that have been delivered, up to end.
	cursor *cursor
	end    int64
}

// readRows sends the rest of the file to the sink.
func (f *file) readRows(l *layout) (tally, error) {
	if f.chunks == nil {
		f.chunks = make([]chunk, f.opt.chunks())
	}
	p := &pipeline{file: f, layout: l, beyond: f.beyondLimits()}
	p.ring = ordered.New(f.chunks, f.opt.parsers(), func(c *chunk) { c.parse(c.hasFastPath()) }, p.deliver)
	defer p.ring.Close()
	return f.readBody(p.body())
}

func (p *pipeline) run() error {
	cutter := p.layout.Splitter()
	for {
		window, last, err := p.text.peek(chunkBytes)
		if err != nil {
			return err
		}
		left := p.end - p.text.offset()
		if len(window) == 0 || left <= 0 {
			return p.ring.Drain()
		}
		if int64(len(window)) > left {
			window, last = window[:left], false
		}
		if !last {
			window = window[:p.layout.WholeRows(&cutter, window)]
		}
		if len(window) == 0 {
			err = p.longRow(&cutter)
		} else {
			err = p.start(window)
		}
		if err != nil {
			return err
		}
	}
}

// longRow handles a row that outgrows a chunk. It goes alone, so that only one
// large buffer exists at a time.
func (p *pipeline) longRow(cutter *fields.Splitter) error {
	if err := p.ring.Drain(); err != nil {
		return err
	}
	for size := 2 * chunkBytes; ; size *= 2 {
		window, last, err := p.text.peek(size)
		if err != nil {
			return err
		}
		if _, n, err := p.layout.Next(cutter, window, last); !errors.Is(err, fields.ErrIncomplete) {
			if err := p.start(window[:n]); err != nil {
				return err
			}
			return p.ring.Drain()
		}
		if size >= MaxLineBytes {
			return errLongLine(p.text.line, window)
		}
	}
}

func (p *pipeline) start(rows []byte) error {
	c, err := p.ring.Next()
	if err != nil {
		return err
	}
	c.load(p.layout, p.opt.SkipBadLines, rows)
	p.text.unread = p.text.unread[len(rows):]
	p.ring.Start()
	return nil
}

func (p *pipeline) deliver(c *chunk) error {
	if len(c.text) > chunkBytes+padding {
		defer func() { *c = chunk{} }() // the buffers of a long row are not kept
	}
	firstLine := p.text.line
	p.text.line += c.lines
	for i, bad := range c.bad {
		bad.Line += firstLine
		if !c.skipBad {
			return bad
		}
		if p.report.SkippedLines+uint64(i) < shownBadLines {
			p.warn("skipped %v", bad)
		}
	}
	p.report.SkippedLines += c.badLines
	p.cursor.Rows.skipped += c.badLines
	for what, where := range c.seen {
		if where != nil {
			where.Line += firstLine
			p.sight(sighting(what), *where)
		}
	}
	if err := p.checkGuess(); err != nil {
		return err
	}
	p.cursor.Rows.edges += edgesIn(&c.batch) + edgesIn(&c.beyond) - c.extraCopies
	if c.measure {
		p.cursor.Rows.measure(c.batch.Pairs)
		p.cursor.Rows.measure(c.beyond.Pairs)
	}
	err := p.sink.Add(&c.batch)
	if err == nil && edgesIn(&c.undirected) > 0 {
		err = p.sink.addReverses(&c.undirected)
	}
	if err == nil && edgesIn(&c.beyond) > 0 {
		err = p.beyond.Add(&c.beyond)
	}
	if err == nil {
		p.cursor.At, p.cursor.Line = p.cursor.At+int64(len(c.text)-padding), p.text.line
		p.pass(p.cursor)
	}
	return err
}
