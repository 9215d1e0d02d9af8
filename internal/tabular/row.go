package tabular

import (
	"bytes"
	"slices"
	"strconv"

	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// Sample is the start of a text.
type Sample struct {
	// Lines holds whole lines, and Complete is set if the file ends there.
	Lines     []byte
	Complete  bool
	FirstLine uint64
}

// Row is a row of a sample, kept as evidence of a table's layout.
type Row struct {
	// Cells lacks the empty fields at the end, which Fields counts.
	Cells  []string
	Fields int
	Quoted []bool
	// Start and End are the offsets of Text in the sample.
	Text       []byte
	Start, End int
	Line       uint64
	// AfterBlank is set if a blank row stands above.
	AfterBlank bool
}

// Cell is empty beyond the row's end.
func (r Row) Cell(i int) string {
	if i < len(r.Cells) {
		return r.Cells[i]
	}
	return ""
}

// Errorf returns an error that shows the row.
func (r Row) Errorf(wording string, args ...any) error {
	return fields.ErrorAt(r.Line, r.Text, wording, args...)
}

// maxCellBytes is as much of a cell as is evidence. Megabytes would take seconds to weigh.
const maxCellBytes = 64 << 10

func (r Row) with(all []fields.Field) Row {
	r.Fields = len(all)
	for _, field := range Filled(all) {
		r.Cells, r.Quoted = append(r.Cells, string(field.Text[:min(len(field.Text), maxCellBytes)])), append(r.Quoted, field.Quoted)
	}
	return r
}

// FirstRows splits a sample from an offset. A row with a broken quote has no cells.
// It also returns the last comment above them, if that could be their header.
func (l *Layout) FirstRows(s Sample, from, most int) (rows []Row, comment Row) {
	splitter := l.Splitter()
	// The budget of cells bounds the memory that wide rows take.
	r, budget := Row{Line: s.FirstLine + uint64(fields.CountLineEnds(s.Lines[:from])), End: from}, 1<<15
	for r.End < len(s.Lines) && len(rows) < most && budget > 0 {
		kind, n, err := l.Next(&splitter, s.Lines[r.End:], true)
		r.Text, r.Start, r.End = s.Lines[r.End:r.End+n], r.End, r.End+n
		switch cells := len(Filled(splitter.Fields)); {
		case kind != DataRow && len(rows) == 0:
			comment = r
		case kind != DataRow:
		case err != nil:
			rows, r.AfterBlank = append(rows, r), false
		case cells == 0:
			r.AfterBlank = true
		default:
			rows, r.AfterBlank, budget = append(rows, r.with(splitter.Fields)), false, budget-cells
		}
		r.Line += uint64(splitter.Lines)
	}
	for _, splitter.Dialect = range []fields.Dialect{l.Dialect, {Delimiter: fields.Blank}} {
		if _, err := splitter.Split(bytes.TrimLeft(comment.Text, fields.BOM+"#% \t"), true); err == nil && len(Filled(splitter.Fields)) == UsualWidth(rows) {
			return rows, comment.with(splitter.Fields)
		}
	}
	return rows, Row{}
}

// UsualWidth returns the most common number of cells, the later on a tie, since titles come first.
func UsualWidth(rows []Row) (width int) {
	counts := map[int]int{}
	for _, r := range rows {
		n := len(r.Cells)
		if counts[n]++; counts[n] >= counts[width] && (n >= 2 || counts[n] > counts[width]) || width < 2 && n >= 2 {
			width = n
		}
	}
	return width
}

// All reports whether every row passes the test.
func All(rows []Row, holds func(Row) bool) bool {
	return !slices.ContainsFunc(rows, func(r Row) bool { return !holds(r) })
}

// CountsRows reports whether the first column counts from first.
func CountsRows(rows []Row, first int) bool {
	return All(rows, func(r Row) bool { first++; return r.Cell(0) == strconv.Itoa(first-1) })
}

// RowNames reports whether the rows have one field more than their header. That may be
// an unnamed last column, or a name for each row, which R marks by quotes, and pandas by a space:
//
//	"V1" "V2"     V1 V2
//	"1" 5 6      0 5 6
func RowNames(header Row, body []Row) (couldHave, areMarked bool) {
	couldHave = len(header.Cells) >= 2 && len(body) > 0 && All(body, func(r Row) bool { return r.Fields == header.Fields+1 })
	return couldHave, couldHave && (header.Quoted[0] && body[0].Quoted[0] || header.Text[0] == ' ' && body[0].Text[0] == '0' && CountsRows(body, 0))
}
