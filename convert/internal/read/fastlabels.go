package read

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"unicode/utf8"

	"github.com/sdfs-big/sdfs-big/convert/internal/formats"
	"github.com/sdfs-big/sdfs-big/convert/internal/watch"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// This is the fast path of fast.go for labels. What the careful path asks of each
// label's characters is asked once of the whole chunk.

// hasFastLabels reports whether a row with nothing odd in it is just two labels.
func (c *chunk) hasFastLabels() bool {
	if c.IDs != formats.AsWritten || !c.IsPlain() || c.readsValues() || len(c.text) > chunkBytes+padding {
		return false
	}
	holds := func(s string) bool { return bytes.Contains(c.text, []byte(s)) }
	return (c.file.AnyBytes || utf8.Valid(c.text)) && !holds("\u00a0") && !holds(fields.BOM) && !holds(string(utf8.RuneError))
}

// fastLabels adds an edge for each plain line from c.text[at:], and returns where the
// first other line starts.
func (c *chunk) fastLabels(at int) int {
	var kept [16]fields.Field
	var mayStartComment [256]bool
	for _, first := range []byte(c.Comments + "/") {
		mayStartComment[first] = true
	}
	for !mayStartComment[c.text[at]] {
		row, next := c.plainRow(kept[:0], at)
		if len(row) <= max(c.Columns[0], c.Columns[1]) || c.Width > 0 && len(row) > c.Width && !c.Fits(row) {
			return at
		}
		from, to := row[c.Columns[0]].Text, row[c.Columns[1]].Text
		if !isUsual(from) && isSuspect(from) || !isUsual(to) && isSuspect(to) || fields.IsDigit(from[0]) && areIntegers(from, to) ||
			c.Header != nil && c.isHeader(row) || c.isTotal(row) {
			return at
		}
		c.batch.AddLabels(from, to)
		at, c.lines = next, c.lines+1
	}
	return at
}

// isUsual reports whether a label is like P12, and so beyond suspicion.
func isUsual(label []byte) bool {
	return len(label) > 0 && label[0]|0x20-'a' < 26 && fields.IsDigit(label[len(label)-1])
}

func isSuspect(label []byte) bool {
	_, is := watch.Suspicion(label)
	return is
}

func areIntegers(from, to []byte) bool {
	_, howFrom := fields.ParseID(from)
	_, howTo := fields.ParseID(to)
	return howFrom == fields.Plain && howTo == fields.Plain
}

// plainRow appends the fields of the line at c.text[i:], and returns where the next one
// starts. It returns no fields unless they are few, and need no trimming or unescaping.
func (c *chunk) plainRow(row []fields.Field, i int) (_ []fields.Field, next int) {
	text, delimiter := c.text, c.Delimiter
	for len(row) < cap(row) {
		isQuoted := text[i] == '"' && !c.NoQuotes
		if isQuoted {
			i++
		}
		start := i
		for i = nextSign(text, i, delimiter); text[i] == '!' && delimiter != '!' || text[i] == ' ' && delimiter != fields.Blank || isQuoted && text[i] == delimiter; {
			i = nextSign(text, i+1, delimiter)
		}
		if i > start && (text[start] == ' ' || text[i-1] == ' ') || i == start && delimiter == fields.Blank || isQuoted && text[i] != '"' {
			break
		}
		row = append(row, fields.Field{Text: text[start:i], Quoted: isQuoted})
		if isQuoted {
			i++
		}
		switch sign := text[i]; {
		case sign == '\n':
			return row, i + 1
		case sign == '\r':
			return row, i + fields.LineEndLength(text[i:])
		case sign != delimiter && (sign != '\t' || delimiter != fields.Blank):
			return nil, 0
		}
		i++
	}
	return nil, 0
}

// nextSign returns the position of the first delimiter, or byte up to the double
// quote, from text[i] on. The padding has one.
func nextSign(text []byte, i int, delimiter byte) int {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	for ; ; i += 8 {
		word := binary.LittleEndian.Uint64(text[i : i+8])
		other := word ^ uint64(delimiter)*ones
		if found := ((word-('"'+1)*ones)&^word | (other-ones)&^other) & highs; found != 0 {
			return i + bits.TrailingZeros64(found)>>3
		}
	}
}
