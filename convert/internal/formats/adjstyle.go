package formats

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"

	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// listStyle is how a file spells its adjacency lists, as its first rows show.
type listStyle struct {
	// mark follows a row's own vertex: ":", "->" or nothing.
	mark string
	// separators holds the bytes between ids, the usual one first.
	separators  string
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
}

func (l listStyle) details() (details []string) {
	if l.mark != "" {
		details = append(details, fmt.Sprintf("%q after each vertex", l.mark))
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

// listRows returns the rows of a sample without their comments, and less a header.
func listRows(s Sample, comments string, header, noHeader bool) (rows [][]byte, hasHeader bool) {
	rows, cut := s.rows(comments)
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
	if hasHeader = len(rows) > 0 && (header || !noHeader && listHeader.Match(rows[0])); hasHeader {
		rows = rows[1:]
	}
	return rows, hasHeader
}

func styleOf(in Input, comments string) (l listStyle) {
	var rows [][]byte
	rows, l.hasHeader = listRows(in.Start, comments, in.Header, in.NoHeader)
	most := func(has func([]byte) bool) bool { return 2*count(rows, has) > len(rows) }
	for _, mark := range listMarks {
		if most(func(row []byte) bool { return hasMark(row, mark) }) {
			l.mark = mark
		}
	}
	l.hasBrackets = most(bracketedList.Match)
	l.hasTuples = most(func(row []byte) bool { return row[0] == '(' && bytes.IndexByte(row, ')') > 0 })
	l.isMultiline = multilineStart.Match(bytes.Join(rows, []byte{'\n'}))
	l.isNumeric = all(rows, isNumeric)
	if l.hasTuples || l.isMultiline {
		// The commas and colons of their first rows separate no ids.
		return listStyle{separators: " \t", hasTuples: l.hasTuples, isMultiline: l.isMultiline}
	}
	if words := listsOf(rows); l.isNumeric && l.mark == "" && !l.hasBrackets && !in.Start.isFromNetworkX() {
		l.hasDegrees, l.mayHoldWeights = words.givesDegrees(), words.mayHoldWeights()
		l.startsWithSize = !in.NoHeader && words.startsWithSize(len(in.Start.Partial) == 0 && len(rows) < sampleRows-1)
	}
	if l.separators = separatorsOf(rows, l.mark, l.isNumeric); in.Delimiter == fields.Blank {
		l.separators = " \t"
	} else if in.Delimiter != 0 {
		l.separators = string(in.Delimiter)
	}
	if l.hasBrackets {
		l.separators = ",;\t" + l.separators
	}
	return l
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
	multilineStart = regexp.MustCompile(`^(.* 0\n)*[^{\n]* \d+\n.* \{`)
	listMarks      = []string{":", "->"}
	bracketedList  = regexp.MustCompile(`^[^\[\]]+[,;:>\t ]"?\[[^\[\]]*(\]"?[,;]*)?$`)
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

func count(rows [][]byte, has func([]byte) bool) (n int) {
	for _, row := range rows {
		if has(row) {
			n++
		}
	}
	return n
}

func all(rows [][]byte, has func([]byte) bool) bool {
	return len(rows) > 0 && !slices.ContainsFunc(rows, func(row []byte) bool { return !has(row) })
}
