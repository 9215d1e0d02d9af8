package table

import (
	"bytes"
	"context"
	"errors"
	"io"
	"slices"

	"github.com/klauspost/compress/gzip"
)

const (
	// textRows is the size of a batch.
	textRows = 1 << 14
	// textBytes is where a batch of long labels is written out early.
	textBytes = 1 << 20
	// sliceRows are formatted together, within the first-level cache.
	sliceRows = 256
)

func writeText(ctx context.Context, w io.Writer, t Table, opt Options) (err error) {
	// Each batch becomes a gzip member of its own, so the workers compress too.
	if opt.Style.Compression != Gzip {
		var stream io.WriteCloser
		if stream, err = opt.Compressor(w); err != nil {
			return err
		}
		defer func() {
			if closeErr := stream.Close(); err == nil {
				err = closeErr
			}
		}()
		w = stream
	}
	if err := newTextEncoder(w, t.Columns, opt).writeHeader(); err != nil {
		return err
	}
	size := t.rowsWithin(textBytes, textRows, opt.IDs)
	return t.encode(ctx, size, opt, func() encoder { return newTextEncoder(w, t.Columns, opt) })
}

type textEncoder struct {
	Options
	w         io.Writer
	columns   []Column
	isText    []bool // by column
	separator byte
	// values holds a slice of rows by column: numbers, or where labels end.
	values [][sliceRows]uint64
	labels [][]byte
	text   []byte
	gzip   *gzip.Writer
	member bytes.Buffer
}

func newTextEncoder(w io.Writer, columns []Column, opt Options) *textEncoder {
	e := &textEncoder{Options: opt, w: w, columns: columns, separator: '\t'}
	e.values, e.labels = make([][sliceRows]uint64, len(columns)), make([][]byte, len(columns))
	for _, column := range columns {
		e.isText = append(e.isText, column.isText(opt.IDs))
	}
	if opt.Style.Format == CSV {
		e.separator = ','
	}
	return e
}

// writeHeader writes even with NoHeader: a gzip file needs at least one member.
func (e *textEncoder) writeHeader() error {
	if !e.NoHeader {
		for _, column := range e.columns {
			e.text = append(append(e.text, column.Name...), e.separator)
		}
		e.text[len(e.text)-1] = '\n'
	}
	if err := e.compress(); err != nil {
		return err
	}
	return e.write()
}

func (e *textEncoder) encode(columns [][]uint32, first int) (end int, err error) {
	total := len(columns[0])
	for e.text = e.text[:0]; first < total && len(e.text) < textBytes; first += sliceRows {
		rows := min(sliceRows, total-first)
		for c, cells := range columns {
			e.labels[c] = e.columns[c].gather(e.values[c][:], e.labels[c][:0], cells[first:first+rows], e.IDs)
		}
		if slices.Contains(e.isText, true) {
			e.appendLabelled(rows)
		} else {
			e.appendNumbers(rows)
		}
	}
	return min(first, total), e.compress()
}

func (e *textEncoder) appendNumbers(rows int) {
	end := len(e.text)
	text := slices.Grow(e.text, rows*len(e.values)*decimalRoom)
	text = text[:cap(text)]
	values, separator := e.values, e.separator
	for i := range rows {
		for c := range values {
			field := text[end:][:decimalRoom]
			var length int
			if x := values[c][i%sliceRows]; x < eightDigits {
				length = putShort(field, uint32(x))
			} else {
				length = putDecimal(field, x)
			}
			field[length] = separator
			end += length + 1
		}
		text[end-1] = '\n'
	}
	e.text = text[:end]
}

func (e *textEncoder) appendLabelled(rows int) {
	text := e.text
	for i := range rows {
		for c, isText := range e.isText {
			if x := e.values[c][i]; isText {
				var start uint64
				if i > 0 {
					start = e.values[c][i-1]
				}
				text = appendLabel(text, e.labels[c][start:x], e.Style.Format)
			} else {
				text = slices.Grow(text, decimalRoom)
				text = text[:len(text)+putDecimal(text[len(text):cap(text)], x)]
			}
			text = append(text, e.separator)
		}
		text[len(text)-1] = '\n'
	}
	e.text = text
}

func (e *textEncoder) write() error {
	out := e.text
	if e.Style.Compression == Gzip {
		out = e.member.Bytes()
	}
	_, err := e.w.Write(out)
	return err
}

// compress makes a gzip member of the text, if the style asks for that.
func (e *textEncoder) compress() (err error) {
	if e.Style.Compression != Gzip {
		return nil
	}
	e.member.Reset()
	if e.gzip != nil {
		e.gzip.Reset(&e.member)
	} else if e.gzip, err = gzip.NewWriterLevel(&e.member, gzip.BestSpeed); err != nil {
		return err
	}
	_, err = e.gzip.Write(e.text)
	return errors.Join(err, e.gzip.Close())
}
