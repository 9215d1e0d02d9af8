// Package fields reads text as people save it. It turns it into UTF-8, finds the
// ends of its lines, and splits the rows of CSV, TSV and whitespace-separated text
// without allocating. Quotes follow RFC 4180; the backslash escapes of R and
// Spark are tried where that reading fails.
package fields

import (
	"bytes"
	"errors"
)

// Blank is the delimiter that stands for any run of spaces and tabs.
const Blank = ' '

// MaxFields bounds the fields that a Splitter keeps. Later ones are passed over.
const MaxFields = 1 << 14

var (
	// ErrIncomplete asks for more text: the row may go on past the end.
	ErrIncomplete = errors.New("the row is incomplete")
	// ErrQuote reports a quoted field with no proper end.
	ErrQuote = errors.New("a quote is not closed, or text follows the closing quote")
)

// Field is one cell of a row.
type Field struct {
	// Text is the content of a quoted field, or an unquoted field without the
	// spaces around it.
	Text   []byte
	Quoted bool
}

// Dialect says what ends a field.
type Dialect struct {
	// Delimiter is the first byte of what separates fields, and DelimiterTail any others.
	Delimiter     byte
	DelimiterTail string
	// NoQuotes makes the double quote an ordinary character.
	NoQuotes bool
}

// Splitter splits one row at a time.
type Splitter struct {
	Dialect
	// Fields holds the last row, until the next call of Split. A blank line has
	// one empty field.
	Fields []Field
	// Lines is how many lines the last row took.
	Lines int

	unescaped []byte
}

// Split reads the first row of text and returns its length, line end included.
// Unless final is set more text may follow, and a row that might need it gives
// ErrIncomplete. With ErrQuote, the length is that of the first line.
func (s *Splitter) Split(text []byte, final bool) (int, error) {
	s.Fields, s.unescaped, s.Lines = s.Fields[:0], s.unescaped[:0], 1
	for i := s.skipSpaces(text, 0); ; {
		field, end, err := s.field(text, i, final)
		if err != nil {
			line, rest := CutLine(text)
			if !final && WholeLines(text) <= len(line) {
				err = ErrIncomplete
			}
			s.Lines = 1
			return len(text) - len(rest), err
		}
		if len(s.Fields) < MaxFields {
			s.Fields = append(s.Fields, field)
		}
		i = s.skipSpaces(text, end)
		if i == len(text) || IsLineEnd(text[i]) {
			if !final && (i == len(text) || i == len(text)-1 && text[i] == '\r') {
				return 0, ErrIncomplete
			}
			return i + LineEndLength(text[i:]), nil
		}
		if s.Delimiter != Blank {
			i = s.skipSpaces(text, i+1+len(s.DelimiterTail))
		}
	}
}

// spaceAt returns the length of the space, tab or no-break space at text[i], or 0.
func (s *Splitter) spaceAt(text []byte, i int) int {
	switch c := text[i]; {
	case c == ' ', c == '\t' && s.Delimiter != '\t':
		return 1
	case c == 0xc2 && i+1 < len(text) && text[i+1] == 0xa0:
		return 2
	}
	return 0
}

func (s *Splitter) skipSpaces(text []byte, i int) int {
	for i < len(text) {
		n := s.spaceAt(text, i)
		if n == 0 {
			break
		}
		i += n
	}
	return i
}

func (s *Splitter) endsField(c byte) bool {
	return c == s.Delimiter || c <= '\r' && (IsLineEnd(c) || c == '\t' && s.Delimiter == Blank)
}

// isFalseDelimiter reports whether text[i] only starts like a delimiter of several bytes.
func (s *Splitter) isFalseDelimiter(text []byte, i int) bool {
	return s.DelimiterTail != "" && i < len(text) && text[i] == s.Delimiter && string(text[i+1:min(len(text), i+1+len(s.DelimiterTail))]) != s.DelimiterTail
}

func (s *Splitter) field(text []byte, start int, final bool) (Field, int, error) {
	if start < len(text) && text[start] == '"' && !s.NoQuotes {
		return s.quoted(text, start, final)
	}
	field, end := s.unquoted(text, start)
	return field, end, nil
}

func (s *Splitter) unquoted(text []byte, start int) (Field, int) {
	end := start
	for end < len(text) && (!s.endsField(text[end]) || s.isFalseDelimiter(text, end)) {
		end++
	}
	for last := end; ; {
		switch {
		case last > start && s.spaceAt(text, last-1) == 1:
			last--
		case last > start+1 && s.spaceAt(text, last-2) == 2:
			last -= 2
		default:
			return Field{Text: text[start:last]}, end
		}
	}
}

func (s *Splitter) quoted(text []byte, start int, final bool) (Field, int, error) {
	body := text[start+1:]
	for _, escape := range [...]byte{'"', '\\'} {
		length, escaped := closingQuote(body, escape)
		if length < 0 {
			if !final {
				return Field{}, 0, ErrIncomplete
			}
			continue
		}
		end := start + length + 2
		next := s.skipSpaces(text, end)
		if !final && (next+1 == len(text) && text[next] == 0xc2 || len(text)-next <= len(s.DelimiterTail) && s.isFalseDelimiter(text, next)) {
			return Field{}, 0, ErrIncomplete
		}
		if next == len(text) || s.endsField(text[next]) && !s.isFalseDelimiter(text, next) || s.Delimiter == Blank && next > end {
			content := body[:length]
			if _, rest := CutLine(text[start:end]); len(rest) > 0 {
				s.Lines += CountLineEnds(content)
			}
			if escaped {
				content = s.unescape(content, escape)
			}
			return Field{Text: content, Quoted: true}, end, nil
		}
	}
	// A field that only starts with a quoted word is taken as it stands.
	if field, end := s.unquoted(text, start); bytes.Count(field.Text, []byte{'"'})%2 == 0 {
		return field, end, nil
	}
	return Field{}, 0, ErrQuote
}

// closingQuote returns the position of the first quote that is not escaped, or -1.
func closingQuote(body []byte, escape byte) (at int, escaped bool) {
	for i := 0; i < len(body); i++ {
		switch c := body[i]; {
		case c == escape && i+1 < len(body) && body[i+1] == '"':
			i++
			escaped = true
		case c == '"':
			return i, escaped
		}
	}
	return -1, escaped
}

func (s *Splitter) unescape(content []byte, escape byte) []byte {
	start := len(s.unescaped)
	for i := 0; i < len(content); i++ {
		if content[i] == escape && i+1 < len(content) && content[i+1] == '"' {
			i++
		}
		s.unescaped = append(s.unescaped, content[i])
	}
	return s.unescaped[start:]
}
