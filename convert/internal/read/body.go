package read

import (
	"bytes"
	"errors"
	"io"
	"math"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/formats"
	"github.com/sdfs-big/sdfs-big/convert/internal/watch"
	"github.com/sdfs-big/sdfs-big/internal/fields"
	"github.com/sdfs-big/sdfs-big/internal/ordered"
)

// The top of a file settles how it is read, and its body is the rows after that.
// To start in the middle of a file, its top is read as always, and only the body
// jumps. So every slice of a file has the same layout, whatever the format.

// toEnd is a position beyond every body.
const toEnd = math.MaxInt64

// cursor is a place in a body.
type cursor struct {
	// At is a byte of text, a row group or a pair. 0 is the start of any body.
	At int64
	// Line is the number of the line there, and Rows sums up those before it.
	Line uint64
	Rows watch.Tally
}

func startOfBody(line uint64) cursor { return cursor{Line: line, Rows: watch.NewTally()} }

// body is the rows of one file.
type body struct {
	start cursor
	// read sends the rows from c on to the sink, and moves c along. It stops at the
	// first boundary between rows that is not before to.
	read func(c *cursor, to int64) error
	// cut returns a likely boundary so far into the body, from 0 to 1, or toEnd. It
	// is nil for a body that can only be read from its start.
	cut func(fraction float64) (int64, error)
}

// bodies is the formats.BodyReader of a reader.
type bodies struct {
	// chunks are kept from one file for the next.
	chunks  []chunk
	parsers int
	// enter, if set, decides what is read of each body.
	enter func(*formats.File, body) (watch.Tally, error)
	// passed, if set, is told of each place to which a body can jump, after the rows
	// before it have gone to the sink.
	passed func(cursor)
}

func (s *bodies) read(f *formats.File, b body) (watch.Tally, error) {
	if s.enter != nil {
		return s.enter(f, b)
	}
	err := b.read(&b.start, toEnd)
	return b.start.Rows, err
}

// canJump reports whether the offsets in a body are those in its file.
func canJump(f *formats.File) bool { return f.Whole != nil && f.DecodedFrom == "" }

func (s *bodies) pass(f *formats.File, c *cursor) {
	if s.passed != nil && canJump(f) {
		s.passed(*c)
	}
}

// Units implements formats.BodyReader.
func (s *bodies) Units(f *formats.File, units, step int64, read func(from, to int64) error) error {
	b := body{start: startOfBody(1), read: func(c *cursor, to int64) error {
		for to = min(to, units); c.At < to; s.pass(f, c) {
			next := min(c.At+step, to)
			if err := read(c.At, next); err != nil {
				return err
			}
			c.At = next
		}
		return nil
	}}
	if canJump(f) {
		b.cut = func(fraction float64) (int64, error) { return int64(math.Round(fraction * float64(units))), nil }
	}
	_, err := s.read(f, b)
	return err
}

// Rows implements formats.BodyReader.
func (s *bodies) Rows(f *formats.File, l *formats.Layout) (watch.Tally, error) {
	p := &pipeline{file: f, layout: l, bodies: s}
	p.ring = ordered.New(s.chunks, s.parsers, func(c *chunk) { c.parse(true) }, p.deliver)
	defer p.ring.Close()
	b := body{start: startOfBody(f.Text.Line()), read: p.readBetween}
	if canJump(f) {
		b.cut = p.rowStartAt
	}
	return s.read(f, b)
}

// rowStartAt guesses the start of a row. Only the reading of all rows before it can
// prove that it is not within quotes, but wrong guesses in a row cost a launch each.
func (p *pipeline) rowStartAt(fraction float64) (int64, error) {
	at, err := p.lineStartAt(fraction)
	if err != nil || at == toEnd || p.layout.NoQuotes {
		return at, err
	}
	window := make([]byte, 64<<10)
	n, err := p.file.Whole.ReadAt(window, at)
	if err != nil && !errors.Is(err, io.EOF) {
		return 0, err
	}
	return at + int64(restOfQuotedRow(window[:n], string(p.layout.Delimiter)+p.layout.DelimiterTail+" \t\r\n")), nil
}

// restOfQuotedRow returns how much of text belongs to an earlier row, if text seems to
// start within quotes, and otherwise 0. A quote with one of the separators only before it
// opens a field, and with one only after it closes a field. The first such quote decides.
func restOfQuotedRow(text []byte, separators string) int {
	separates := func(i int) bool { return i < 0 || strings.IndexByte(separators, text[i]) >= 0 }
	rest, odd, startsWithin := 0, false, false
	for i := 0; i < len(text)-1; i++ {
		if rest == 0 && odd && (text[i] == '\n' || text[i] == '\r' && text[i+1] != '\n') {
			rest = i + 1
		}
		quotes := len(text[i:]) - len(bytes.TrimLeft(text[i:], `"`))
		if quotes%2 == 1 && i+quotes < len(text) {
			if closes := separates(i + quotes); !startsWithin && closes != separates(i-1) {
				if startsWithin = closes != odd; !startsWithin {
					return 0
				}
			}
			odd = !odd
		}
		if startsWithin && rest > 0 {
			return rest
		}
		i += max(0, quotes-1)
	}
	return 0
}

// lineStartAt finds the start of a line.
func (p *pipeline) lineStartAt(fraction float64) (int64, error) {
	window, start := make([]byte, 4<<10), p.file.Text.Offset()
	for at := start + int64(fraction*float64(p.file.Whole.Size()-start)); ; at += int64(len(window) - 1) {
		n, err := p.file.Whole.ReadAt(window, at)
		// The last byte could be half of a CRLF.
		if i := bytes.IndexAny(window[:max(0, n-1)], "\r\n"); i >= 0 {
			return at + int64(i+fields.LineEndLength(window[i:n])), nil
		}
		if errors.Is(err, io.EOF) {
			return toEnd, nil
		} else if err != nil {
			return 0, err
		}
	}
}
