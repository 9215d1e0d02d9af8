package read

import (
	"bytes"
	"errors"
	"io"
	"math"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/formats/rawpairs"
	"github.com/sdfs-big/sdfs-big/internal/fields"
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
	Rows tally
}

func startOfBody(line uint64) cursor {
	return cursor{Line: line, Rows: tally{smallest: math.MaxUint64}}
}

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

// readBody reads all of a body, unless the reader has other plans for it.
func (f *file) readBody(b body) (tally, error) {
	if f.enter != nil {
		return f.enter(f, b)
	}
	err := b.read(&b.start, toEnd)
	return b.start.Rows, err
}

// readUnits reads a body that is so many units, such as row groups, any range of
// which read can send alone. It asks for step of them at a time.
func (f *file) readUnits(units, step int64, read func(from, to int64) error) error {
	b := body{start: startOfBody(1), read: func(c *cursor, to int64) error {
		for to = min(to, units); c.At < to; {
			next := min(c.At+step, to)
			if err := read(c.At, next); err != nil {
				return err
			}
			c.At = next
			f.pass(c)
		}
		return nil
	}}
	if f.regular != nil {
		b.cut = func(fraction float64) (int64, error) { return int64(math.Round(fraction * float64(units))), nil }
	}
	_, err := f.readBody(b)
	return err
}

// readRawPairs reads pairs of ids of so many bytes.
func (f *file) readRawPairs(content io.Reader, idBytes int) error {
	const step = 1 << 22
	pairBytes := int64(2 * idBytes)
	if f.regular != nil {
		if info, err := f.regular.Stat(); err == nil && info.Size()%pairBytes == 0 {
			return f.readUnits(info.Size()/pairBytes, step, func(from, to int64) error {
				part := io.NewSectionReader(countingReaderAt{f.regular, &f.done}, from*pairBytes, (to-from)*pairBytes)
				err := rawpairs.Read(f.ctx, part, idBytes, f.sink)
				if read, _ := part.Seek(0, io.SeekCurrent); err == nil && read < part.Size() {
					return errors.New("the file shrank while it was read")
				}
				return err
			})
		}
	}
	return rawpairs.Read(f.ctx, content, idBytes, f.sink)
}

// isPlain reports whether the offsets in a file's text are those in the file.
func (f *file) isPlain() bool { return f.regular != nil && f.encoding == "" }

// body returns the rest of the file's text as a body.
func (p *pipeline) body() body {
	b := body{start: startOfBody(p.text.line), read: p.readBetween}
	if p.isPlain() {
		b.cut = p.rowStartAt
		var top [len(fields.BOM)]byte
		if _, err := p.regular.ReadAt(top[:], 0); err == nil && string(top[:]) == fields.BOM {
			p.text.taken += int64(len(top))
		}
	}
	return b
}

func (p *pipeline) readBetween(c *cursor, to int64) error {
	if c.At > 0 {
		rest := countingReader{p.ctx, io.NewSectionReader(p.regular, c.At, toEnd-c.At), &p.done}
		p.text.r, p.text.taken, p.text.unread, p.text.ended = rest, c.At, nil, false
	}
	c.At, p.text.line = p.text.offset(), c.Line
	p.cursor, p.end = c, to
	return p.run()
}

// rowStartAt guesses the start of a row. Only the reading of all rows before it can
// prove that it is not within quotes, but wrong guesses in a row cost a launch each.
func (p *pipeline) rowStartAt(fraction float64) (int64, error) {
	at, err := p.lineStartAt(fraction)
	if err != nil || at == toEnd || p.layout.NoQuotes {
		return at, err
	}
	window := make([]byte, 64<<10)
	n, err := p.regular.ReadAt(window, at)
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
	info, err := p.regular.Stat()
	if err != nil {
		return 0, err
	}
	window, start := make([]byte, 4<<10), p.text.offset()
	for at := start + int64(fraction*float64(info.Size()-start)); ; at += int64(len(window) - 1) {
		n, err := p.regular.ReadAt(window, at)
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
