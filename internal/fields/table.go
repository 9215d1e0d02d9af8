package fields

import (
	"bytes"
	"errors"
	"regexp"
	"strconv"
)

// Comments holds the bytes that usually start a comment.
const Comments = "#%"

var separatorLine = regexp.MustCompile(`^"?sep=([^\w"\r\n])"?[,;\t ]*[\r\n]`)

// SeparatorLine finds the first line with which a file tells Excel its delimiter,
// "sep=;". The length is 0 if there is none.
func SeparatorLine(text []byte) (delimiter byte, length int) {
	match := separatorLine.FindSubmatch(text[:min(len(text), 256)])
	if match == nil || len(match[1]) != 1 {
		return 0, 0
	}
	_, rest := CutLine(text)
	return match[1][0], len(text) - len(rest)
}

// WholeRows is WholeLines for rows whose quotes may span lines. next returns the
// length of a text's first row or ErrIncomplete, and only sees rows with a quote.
func WholeRows(text []byte, next func(text []byte) (int, error)) int {
	whole := WholeLines(text)
	for at := 0; at < whole; {
		quote := bytes.IndexByte(text[at:whole], '"')
		if quote < 0 {
			break
		}
		at += WholeLines(text[at : at+quote+1])
		n, err := next(text[at:])
		if errors.Is(err, ErrIncomplete) {
			return at
		}
		at += n
	}
	return whole
}

// Texts copies the cells of a row.
func Texts(row []Field) []string {
	texts := make([]string, len(row))
	for i, field := range row {
		texts[i] = string(field.Text)
	}
	return texts
}

// CountsFrom reports whether the cells are first, first+1 and so on, as the names
// that pandas and R give to rows and columns are.
func CountsFrom(cells []string, first int) bool {
	for i, cell := range cells {
		if cell != strconv.Itoa(first+i) {
			return false
		}
	}
	return true
}
