package formats

import (
	"bytes"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/internal/fields"
	"github.com/sdfs-big/sdfs-big/internal/hint"
)

// checkTitle is for the formats in which any line of words is a valid row, so that
// a title would become vertices. It warns on one sign of a title, and stops on two.
func checkTitle(f *File, rows [][]byte) error {
	if f.NoHeader || f.Start.isFromNetworkX() || len(rows) < 3 {
		return nil
	}
	switch signs := titleSigns(f.Start, rows); {
	case signs > 1:
		return hint.Errorf("the first row, %.60q, looks like a title: pass --header to skip it, or --no-header if it holds vertices", rows[0])
	case signs == 1:
		f.Graph.Warn("the first row, %.60q, is taken for vertices; if it is a title, pass --header", rows[0])
	}
	return nil
}

// titleSigns counts the ways in which the first row is unlike the others. There
// are none if its words are integers, or are found again.
func titleSigns(s Sample, rows [][]byte) (signs int) {
	words, uses := make([][]string, len(rows)), map[string]int{}
	for i, row := range rows {
		words[i] = wordsOf(strings.ReplaceAll(string(row)+" ", ": ", " "), anySeparator+"'[]")
		words[i] = slices.DeleteFunc(words[i], func(word string) bool { return word == "->" })
		for _, word := range slices.Compact(slices.Sorted(slices.Values(words[i]))) {
			uses[word]++
		}
	}
	recurs := func(word string) bool { return uses[word] > 1 }
	hasDigit := func(word string) bool { return strings.ContainsAny(word, "0123456789") }
	title, body := words[0], rows[1:]
	nearlyAll := func(holds func(row []string) bool) bool {
		return 10*(len(body)-count(words[1:], holds)) < len(body)
	}
	lacks := func(separator string) bool {
		has := func(row []byte) bool { return bytes.Contains(row, []byte(separator)) }
		return !has(rows[0]) && 2*count(body, has) > len(body)
	}
	isProse := len(title) > 1 // one word is as likely a lone vertex
	isSplitOtherwise := isProse && (lacks("\t") || lacks(",") || lacks(":"))
	if len(title) == 0 || fields.Integers(title) != nil || recurs(title[0]) || slices.ContainsFunc(title, recurs) && !isSplitOtherwise {
		return 0
	}
	for _, isSign := range []bool{
		isProse && nearlyAll(func(row []string) bool { return slices.ContainsFunc(row, recurs) }),
		isSplitOtherwise,
		!hasDigit(title[0]) && nearlyAll(func(row []string) bool { return len(row) > 0 && hasDigit(row[0]) }),
		bytes.HasSuffix(rows[0], []byte{':'}) && rows[0][0]-'A' < 26 && !slices.ContainsFunc(body, func(row []byte) bool { return row[0]-'A' < 26 }),
		isAboveBlank(s, rows[0]) && !isAboveBlank(s, rows[1]),
	} {
		if isSign {
			signs++
		}
	}
	return signs
}

// isAboveBlank reports whether a blank line follows the first line that is row.
func isAboveBlank(s Sample, row []byte) bool {
	for rest := s.Lines; len(rest) > 0; {
		var line []byte
		if line, rest = fields.CutLine(rest); bytes.Equal(bytes.TrimSpace(line), row) {
			next, _ := fields.CutLine(rest)
			return len(rest) > 0 && len(bytes.Trim(next, " \t,;")) == 0
		}
	}
	return false
}
