package formats

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/sdfs-big/sdfs-big/internal/fields"
)

var (
	// networkxComment is the date that write_adjlist puts on its second line.
	networkxComment = regexp.MustCompile(`^[#%].*[\r\n]+[#%] GMT \w{3} \w{3} [ \d]\d \d\d:\d\d:\d\d \d{4}\s`)
	// "a: b c", but neither "1::2::5" nor "a b: 0.5".
	colonRow  = regexp.MustCompile(`^[^\s,;|{]*[^\s,;|{:] ?:(\s|\[|$)`)
	colonPair = regexp.MustCompile(`^\S+:\s+\S+:(\s|$)`)
	// "1:2,3", "1 -> 2 3" and "a -> b, c", but not "a -> b 0.5".
	tightRow = regexp.MustCompile(`^(\d+ ?(:|->)[\d, \t]*|[^\s,;={]+ ?->( ?[^\s,;={>]+,?)?(, ?[^\s,;={>]+)*)$`)
)

// isFromNetworkX reports whether a sample starts as NetworkX starts adjacency lists.
func (s Sample) isFromNetworkX() bool {
	return networkxComment.Match(s.Lines[:min(len(s.Lines), 4096)])
}

// isAdjList reports whether a sample can only be adjacency lists. It has the
// comment or the multiline form of NetworkX, or each row has its own vertex, and then
// a colon, an arrow or a list in brackets.
func isAdjList(s Sample) bool {
	rows, _ := listRows(s, "#%", false, false)
	isBracketed := func(row []byte) bool {
		head, _, found := bytes.Cut(row, []byte{'['})
		return found && bracketedList.Match(row) && len(wordsOf(strings.TrimRight(string(head), " \t:->"), anySeparator)) == 1
	}
	// In "a: b:" the colon is part of the labels.
	hasColons := func(rows [][]byte) bool { return all(rows, colonRow.Match) && !all(rows, colonPair.Match) }
	if len(rows) > 2 && !colonRow.Match(rows[0]) && hasColons(rows[1:]) {
		return true // under a title
	}
	if s.isFromNetworkX() || multilineDelimiter(rows, false) != "" || hasColons(rows) || all(rows, isBracketed) {
		return true
	}
	// Rows of one length could be "1 -> 2 5" with a weight, or "10:30 1 2" with a time.
	if !all(rows, tightRow.Match) {
		return false
	}
	lists := listsOf(rows, anySeparator)
	return len(lists.widths()) > 1 && lists.byHead() != nil
}

// hasListShape reports whether a sample with no mark is more like adjacency lists
// than like a table. isHinted says that the file's name speaks for lists.
func hasListShape(s Sample, isHinted bool) bool {
	rows, _ := listRows(s, "#%", false, false)
	lists := listsOf(rows, anySeparator)
	var hasLoneVertices bool
	if delimiter := tableDelimiter(rows); delimiter != "" && !lists.givesDegrees() {
		lists = splitAt(rows, delimiter)
		hasLoneVertices = lists.hasLoneVertices()
	} else {
		style := styleOf(&File{Start: s}, "#%")
		if hasLoneVertices = style.hasLoneVertices; style.delimiter != "" {
			lists = splitAt(rows, style.delimiter)
		}
	}
	// An edge list would have a second edge from some vertex.
	byHead, widths := lists.byHead(), lists.widths()
	if len(byHead) == 0 || slices.Max(widths) < 3 || slices.ContainsFunc(rows, hasEmptyCell) {
		return false
	}
	// The ids after the second tell the two apart: a table has values there.
	later, withRow, mirrored, areIntegers := 0, 0, 0, true
	for _, list := range lists {
		for i, word := range list {
			_, how := fields.ParseID([]byte(word))
			if areIntegers = areIntegers && how == fields.Plain; i < 2 {
				continue
			}
			later++
			if other, hasRow := byHead[word]; hasRow {
				withRow++
				if word != list[0] && word != list[1] && len(other) < longList && slices.Contains(other[1:], list[0]) {
					mirrored++
				}
			}
		}
	}
	allHaveRows := withRow == later
	switch {
	// No table has rows of one field among its others: p;q, q;r;s, t, u;p;v;w.
	case hasLoneVertices:
		return true
	// 1 2 3, 2 1 3, 3 1 2. A path beside its row numbers is mirrored too: 1 2 0, 2 3 1.
	case mirrored == withRow && (allHaveRows && later >= 3 || mirrored >= 16 && !slices.Equal(widths, []int{3})):
		return true
	case isHinted: // 1 2 3, 2 3
		return len(widths) > 1 && areIntegers || allHaveRows && slices.Max(widths) > 3
	}
	// Weights and times make rows of two to four fields.
	return len(widths) >= 3 && (areIntegers && slices.Max(widths) > 4 || allHaveRows && later >= 3)
}

