package sniff

import (
	"bytes"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// row is a row of a sample, kept as evidence of a table's layout.
type row struct {
	// cells lacks the empty fields at the end, which fields counts.
	cells  []string
	fields int
	quoted []bool
	// start and end are offsets in the sample.
	start, end int
	line       uint64
	text       []byte
	// afterBlank is set if a blank row stands above, and spacedDelimiter if a
	// space follows the first delimiter.
	afterBlank, spacedDelimiter bool
}

func (r row) cell(i int) string {
	if i < len(r.cells) {
		return r.cells[i]
	}
	return ""
}

func (r row) errorf(format string, args ...any) error {
	return fields.ErrorAt(r.line, r.text, format, args...)
}

// firstRows splits a sample from an offset. It also returns the last comment above
// the first row. A row with a broken quote has no cells.
func (l *Layout) firstRows(s Sample, from, most int) (rows []row, comment row) {
	splitter := l.Splitter()
	// The budget of cells bounds the memory that wide rows take.
	r, budget := row{line: s.FirstLine + uint64(fields.CountLineEnds(s.Lines[:from])), end: from}, 1<<15
	for r.end < len(s.Lines) && len(rows) < most && budget > 0 {
		kind, n, err := l.Next(&splitter, s.Lines[r.end:], true)
		r.start, r.end = r.end, r.end+n
		r.text = s.Lines[r.start:r.end]
		cells := Filled(splitter.Fields)
		switch {
		case kind != DataRow:
			if len(rows) == 0 {
				comment = r
			}
		case err != nil:
			rows = append(rows, r)
			r.afterBlank = false
		case len(cells) == 0:
			r.afterBlank = true
		default:
			rows = append(rows, r.with(splitter.Fields, l.Delimiter))
			r.afterBlank = false
			budget -= len(cells)
		}
		r.line += uint64(splitter.Lines)
	}
	return rows, comment
}

func (r row) with(all []fields.Field, delimiter byte) row {
	r.fields = len(all)
	for _, field := range Filled(all) {
		r.cells = append(r.cells, string(field.Text))
		r.quoted = append(r.quoted, field.Quoted)
	}
	_, rest, _ := bytes.Cut(r.text, []byte{delimiter})
	r.spacedDelimiter = fields.StartsWithAny(rest, " ")
	return r
}

// uncommented splits a comment as if it were a header of the given width.
func (l *Layout) uncommented(comment row, width int) row {
	content := bytes.TrimLeft(comment.text, "\xef\xbb\xbf#% \t")
	for _, splitter := range []fields.Splitter{{Delimiter: l.Delimiter, DelimiterTail: l.DelimiterTail}, {Delimiter: fields.Blank}} {
		if _, err := splitter.Split(content, true); err == nil && len(Filled(splitter.Fields)) == width {
			return comment.with(splitter.Fields, splitter.Delimiter)
		}
	}
	return row{}
}

// usualWidth returns the most common number of cells, the later on a tie, since
// titles come first.
func usualWidth(rows []row) int {
	counts := map[int]int{}
	width := 0
	for _, r := range rows {
		n := len(r.cells)
		if counts[n]++; counts[n] >= counts[width] && (n >= 2 || counts[n] > counts[width]) || width < 2 && n >= 2 {
			width = n
		}
	}
	return width
}

// allCells reports whether a column has values, and they all pass the test.
func allCells(rows []row, column int, holds func(string) bool) bool {
	found := false
	for _, r := range rows {
		if cell := r.cell(column); !fields.IsMissing(cell) {
			if found = holds(cell); !found {
				return false
			}
		}
	}
	return found
}

func anyCell(rows []row, columns [2]int, holds func(string) bool) bool {
	return slices.ContainsFunc(rows, func(r row) bool { return holds(r.cell(columns[0])) || holds(r.cell(columns[1])) })
}

// stem drops the digits of a label, so that n17 and n4 are seen to be alike.
func stem(label string) string {
	return strings.Map(func(r rune) rune {
		if r >= '0' && r <= '9' {
			return -1
		}
		return r
	}, label)
}
