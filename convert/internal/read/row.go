package read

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

// firstRows splits the start of a sample. It also returns the last comment above
// the first row. A row with a broken quote has no cells.
func (l *layout) firstRows(s sample, most int) (rows []row, comment row) {
	splitter := l.splitter()
	// The budget of cells bounds the memory that wide rows take.
	r, budget := row{line: s.firstLine}, 1<<15
	for r.end < len(s.lines) && len(rows) < most && budget > 0 {
		kind, n, err := l.next(&splitter, s.lines[r.end:], true)
		r.start, r.end = r.end, r.end+n
		r.text = s.lines[r.start:r.end]
		cells := filled(splitter.Fields)
		switch {
		case kind != dataRow:
			if len(rows) == 0 {
				comment = r
			}
		case err != nil:
			rows = append(rows, r)
			r.afterBlank = false
		case len(cells) == 0:
			r.afterBlank = true
		default:
			rows = append(rows, r.with(splitter.Fields, l.delimiter))
			r.afterBlank = false
			budget -= len(cells)
		}
		r.line += uint64(splitter.Lines)
	}
	return rows, comment
}

func (r row) with(all []fields.Field, delimiter byte) row {
	r.fields = len(all)
	for _, field := range filled(all) {
		r.cells = append(r.cells, string(field.Text))
		r.quoted = append(r.quoted, field.Quoted)
	}
	_, rest, _ := bytes.Cut(r.text, []byte{delimiter})
	r.spacedDelimiter = startsWithAny(rest, " ")
	return r
}

// uncommented splits a comment as if it were a header of the given width.
func (l *layout) uncommented(comment row, width int) row {
	content := bytes.TrimLeft(comment.text, "\xef\xbb\xbf#% \t")
	for _, delimiter := range []byte{l.delimiter, fields.Blank} {
		splitter := fields.Splitter{Delimiter: delimiter}
		if _, err := splitter.Split(content, true); err == nil && len(filled(splitter.Fields)) == width {
			return comment.with(splitter.Fields, delimiter)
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
