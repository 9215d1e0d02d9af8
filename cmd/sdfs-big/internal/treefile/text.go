package treefile

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/internal/fields"
	"github.com/sdfs-big/sdfs-big/internal/ordered"
	"github.com/sdfs-big/sdfs-big/internal/tabular"
	"github.com/sdfs-big/sdfs-big/internal/unpack"
)

const (
	maxParsers = 4
	// maxRowBytes holds two of the longest labels with every byte escaped.
	maxRowBytes = 8*binfmt.MaxLabel + 1<<10
)

// chunkBytes is how much text a parser takes at a time. Tests lower it.
var chunkBytes = 1 << 18

// readText hands chunks of whole rows to parsers, and adds their batches in order.
func readText(ctx context.Context, r io.Reader, t *tree, threads int) error {
	in := &window{r: unpack.Ahead(ctx, r), text: make([]byte, 0, chunkBytes)}
	l, err := in.skipToRows(t)
	if err != nil {
		return err
	}
	t.needsAllRows, t.isUnnamed = l.isOwn, !l.isNamed
	parsers := make([]parser, 2*threads)
	for i := range parsers {
		parsers[i] = l.newParser()
	}
	ring := ordered.New(parsers, threads, (*parser).parse, func(p *parser) error { return t.add(&p.batch) })
	defer ring.Close()
	for used := l.start; ; {
		if err := in.slide(used); err != nil {
			// A fault in the rows above comes first, and their lines must be counted.
			earlier := ring.Drain()
			return cmp.Or(earlier, t.errorAt(0, err))
		}
		if len(in.text) == 0 {
			break
		}
		if used, err = in.dealRows(ring); err != nil {
			return err
		}
	}
	if err := ring.Drain(); err != nil {
		return err
	}
	if len(l.doubtful) > 0 && t.parent[l.doubtful[0].vertex] == unlisted {
		return t.add(&batch{rows: l.doubtful})
	}
	return nil
}

// window is the text that has been read and not yet parsed.
type window struct {
	r     io.Reader
	text  []byte
	final bool
}

// slide drops the bytes that were used and reads on. If none were, it grows.
func (w *window) slide(used int) error {
	w.text = w.text[:copy(w.text, w.text[used:])]
	if w.final {
		return nil
	}
	if len(w.text) == cap(w.text) {
		if len(w.text) > maxRowBytes {
			return errors.New("the row has no end: is a quote left open?")
		}
		w.text = slices.Grow(w.text, len(w.text))
	}
	n, err := unpack.Fill(w.r, w.text[len(w.text):cap(w.text)])
	w.text = w.text[:len(w.text)+n]
	if w.final = errors.Is(err, io.EOF); w.final {
		return nil
	}
	return err
}

// skipToRows reads enough to settle the layout, whose start it leaves unused.
func (w *window) skipToRows(t *tree) (layout, error) {
	for {
		if err := w.slide(0); err != nil {
			return layout{}, err
		}
		text := w.text
		if !w.final {
			text = text[:fields.WholeLines(text)]
		}
		if !w.final && len(text) < minDetectBytes {
			continue
		}
		l, err := detect(text, t.ids)
		if err != nil || w.final || l.start < len(text) {
			t.passed = uint64(fields.CountLineEnds(text[:l.start]))
			return l, err
		}
	}
}

// minDetectBytes is the least text that a layout is judged by.
const minDetectBytes = 1 << 12

// dealRows starts a parser on the whole rows of the window, and returns their length.
func (w *window) dealRows(ring *ordered.Ring[parser]) (int, error) {
	p, err := ring.Next()
	if err != nil {
		return 0, err
	}
	rows := w.text
	if !w.final {
		rows = rows[:p.WholeRows(&p.splitter, rows)]
	}
	if len(rows) > chunkBytes {
		// The window has grown for a long row. A copy in every parser would take too much.
		p.text = rows
		ring.Start()
		return len(rows), ring.Drain()
	}
	p.storage = append(p.storage[:0], rows...)
	p.text = p.storage
	ring.Start()
	return len(rows), nil
}

type parser struct {
	layout
	batch
	splitter fields.Splitter
	// text is the rows to parse, which usually lie in storage.
	text, storage []byte
}

func (l *layout) newParser() parser {
	return parser{layout: *l, batch: l.newBatch(), splitter: l.Splitter()}
}

func (p *parser) parse() {
	text := p.text
	plain := p.batch.ids.Numeric() && !p.dot && p.IsPlain() && p.Columns == [2]int{0, 1} && bytes.IndexByte(text, '"') < 0
	for len(text) > 0 && p.err == nil {
		if plain {
			if text = p.parsePlain(text); len(text) == 0 {
				break
			}
		}
		text = text[p.parseRow(text):]
	}
	p.resolve()
}

// parseRow takes a row of any kind and returns its length.
func (p *parser) parseRow(text []byte) (length int) {
	lines := 1
	switch {
	case p.dot:
		line, rest := fields.CutLine(text)
		if vertex, parent, ok := parseDOT(line); ok {
			p.addText(vertex, parent)
		}
		length = len(text) - len(rest)
	default:
		length, lines = p.parseCells(text)
	}
	if p.err == nil {
		p.place += lines
	}
	return length
}

func (p *parser) parseCells(text []byte) (length, lines int) {
	kind, length, err := p.Next(&p.splitter, text, true)
	if text, lines = text[:length], p.splitter.Lines; kind != tabular.DataRow || err == nil && len(p.splitter.Fields) == 1 {
		// An id may start like a comment, and spaces may stand for the tab between integers.
		if p.Delimiter == '\t' && p.batch.ids.Numeric() && bytes.IndexByte(text, '\t') < 0 {
			p.splitter.Delimiter = fields.Blank
		}
		_, err = p.splitter.Split(text, true)
		p.splitter.Delimiter = p.Delimiter
	}
	cells := p.splitter.Fields
	switch isWhole := err == nil && len(cells) > max(p.Columns[0], p.Columns[1]); {
	case (kind != tabular.DataRow || isRemark(text)) && (!isWhole || p.rowOf(string(cells[p.Columns[0]].Text), string(cells[p.Columns[1]].Text)) == nil):
	case isWhole:
		p.addText(cells[p.Columns[0]].Text, cells[p.Columns[1]].Text)
	case err != nil:
		p.err = err
	default:
		line, _ := fields.CutLine(text)
		if p.err = fmt.Errorf("expected a vertex and its parent, found %.200q", line); fields.IsNumber(string(line)) && len(cells) == 1 {
			p.err = fmt.Errorf("%w (an array of parents needs a column of vertices before it)", p.err)
		}
	}
	return length, lines
}

// parsePlain takes the rows that start with two plain integers, and returns the
// text from the first that does not.
func (p *parser) parsePlain(text []byte) []byte {
	for len(text) > 2*(fields.ReadAhead+1) {
		vertex, i := fields.DigitsAt(text, 0)
		if i == 0 || text[i] != p.Delimiter {
			return text
		}
		parent, length := fields.DigitsAt(text, i+1)
		if i += 1 + length; length == 0 || text[i] != p.Delimiter && !fields.IsLineEnd(text[i]) {
			return text
		}
		for i < len(text) && (text[i] > '\r' || !fields.IsLineEnd(text[i])) {
			i++
		}
		p.rows = append(p.rows, row{vertex, parent, p.place})
		p.place++
		text = text[i+fields.LineEndLength(text[i:]):]
	}
	return text
}
