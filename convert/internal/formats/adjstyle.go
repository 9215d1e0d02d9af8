package formats

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// listStyle is how a file spells its adjacency lists, as its first rows show.
type listStyle struct {
	// mark follows a row's own vertex: ":", "->" or nothing.
	mark string
	// separators holds the bytes between ids, the usual one first.
	separators string
	// delimiter takes their place if it is not one of the usual ones.
	delimiter   string
	hasBrackets bool
	hasHeader   bool
	// hasTuples is set if the ids are Python's tuples, as in NetworkX's grids: (0, 1).
	hasTuples bool
	// isMultiline is set for a vertex and its degree, and then a line for each neighbour.
	isMultiline bool
	// hasDegrees is set if the number of its neighbours follows each vertex.
	hasDegrees bool
	// These two are doubts about rows of plain numbers.
	mayHoldWeights, startsWithSize bool
	// isNumeric is set if the first rows hold no words.
	isNumeric bool
	// hasLoneVertices is set if rows of one id are among those of several lengths.
	hasLoneVertices bool
	// doubt is a warning about the delimiter, or empty.
	doubt string
}

func (l listStyle) details() (details []string) {
	if l.mark != "" {
		details = append(details, fmt.Sprintf("%q after each vertex", l.mark))
	}
	if l.delimiter != "" {
		details = append(details, fmt.Sprintf("separated by %q", l.delimiter))
	}
	if l.isMultiline {
		details = append(details, "a line for each neighbour")
	}
	if l.hasDegrees {
		details = append(details, "its degree after each vertex")
	}
	if l.hasHeader {
		details = append(details, "header")
	}
	return details
}

// listHeader matches headers such as "node,neighbors".
var listHeader = regexp.MustCompile(`(?i)^"?[a-z_ ]+"?\s*[,;:\t ]\s*"?(out_?)?(neighbou?rs|adj|adjacency|adjacent|targets|friends|successors|children|links|edges)(_?(list|ids))?"?[,;]*$`)

// networkxLines is the length of the comment that NetworkX starts a file with.
const networkxLines = 3

// listRows returns the rows of a sample without their comments, and less a header.
func listRows(s Sample, comments string, header, noHeader bool) (rows [][]byte, hasHeader bool) {
	rows, cut := s.rows(comments)
	if s.isFromNetworkX() && len(rows) >= networkxLines && networkxComment.Match(bytes.Join(rows[:networkxLines], []byte{'\n'})) {
		rows = rows[networkxLines:]
	}
	if cut && len(rows) > 1 {
		rows = rows[:len(rows)-1]
	}
	rows = slices.DeleteFunc(rows, func(row []byte) bool { return len(bytes.Trim(row, ",;")) == 0 })
	for i, row := range rows {
		for _, c := range []byte(comments) {
			row, _, _ = bytes.Cut(row, []byte{' ', c, ' '})
		}
		rows[i] = row
	}
	if hasHeader = len(rows) > 0 && (header || !noHeader && !s.isFromNetworkX() && listHeader.Match(rows[0])); hasHeader {
		rows = rows[1:]
	}
	return rows, hasHeader
}

func styleOf(f *File, comments string) (l listStyle) {
	var rows [][]byte
	rows, l.hasHeader = listRows(f.Start, comments, f.Header, f.NoHeader)
	isFromNetworkX := f.Start.isFromNetworkX()
	if delimiter := multilineDelimiter(rows, isFromNetworkX); delimiter != "" {
		return listStyle{separators: " ", delimiter: delimiter, isMultiline: true}
	}
	most := func(has func([]byte) bool) bool { return 2*count(rows, has) > len(rows) }
	for _, mark := range listMarks {
		if !isFromNetworkX && most(func(row []byte) bool { return hasMark(row, mark) }) && !separatesAll(rows, mark) {
			l.mark = mark
		}
	}
	l.hasBrackets = !isFromNetworkX && most(bracketedList.Match)
	l.hasTuples = most(func(row []byte) bool { return row[0] == '(' && bytes.IndexByte(row, ')') > 0 })
	l.isNumeric = all(rows, isNumeric)
	isPlain, isWhole := l.mark == "" && !l.hasBrackets, f.Start.Complete && len(rows) < sampleRows-networkxLines-1
	switch l.separators = separatorsOf(rows, l.mark, l.isNumeric); {
	case f.Delimiter == " ":
		l.separators = " \t"
	case f.Delimiter != "":
		l.delimiter = f.Delimiter
	case l.hasTuples:
		// Their own commas separate no ids.
		if l.separators = " \t"; isPlain {
			l.delimiter = tupleDelimiter(rows)
		}
	case isPlain:
		l.delimiter, l.doubt = otherDelimiter(rows, l.separators, isFromNetworkX, isWhole)
	}
	words := listsOf(rows, l.separators).trimmed()
	if l.delimiter != "" {
		l.separators, words = l.delimiter[:1], splitAt(rows, l.delimiter)
		l.isNumeric = all(words, func(list []string) bool { return isNumeric([]byte(strings.Join(list, " "))) })
	}
	l.hasLoneVertices = isPlain && words.hasLoneVertices()
	if l.isNumeric && isPlain && !l.hasTuples && !isFromNetworkX {
		l.hasDegrees, l.mayHoldWeights = words.givesDegrees(), words.mayHoldWeights()
		l.startsWithSize = !f.NoHeader && words.startsWithSize(isWhole)
	}
	if l.hasBrackets {
		l.separators = ",;\t" + l.separators
	}
	return l
}

