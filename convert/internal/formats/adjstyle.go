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
	separators  string
	hasBrackets bool
	hasHeader   bool
	// hasTuples is set if the ids are Python's tuples, as in NetworkX's grids: (0, 1).
	hasTuples bool
	// isMultiline is set for a vertex and its degree, and then a line for each neighbour.
	isMultiline bool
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
	l.isMultiline = multilineStart.Match(bytes.Join(rows[:min(len(rows), 100)], []byte{'\n'}))
	l.isNumeric = len(rows) > 0 && !l.hasTuples && count(rows, isNumeric) == len(rows)
	if l.hasTuples || l.isMultiline {
		// The commas and colons of their first rows separate no ids.
		return listStyle{separators: " \t", hasTuples: l.hasTuples, isMultiline: l.isMultiline}
	}
	lists := make([][]byte, len(rows))
	for i, row := range rows {
		if lists[i] = row; l.mark != "" && markIn(row, l.mark) >= 0 {
			lists[i] = bytes.TrimSpace(row[markIn(row, l.mark)+len(l.mark):])
		}
	}
	if l.separators = separatorsOf(lists, l.isNumeric); in.Delimiter == fields.Blank {
		l.separators = " \t"
	} else if in.Delimiter != 0 {
		l.separators = string(in.Delimiter)
	}
	if l.hasBrackets {
		l.separators = ",;\t" + l.separators
	}
	return l
}

// separatorsOf prefers any other separator to the space, which labels may hold.
func separatorsOf(lists [][]byte, isNumeric bool) string {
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
	tightColon     = regexp.MustCompile(`^\d+ ?:[\d, \t]*$`)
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

// networkxComment is the date that write_adjlist puts on its second line.
var networkxComment = regexp.MustCompile(`^#.*[\r\n]+# GMT \w{3} \w{3} [ \d]\d \d\d:\d\d:\d\d \d{4}\s`)

// IsAdjList reports whether a sample can only be adjacency lists. It has the
// comment that NetworkX writes, or each row has its own vertex, and then a colon
// or a list in brackets.
func IsAdjList(s Sample) bool {
	if networkxComment.Match(s.Lines[:min(len(s.Lines), 4096)]) {
		return true
	}
	rows, _ := listRows(s, "#%", false, false)
	isColon := func(row []byte) bool {
		// "10:30 a b" starts with a time, and "a b: 0.5" ends with a weight.
		at := markIn(row, ":")
		return at > 0 && (at+1 == len(row) || row[at+1]-'0' > 9) && !bytes.ContainsAny(bytes.TrimSpace(row[:at]), " \t,;|{")
	}
	isArrow := func(row []byte) bool {
		return markIn(row, "->") > 0 && !bytes.ContainsAny(row, "{=;") && bytes.Count(row, []byte("->")) == 1
	}
	isBracketed := func(row []byte) bool {
		head, _, _ := bytes.Cut(row, []byte{'['})
		return bracketedList.Match(row) && len(listWords(bytes.TrimRight(head, " \t:->"))) == 1
	}
	all := func(has func([]byte) bool) bool { return len(rows) > 0 && count(rows, has) == len(rows) }
	// Rows of one length could be "a -> b 0.5", or "10:30 1 2".
	return all(isColon) || all(isBracketed) || (all(isArrow) || all(tightColon.Match)) && len(widthsOf(rows)) > 1 && hasDistinctHeads(rows)
}

// HasListShape reports whether a sample with no mark is more like adjacency lists
// than like a table: its rows have many lengths, no two start alike, and unless
// they are integers and too long for weights, the later ids have rows too.
func HasListShape(s Sample) bool {
	rows, _ := listRows(s, "#%", false, false)
	widths := widthsOf(rows)
	if len(widths) < 3 || !hasDistinctHeads(rows) {
		return false
	}
	heads, later, withRow, areIntegers := map[string]bool{}, 0, 0, true
	for _, row := range rows {
		heads[listWords(row)[0]] = true
	}
	for _, row := range rows {
		for i, word := range listWords(row) {
			_, how := fields.ParseID([]byte(word))
			if areIntegers = areIntegers && how == fields.Plain; i >= 2 {
				if later++; heads[word] {
					withRow++
				}
			}
		}
	}
	return areIntegers && slices.Max(widths) > 4 || later >= 3 && withRow == later
}

func listWords(row []byte) []string {
	return strings.FieldsFunc(string(row), func(r rune) bool { return strings.ContainsRune(" \t,;\"", r) })
}

// widthsOf returns the distinct numbers of ids in a row.
func widthsOf(rows [][]byte) (widths []int) {
	for _, row := range rows {
		widths = append(widths, len(listWords(row)))
	}
	slices.Sort(widths)
	return slices.Compact(widths)
}

func hasDistinctHeads(rows [][]byte) bool {
	heads := map[string]bool{}
	for _, row := range rows {
		words := listWords(row)
		if len(words) == 0 || heads[words[0]] {
			return false
		}
		heads[words[0]] = true
	}
	return true
}
