// Package tabular cuts the text of a table into rows and fields, and finds its
// delimiter and its row names. Tables of edges and of trees are both read by it.
package tabular

import (
	"bytes"
	"slices"

	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// Layout says how rows are split, and which of their fields are the ids.
type Layout struct {
	fields.Dialect
	// Tuples is set for rows such as (1, 2).
	Tuples bool
	// KeepsBOM leaves a byte-order mark to the id that it starts. Otherwise it is a trace of cat.
	KeepsBOM bool
	// Constants are put in front of the fields of each row.
	Constants []fields.Field

	Columns [2]int
	// Width is the fields of a row, or 0 if rows with labels may have any number.
	Width int
	// Header is skipped where it is repeated, as after cat of several parts.
	Header []string

	// Comments holds the bytes that start a comment. Unless SureComments is set,
	// such a line may instead be a row, and is one if MarkedLabels is set.
	Comments                   string
	SureComments, MarkedLabels bool
}

// Splitter returns what Next needs.
func (l *Layout) Splitter() fields.Splitter { return fields.Splitter{Dialect: l.Dialect} }

// IsPlain reports whether a row is just its fields, with one byte between them.
func (l *Layout) IsPlain() bool { return l.DelimiterTail == "" && !l.Tuples && l.Constants == nil }

// RowKind is what a row is, as far as its first byte tells.
type RowKind uint8

// The kinds of row.
const (
	DataRow RowKind = iota
	CommentRow
	// MarkedRow starts like a comment, but has the fields of an edge: #go,#rust.
	MarkedRow
)

// Next splits the first row of text into s, and returns its length. The fields
// of a comment are unspecified.
func (l *Layout) Next(s *fields.Splitter, text []byte, final bool) (kind RowKind, length int, err error) {
	start := 0
	if text[0] == fields.BOM[0] && !l.KeepsBOM && bytes.HasPrefix(text, []byte(fields.BOM)) {
		start = len(fields.BOM)
	}
	i := start
	for i < len(text) && (text[i] == ' ' || text[i] == '\t' && l.Delimiter != '\t') {
		i++
	}
	// A comment or a tuple is one line, whatever quotes it holds.
	if isMarked := l.startsComment(text[i:]); isMarked || l.Tuples {
		if !final && fields.WholeLines(text) == 0 {
			return CommentRow, 0, fields.ErrIncomplete
		}
		line, rest := fields.CutLine(text[i:])
		if isMarked {
			kind = l.markedKind(s, line)
		} else {
			s.Fields, err = splitTuple(s.Fields[:0], line, nil)
		}
		s.Lines, length = 1, len(text)-len(rest)
	}
	if kind == DataRow && !l.Tuples {
		length, err = s.Split(text[start:], final)
		length += start
	}
	if l.Constants != nil && kind == DataRow && err == nil && len(Filled(s.Fields)) > 0 {
		s.Fields = slices.Insert(s.Fields, 0, l.Constants...)
	}
	return kind, length, err
}

func (l *Layout) startsComment(text []byte) bool {
	return fields.StartsWithAny(text, l.Comments) || !l.SureComments && len(text) > 2 && text[0] == '/' && string(text[:3]) == "// "
}

// IsPlainComment reports whether a line that starts like a comment can be
// nothing else, since no label is attached to the mark.
func IsPlainComment(line []byte) bool { return len(line) == 1 || line[1] == ' ' || line[1] == line[0] }

func (l *Layout) markedKind(s *fields.Splitter, line []byte) RowKind {
	if l.SureComments || l.Tuples || IsPlainComment(line) || l.Delimiter == fields.Blank && line[1] == '\t' {
		return CommentRow
	}
	_, err := s.Split(line, true)
	if l.MarkedLabels || err == nil && len(s.Fields[0].Text) > 1 && fields.IsMissing(string(s.Fields[0].Text)) { // such as #N/A
		return DataRow
	}
	if err != nil || !l.Fits(Filled(s.Fields)) {
		return CommentRow
	}
	return MarkedRow
}

// Filled drops the empty fields at the end of a row.
func Filled(row []fields.Field) []fields.Field {
	for len(row) > 0 && len(row[len(row)-1].Text) == 0 {
		row = row[:len(row)-1]
	}
	return row
}

// Fits reports whether a row has the ids, and no sign of a label that holds the
// delimiter. Beyond the width it may have a weight, a comment or NetworkX's {...}.
func (l *Layout) Fits(row []fields.Field) bool {
	if len(row) <= max(l.Columns[0], l.Columns[1]) {
		return false
	}
	if l.Width == 0 || len(row) <= l.Width {
		return true
	}
	extra := row[l.Width].Text
	return l.Columns == [2]int{0, 1} && (l.Header == nil || l.Delimiter == fields.Blank) && fields.IsNumber(string(extra)) && (l.Width == 2 || fields.IsNumber(string(row[2].Text))) ||
		l.Delimiter == fields.Blank && (fields.StartsWithAny(extra, "#%") || fields.StartsWithAny(row[min(2, l.Width)].Text, "{"))
}

// WholeRows returns the length of the rows of text that are known to be complete.
func (l *Layout) WholeRows(s *fields.Splitter, text []byte) int {
	if l.NoQuotes || l.Tuples {
		return fields.WholeLines(text)
	}
	return fields.WholeRows(text, func(rest []byte) (int, error) {
		_, length, err := l.Next(s, rest, false)
		return length, err
	})
}