// tableDelimiter returns what cuts each row into the same number of cells, or "". Two cells
// must be one word each, since the second may be a list: "1\t2 3".
func tableDelimiter(rows [][]byte) string {
	for _, delimiter := range []string{"\t", ";", ",", " "} {
		cells := func(row []byte) int { return bytes.Count(row, []byte(delimiter)) + 1 }
		isWords := func(row []byte) bool { return len(wordsOf(string(row), anySeparator+"|")) == cells(row) }
		if all(rows, func(row []byte) bool { return cells(row) == cells(rows[0]) && cells(row) > 1 }) &&
			(all(rows, isWords) || delimiter != " " && cells(rows[0]) > 2 && !bytes.Contains(rows[0], []byte("\t\t"))) {
			return delimiter
		}
	}
	return ""
}

// hasEmptyCell matches a missing value of a table, as in "1,2,,4". Lists are padded only at their end.
var hasEmptyCell = regexp.MustCompile(`^[^,;\t]+[,;\t][^,;\t].*(,,|;;|\t\t)[^,;\t]`).Match

// longList bounds the lists that are searched for a mirrored arc.
const longList = 1 << 10

// lists holds the words of some rows.
type lists [][]string

// anySeparator holds the bytes that are no part of an id in any usual style.
const anySeparator = " \t,;\""

func listsOf(rows [][]byte, separators string) (l lists) {
	for _, row := range rows {
		if words := wordsOf(string(row), separators); len(words) > 0 {
			l = append(l, words)
		}
	}
	return l
}

func wordsOf(row, separators string) []string {
	return strings.FieldsFunc(row, func(r rune) bool { return strings.ContainsRune(separators, r) })
}

// splitAt is listsOf for one delimiter of any length.
func splitAt(rows [][]byte, delimiter string) lists {
	marked := make([][]byte, len(rows))
	for i, row := range rows {
		marked[i] = bytes.ReplaceAll(row, []byte(delimiter), []byte{'\n'})
	}
	return listsOf(marked, "\n").trimmed()
}

// trimmed takes the spaces and quotes off each word.
func (l lists) trimmed() lists {
	for _, list := range l {
		for i, word := range list {
			list[i] = strings.Trim(word, ` "`)
		}
	}
	return l
}

// widths returns the distinct numbers of words in a row.
func (l lists) widths() (widths []int) {
	for _, list := range l {
		widths = append(widths, len(list))
	}
	slices.Sort(widths)
	return slices.Compact(widths)
}

// byHead returns the rows by their first words, or nil if two start alike.
func (l lists) byHead() map[string][]string {
	heads := map[string][]string{}
	for _, list := range l {
		if heads[list[0]] != nil {
			return nil
		}
		heads[list[0]] = list
	}
	return heads
}

// hasLoneVertices reports whether some row is one id, and is neither a title nor a
// last line, among rows of two other lengths that hold no weights.
func (l lists) hasLoneVertices() bool {
	// A row that holds one of a table's other delimiters may be its fields.
	isLone := func(list []string) bool { return len(list) == 1 && !strings.ContainsAny(list[0], " \t,;|\x01") }
	hasFraction := func(list []string) bool {
		return slices.ContainsFunc(list, func(word string) bool { return fields.IsNumber(word) && !fields.IsInteger(word) })
	}
	return len(l.widths()) >= 3 && slices.ContainsFunc(l[1:len(l)-1], isLone) && !slices.ContainsFunc(l, hasFraction)
}

// givesDegrees reports whether each vertex is followed by the number of its
// neighbours, as GraphLab has it: "7 2 8 9".
func (l lists) givesDegrees() bool {
	isOther := func(list []string) bool { return len(list) < 2 || list[1] != strconv.Itoa(len(list)-2) }
	return len(l) >= 3 && len(l.widths()) > 1 && !slices.ContainsFunc(l, isOther)
}

// mayHoldWeights reports whether the neighbours come in pairs too often for chance.
func (l lists) mayHoldWeights() bool {
	widths := l.widths()
	return len(l) >= 12 && len(widths) > 1 && !slices.ContainsFunc(widths, func(width int) bool { return width%2 == 0 })
}

// startsWithSize reports whether the first row is "N" or "N M", and rows for the
// vertices 0 to N-1 or 1 to N follow it, as far as the sample goes.
func (l lists) startsWithSize(isWhole bool) bool {
	if len(l) < 3 || len(l[0]) > 2 {
		return false
	}
	size, first := fields.Integers(l[0]), slices.Index([]string{"0", "1"}, l[1][0])
	for i, list := range l[1:] {
		if first < 0 || list[0] != strconv.Itoa(first+i) {
			return false
		}
	}
	rows := uint64(len(l) - 1)
	return size != nil && (size[0] == rows || size[0] > rows && !isWhole)
}
