package tabular

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// Spark's saveAsTextFile and Python's print write a row as the language does:
//
//	(1,2)    ('a', 'b', 0.5)    [1,2]    Edge(1,2,7)    Row(src=1, dst=2)
//
// A bracket within the row is one field, so ((0, 0), (0, 1)) joins two cells of a grid.

// ErrTuple reports a row that is no tuple, among rows that are.
var ErrTuple = errors.New("expected a tuple such as (1, 2), like the rows above")

// splitTuple appends the fields of a line to row, as views of the line. It also
// calls named, if not nil, with the name of each field that has one.
func splitTuple(row []fields.Field, line []byte, named func([]byte)) ([]fields.Field, error) {
	if len(bytes.Trim(line, " \t\x1a")) == 0 {
		return row, nil
	}
	line = bytes.TrimRight(bytes.Trim(line, " \t"), ",;")
	open := identifierLength(line)
	if len(line) < open+2 || (line[open] != '(' || line[len(line)-1] != ')') && (line[0] != '[' || line[len(line)-1] != ']') {
		return row, ErrTuple
	}
	for rest := line[open+1 : len(line)-1]; len(row) < fields.MaxFields; {
		rest = bytes.TrimLeft(rest, " \t")
		if n := identifierLength(rest); open > 0 && n > 0 && n < len(rest) && rest[n] == '=' {
			if named != nil {
				named(rest[:n])
			}
			rest = rest[n+1:]
		}
		field, n := tupleField(rest)
		if n < 0 {
			return row, ErrTuple
		}
		if row = append(row, field); n == len(rest) {
			break
		}
		rest = rest[n+1:]
	}
	return row, nil
}

func identifierLength(text []byte) int {
	for i, c := range text {
		if isLetter := (c|0x20)-'a' < 26 || c == '_'; !isLetter && (i == 0 || !fields.IsDigit(c)) {
			return i
		}
	}
	return len(text)
}

// tupleField returns the first field of text and the position of the comma after
// it, which is negative if a quote or a bracket is not closed. Escapes within
// quotes stay as they are written.
func tupleField(text []byte) (fields.Field, int) {
	depth, end, quote := 0, 0, byte(0)
	for ; end < len(text) && depth >= 0 && (depth > 0 || quote != 0 || text[end] != ','); end++ {
		switch c := text[end]; {
		case quote != 0 && c == '\\':
			end++
		case quote != 0 && c == quote:
			quote = 0
		case quote != 0:
		case c == '(', c == '[', c == '{':
			depth++
		case c == ')', c == ']', c == '}':
			depth--
		case c != '\'' && c != '"':
		// An apostrophe within a word, as in O'Day, opens nothing.
		case end == 0, end == 1 && isStringPrefix(text[0]), depth > 0 && strings.IndexByte("([{ ,:", text[end-1]) >= 0:
			quote = c
		}
	}
	if depth != 0 || quote != 0 {
		return fields.Field{}, -1
	}
	return unquoted(bytes.TrimRight(text[:end], " \t")), end
}

// isStringPrefix matches the u of u'a' and the b of b'a'.
func isStringPrefix(c byte) bool { return c == 'u' || c == 'b' }

// unquoted strips what Python adds: quotes, the L of 7L, and np.int64(7).
func unquoted(text []byte) fields.Field {
	if wrapped, isNumPy := bytes.CutPrefix(text, []byte("np.")); isNumPy && text[len(text)-1] == ')' {
		if _, value, found := bytes.Cut(wrapped, []byte{'('}); found {
			text = value[:len(value)-1]
		}
	}
	body := text
	if len(body) > 2 && isStringPrefix(body[0]) {
		body = body[1:]
	}
	if len(body) >= 2 && (body[0] == '\'' || body[0] == '"') && body[len(body)-1] == body[0] {
		return fields.Field{Text: body[1 : len(body)-1], Quoted: true}
	}
	if digits, rest := fields.CutDigits(text); len(digits) > 0 && string(rest) == "L" {
		return fields.Field{Text: digits}
	}
	return fields.Field{Text: text}
}

// TupleNames returns src and dst for Row(src=1, dst=2), or nil.
func TupleNames(text []byte) (names []string) {
	line, _ := fields.CutLine(text)
	row, _ := splitTuple(nil, line, func(name []byte) { names = append(names, string(name)) })
	if len(names) != len(row) {
		return nil
	}
	return names
}

// IsTuples reports whether the first row of a sample, and most others, are tuples
// of two fields or more. [[1, 2], [2, 3]] is a whole list of edges, and not one.
func IsTuples(s Sample) bool {
	const trialRows = 200
	l := Layout{Tuples: true, Comments: fields.Comments, SureComments: true}
	isOther := func(r Row) bool {
		return len(r.Cells) < 2 || bytes.TrimSpace(r.Text)[0] == '[' && fields.StartsWithAny([]byte(r.Cells[0]), "([{")
	}
	rows, _ := l.FirstRows(s, 0, trialRows)
	all := len(rows)
	return all > 0 && !isOther(rows[0]) && 2*len(slices.DeleteFunc(rows, isOther)) >= all
}