// separatesAll reports whether what looks like a mark is the delimiter: nothing else
// separates, and some row repeats it, as in 0:1:2, or lacks it and is no title.
func separatesAll(rows [][]byte, mark string) bool {
	isOdd := func(row []byte) bool { return bytes.Count(row, []byte(mark)) != 1 }
	return !anyHolds(rows, anySeparator+"[") && (bytes.Count(rows[0], []byte(mark)) > 1 || slices.ContainsFunc(rows[1:], isOdd))
}

// weightedPairs matches "1 2,50 3,70", whose commas separate no neighbours.
var weightedPairs = regexp.MustCompile(`\d[,;]\d+[ \t]+\d+[,;]\d`)

// separatorsOf prefers any other separator to the space, which labels may hold.
func separatorsOf(rows [][]byte, mark string, isNumeric bool) string {
	lists := slices.Clone(rows)
	for i := 0; i < len(rows) && mark != ""; i++ {
		if at := markIn(rows[i], mark); at >= 0 {
			lists[i] = bytes.TrimSpace(rows[i][at+len(mark):])
			if bytes.Contains(bytes.TrimSpace(rows[i][:at]), []byte{' '}) && rows[i][0] != '"' { // New York: San Jose
				return ",;\t"
			}
		}
	}
	if slices.ContainsFunc(lists, weightedPairs.Match) {
		return " \t"
	}
	having := func(set string) int { return count(lists, func(l []byte) bool { return bytes.ContainsAny(l, set) }) }
	others := ""
	if isNumeric {
		others = " \t"
	}
	for _, c := range []string{",", ";"} {
		// "a,b,c" and "a, b, c", but not "a b,1 c".
		isSpacedOnly := func(l []byte) bool { return bytes.ContainsAny(l, " \t") && !bytes.Contains(l, []byte(c)) }
		if having(c) > count(lists, isSpacedOnly) || having(c) > 0 && having(c) >= having(" ") {
			return c + "\t" + others
		}
	}
	// Hadoop puts one tab after the vertex, and spaces between its neighbours.
	isTabbed := func(l []byte) bool {
		head, rest, found := bytes.Cut(l, []byte{'\t'})
		return found && (bytes.ContainsAny(head, " ") || bytes.ContainsAny(rest, "\t"))
	}
	if slices.ContainsFunc(lists, isTabbed) {
		return "\t" + others
	}
	return " \t"
}

var (
	listMarks     = []string{":", "->"}
	bracketedList = regexp.MustCompile(`^[^\[\]]+[,;:>\t ]"?\[[^\[\]]*(\]"?[,;]*)?$`)
)

// markIn returns where the first line of text has its mark, or -1. A label may
// hold a colon, as GO:0008150 does, so that needs a space or the end of the line
// after it, or only a number before it.
func markIn(text []byte, mark string) int {
	isFirst := true
	for i, c := range text {
		if lineEnd[c] {
			break
		}
		if i == 0 || c != mark[0] || !bytes.HasPrefix(text[i:], []byte(mark)) {
			continue
		}
		if rest := text[i+len(mark):]; mark != ":" || len(rest) == 0 || whitespace[rest[0]] || rest[0] == '[' {
			return i
		}
		if isFirst && fields.IsInteger(string(trimSpaces(text[:i]))) {
			return i
		}
		isFirst = false
	}
	return -1
}

// hasMark is markIn for a whole row, in which "1:100 2:200" is two labels.
func hasMark(row []byte, mark string) bool {
	at := markIn(row, mark)
	return at >= 0 && (bytes.Count(row, []byte(mark)) == 1 || at+len(mark) == len(row) || whitespace[row[at+len(mark)]])
}

func count[T any](rows []T, has func(T) bool) (n int) {
	for _, row := range rows {
		if has(row) {
			n++
		}
	}
	return n
}

func all[T any](rows []T, has func(T) bool) bool {
	return len(rows) > 0 && !slices.ContainsFunc(rows, func(row T) bool { return !has(row) })
}

// anyHolds reports whether some row holds one of the characters.
func anyHolds(rows [][]byte, characters string) bool {
	return slices.ContainsFunc(rows, func(row []byte) bool { return bytes.ContainsAny(row, characters) })
}
