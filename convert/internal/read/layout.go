package read

import (
	"bytes"
	"errors"
	"math"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// idRule says what the ids of a file may be.
type idRule uint8

const (
	// onlyIntegers makes any other id a bad line.
	onlyIntegers idRule = iota
	// integersSoFar reads 7.0 as 7, and holds only if no label turns up.
	integersSoFar
	// asWritten keeps every id as it is spelled.
	asWritten
)

// layout describes the rows of any format that has one edge on a line.
type layout struct {
	delimiter byte
	noQuotes  bool
	columns   [2]int
	// width is the fields of a row, or 0 if rows with labels may have any number.
	width int
	// header is skipped where it is repeated, as after cat of several parts.
	header []string

	// comments holds the bytes that start a comment. Unless sureComments is set,
	// such a line may instead be a row, and is one if markedLabels is set.
	comments                   string
	sureComments, markedLabels bool
	// edgeTags holds the letters that start an edge in DIMACS. Lines that start
	// with a word in otherTags, or with any other if so set, are passed over.
	edgeTags    string
	otherTags   []string
	anyOtherTag bool

	ids idRule
	// trustRounded takes 1.23457E+11 and 1.000 at face value.
	trustRounded bool
	// anyBytes allows labels that are not UTF-8. transcoded means that U+FFFD
	// stands for bytes that could not be converted.
	anyBytes, transcoded bool
	// first and last bound the integer ids in each column.
	first uint64
	last  [2]uint64
	// needsValue requires a third field, which shows that a line is whole.
	needsValue bool
	// trustLabels gives no warning of labels such as NA.
	trustLabels bool
	limits      []columns.Limit
	weight      weightRole

	spaces            [2]string
	mirrored, declare bool
	direction         record.Direction
	// measure asks for the extremes and the skew of the edges.
	measure bool
}

// integerLayout returns the layout of whitespace-separated integer pairs.
func integerLayout(comments string) *layout {
	return &layout{
		delimiter: fields.Blank, noQuotes: true, columns: [2]int{0, 1}, comments: comments, sureComments: true,
		last: [2]uint64{math.MaxUint64, math.MaxUint64},
	}
}

func (l *layout) splitter() fields.Splitter {
	return fields.Splitter{Delimiter: l.delimiter, NoQuotes: l.noQuotes}
}

// rowKind is what a row is, as far as its first byte tells.
type rowKind uint8

const (
	dataRow rowKind = iota
	commentRow
	// markedRow starts like a comment, but has the fields of an edge: #go,#rust.
	markedRow
)

// next splits the first row of text into s, and returns its length. The fields
// of a comment are unspecified.
func (l *layout) next(s *fields.Splitter, text []byte, final bool) (rowKind, int, error) {
	start := 0
	if text[0] == fields.BOM[0] && bytes.HasPrefix(text, []byte(fields.BOM)) {
		start = len(fields.BOM)
	}
	i := start
	for i < len(text) && (text[i] == ' ' || text[i] == '\t' && l.delimiter != '\t') {
		i++
	}
	if l.startsComment(text[i:]) {
		if !final && fields.WholeLines(text) == 0 {
			return commentRow, 0, fields.ErrIncomplete
		}
		line, rest := fields.CutLine(text[i:])
		if kind := l.markedKind(s, line); kind != dataRow {
			s.Lines = 1
			return kind, len(text) - len(rest), nil
		}
	}
	n, err := s.Split(text[start:], final)
	return dataRow, start + n, err
}

func (l *layout) startsComment(text []byte) bool {
	return startsWithAny(text, l.comments) || !l.sureComments && len(text) > 2 && text[0] == '/' && string(text[:3]) == "// "
}

// isPlainComment reports whether a line that starts like a comment can be
// nothing else, since no label is attached to the mark.
func isPlainComment(line []byte) bool {
	return len(line) == 1 || line[1] == ' ' || line[1] == line[0]
}

func (l *layout) markedKind(s *fields.Splitter, line []byte) rowKind {
	if l.sureComments || isPlainComment(line) || l.delimiter == fields.Blank && line[1] == '\t' {
		return commentRow
	}
	_, err := s.Split(line, true)
	if l.markedLabels || err == nil && len(s.Fields[0].Text) > 1 && fields.IsMissing(string(s.Fields[0].Text)) { // such as #N/A
		return dataRow
	}
	if err != nil || !l.fits(filled(s.Fields)) {
		return commentRow
	}
	return markedRow
}

// filled drops the empty fields at the end of a row.
func filled(row []fields.Field) []fields.Field {
	for len(row) > 0 && len(row[len(row)-1].Text) == 0 {
		row = row[:len(row)-1]
	}
	return row
}

// fits reports whether a row has the ids, and no sign of a label that holds the
// delimiter. Beyond the width it may have a weight, a comment or NetworkX's {...}.
func (l *layout) fits(row []fields.Field) bool {
	if len(row) <= max(l.columns[0], l.columns[1]) {
		return false
	}
	if l.width == 0 || len(row) <= l.width {
		return true
	}
	extra := row[l.width].Text
	return l.columns == [2]int{0, 1} && (l.header == nil || l.delimiter == fields.Blank) && fields.IsNumber(string(extra)) && (l.width == 2 || fields.IsNumber(string(row[2].Text))) ||
		l.delimiter == fields.Blank && (startsWithAny(extra, "#%") || startsWithAny(row[min(2, l.width)].Text, "{"))
}

// wholeRows returns the length of the rows of text that are known to be complete.
// Only rows with a quote need splitting, to see whether they span lines.
func (l *layout) wholeRows(s *fields.Splitter, text []byte) int {
	whole := fields.WholeLines(text)
	for at := 0; at < whole && !l.noQuotes; {
		quote := bytes.IndexByte(text[at:whole], '"')
		if quote < 0 {
			break
		}
		at += fields.WholeLines(text[at : at+quote+1])
		_, n, err := l.next(s, text[at:], false)
		if errors.Is(err, fields.ErrIncomplete) {
			return at
		}
		at += n
	}
	return whole
}
