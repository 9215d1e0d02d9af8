package read

import (
	"errors"
	"io"

	"github.com/sdfs-big/sdfs-big/convert/internal/formats"
	"github.com/sdfs-big/sdfs-big/convert/internal/watch"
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

// pipeline parses the chunks of a file in parallel and delivers them in order.
type pipeline struct {
	file   *formats.File
	layout *formats.Layout
	bodies *bodies
	ring   *ordered.Ring[chunk]
	// cursor follows the rows that have been delivered.
	cursor *cursor
}

func (p *pipeline) readBetween(c *cursor, to int64) error {
	text := p.file.Text
	if c.At > 0 {
		text.Jump(io.NewSectionReader(p.file.Whole, c.At, toEnd-c.At), c.At)
	}
	c.At, p.cursor = text.Offset(), c
	cutter := p.layout.Splitter()
	for {
		window, last, err := text.Peek(chunkBytes)
		if err != nil {
			return err
		}
		left := to - text.Offset()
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
		window, last, err := p.file.Text.Peek(size)
		if err != nil {
			return err
		}
		if _, n, err := p.layout.Next(cutter, window, last); !errors.Is(err, fields.ErrIncomplete) {
			if err := p.start(window[:n]); err != nil {
				return err
			}
			return p.ring.Drain()
		}
		if size >= formats.MaxLineBytes {
			return fields.ErrorAt(p.cursor.Line, window, "the row is longer than the limit of %d MiB, or a quote is never closed (see --no-quotes)", size>>20)
		}
	}
}

func (p *pipeline) start(rows []byte) error {
	c, err := p.ring.Next()
	if err != nil {
		return err
	}
	c.load(p.layout, p.file, rows)
	p.file.Text.Skip(len(rows))
	p.ring.Start()
	return nil
}

func (p *pipeline) deliver(c *chunk) error {
	if len(c.text) > chunkBytes+padding {
		defer func() { *c = chunk{} }() // the buffers of a long row are not kept
	}
	graph, at := p.file.Graph, p.cursor
	for _, bad := range c.bad {
		if bad.Line += at.Line; !p.file.SkipBadLines {
			return bad
		}
		graph.Skip(bad)
	}
	graph.SkippedLines += c.badLines - uint64(len(c.bad))
	for what, where := range c.seen {
		if where != nil {
			where.Line += at.Line
			graph.Sight(watch.Sighting(what), *where)
		}
	}
	at.Rows.Skipped += c.badLines
	at.Rows.Edges += c.batch.Len() + c.beyond.Len() - c.extraCopies
	if c.Measure {
		at.Rows.Measure(c.batch.Pairs)
		at.Rows.Measure(c.beyond.Pairs)
	}
	err := graph.CheckGuess()
	if err == nil {
		err = graph.Add(&c.batch)
	}
	if err == nil && c.undirected.Len() > 0 {
		err = graph.AddReverses(&c.undirected)
	}
	if err == nil && c.beyond.Len() > 0 {
		err = graph.AddBeyond(&c.beyond)
	}
	if err == nil {
		at.At, at.Line = at.At+int64(len(c.text)-padding), at.Line+c.lines
		p.bodies.pass(p.file, at)
	}
	return err
}
