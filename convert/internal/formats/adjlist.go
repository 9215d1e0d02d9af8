package formats

import (
	"bytes"
	"encoding/binary"
	"path/filepath"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/fields"
	"github.com/sdfs-big/sdfs-big/internal/hint"
)

var listFormat = format{
	name: "adjlist", aliases: []string{"adjacency"}, title: "adjacency lists", read: readAdjList, extensions: []string{".adjlist"},
	takes: takesBipartite, isTableToo: true, hasLongLines: true, hasLooseIDs: true,
	// It gives way to --delimiter, since "a: b" is also a row of a table.
	hasMark: func(f *File) bool { return (f.Delimiter == "" || f.Start.isFromNetworkX()) && isAdjList(f.Start) },
	hasShape: func(f *File) (bool, error) {
		return hasListShape(f.Start, strings.Contains(strings.ToLower(filepath.Base(f.Path)), "adj")), nil
	},
}

// adjList reads rows of a vertex and its neighbours, of any length.
type adjList struct {
	*emitter
	listStyle
	arcs *lane
	// headEnd and idEnd end a row's first id and the others.
	headEnd, idEnd, comment *class
	head, next              fields.ID
	// label is the first label, and hasIntegers is set once there was an integer.
	label       error
	hasIntegers bool
	// listed counts the neighbours of a row that gives its degree.
	listed uint64
	// promised counts the lines that are left of a multiline list.
	promised uint64
	// titles counts the lines at the top that are still to be passed over.
	titles int
	// enclosed is reused for an id that is read in pieces.
	enclosed []byte
}

// readAdjList reads adjacency lists: "1 2 3" as NetworkX writes them, "1: 2 3",
// "1 -> 2, 3" or "1,[2, 3]".
func readAdjList(f *File) error {
	f.SkipBadLines = false // part of a bad row may have been sent
	e := newEmitter(f, true)
	comments := f.comments("#%")
	a := &adjList{emitter: e, arcs: &e.edges[record.Unstated], listStyle: styleOf(f, comments), comment: classOf(comments)}
	ends := "\r\n" + a.separators
	if a.hasBrackets {
		ends += "]"
	}
	a.idEnd, a.headEnd = classOf(ends), classOf(ends+"\t")
	if a.startsWithSize {
		return hint.Errorf("the first row looks like the size of the graph: pass --header to skip it, or --no-header if it is a list")
	}
	if a.hasHeader {
		a.titles++
	} else if rows, _ := listRows(f.Start, comments, false, true); !a.isMultiline {
		for i := 0; i < len(rows) && a.delimiter != ""; i++ {
			rows[i] = bytes.ReplaceAll(rows[i], []byte(a.delimiter), []byte{','})
		}
		if err := checkTitle(f, rows); err != nil {
			return err
		}
	}
	if f.Start.isFromNetworkX() {
		// NetworkX adds no comments to its first lines, so row looks at any others.
		a.titles, comments = a.titles+networkxLines, ""
	}
	if a.doubt != "" {
		f.Graph.Warn("%s", a.doubt)
	}
	if a.mayHoldWeights && !a.hasDegrees {
		f.Graph.Warn("each of the first vertices has an even number of neighbours; if every second one is a weight, remove the weights")
	}
	f.describe(a.details()...)
	err := a.eachLine(comments, a.row)
	if err == nil && a.promised > 0 {
		err = a.place("the file ends %d neighbours short of the last vertex's degree", a.promised)
	}
	if err == nil && a.label != nil && a.hasIntegers && !f.TextIDs {
		f.Graph.Warn("%v among integers, so ids are labels, kept as written (--ids integer refuses labels, and --skip-lines passes a title)", a.label)
	}
	return err
}

func (a *adjList) row() error {
	switch {
	case a.titles > 0:
		a.titles--
		return nil
	case a.s.atAny(a.comment):
		if a.Comments == "" && !isRemark(a.s.ahead(2)) {
			a.Graph.Warn("%v", a.place("this is skipped as a comment: pass --comments none if it starts with a label"))
		}
		return nil
	case a.isMultiline:
		return a.multilineRow()
	case a.s.atAny(a.idEnd) && !a.atFalseDelimiter(): // a spreadsheet's empty row
		if a.skipSeparators(); a.atRowEnd() {
			return nil
		}
		return a.place("the row does not start with a vertex")
	}
	if err := a.readHead(); err != nil {
		return err
	}
	if err := a.vertices.declare(&a.head); err != nil {
		return err
	}
	if !a.hasDegrees {
		return a.neighbours()
	}
	a.skipSeparators()
	degree, how := fields.ParseID(a.s.until(a.idEnd))
	a.listed = 0
	if err := a.neighbours(); err != nil || how == fields.Plain && degree == a.listed {
		return err
	}
	return a.place("the vertex is not followed by its degree, which is %d, as the first vertices are", a.listed)
}

func (a *adjList) neighbours() error {
	closer, err := a.openList()
	for ; err == nil; a.listed++ {
		if !a.head.IsLabel && len(a.delimiter) < 2 {
			if err := a.plainNeighbours(); err != nil {
				return err
			}
		}
		a.skipSeparators()
		if a.atRowEnd() || closer != "" && a.s.startsWith("]") {
			return a.closeList(closer)
		}
		if err = a.readID(&a.next, a.idEnd); err == nil {
			err = a.arcs.add(&a.head, &a.next)
		}
	}
	return err
}

// multilineRow reads a line of NetworkX's write_multiline_adjlist: a vertex and its
// degree, or one of its neighbours and the attributes of that edge.
func (a *adjList) multilineRow() error {
	delimiter := []byte(a.delimiter)
	if a.promised > 0 {
		a.promised--
		text, isCut := bytes.CutSuffix(a.s.until(braceOrLineEnd), delimiter)
		if !isCut || a.s.at == len(a.s.window) || a.s.window[a.s.at] != '{' {
			return a.place("expected a neighbour, and then its attributes in braces")
		}
		if err := a.take(&a.next, trimSpaces(text)); err != nil {
			return err
		}
		return a.arcs.add(&a.head, &a.next)
	}
	text := trimSpaces(a.s.until(lineEnd))
	at, how := bytes.LastIndex(text, delimiter), fields.NotInteger
	if at > 0 {
		a.promised, how = fields.ParseID(text[at+len(delimiter):])
	}
	if how != fields.Plain {
		return a.place("expected a vertex and its degree")
	}
	if err := a.take(&a.head, trimSpaces(text[:at])); err != nil {
		return err
	}
	return a.vertices.declare(&a.head)
}

var braceOrLineEnd = classOf("{\r\n")

// atFalseDelimiter reports whether the next byte only starts like a long delimiter.
func (a *adjList) atFalseDelimiter() bool {
	return len(a.delimiter) > 1 && a.s.startsWith(a.delimiter[:1]) && !a.s.startsWith(a.delimiter)
}

// word takes the text up to a byte in stop.
func (a *adjList) word(stop *class) []byte {
	if len(a.delimiter) < 2 {
		return a.s.until(stop)
	}
	a.enclosed = append(a.enclosed[:0], a.s.until(stop)...)
	for len(a.enclosed) <= maxTokenBytes && a.atFalseDelimiter() {
		a.s.at++
		a.enclosed = append(append(a.enclosed, a.delimiter[0]), a.s.until(stop)...)
	}
	return a.enclosed
}

// atRowEnd also finds a comment after the ids. Among labels, #go is no sure one.
func (a *adjList) atRowEnd() bool {
	c, ok := a.s.peek()
	if !ok || lineEnd[c] {
		return true
	}
	return a.comment[c] && (a.Comments != "" || a.label == nil || a.s.startsWith(string(c)+" "))
}

func (a *adjList) skipSeparators() {
	for {
		if len(a.delimiter) > 1 && a.s.accept(a.delimiter) {
			continue
		}
		c, ok := a.s.peek()
		if !ok || !blank[c] && (!a.idEnd[c] || lineEnd[c] || c == ']' || a.atFalseDelimiter()) {
			return
		}
		a.s.at++
	}
}

// readHead reads a row's own vertex, and the mark after it.
func (a *adjList) readHead() error {
	if a.mark == "" {
		return a.readID(&a.head, a.headEnd)
	}
	if a.s.startsWith(`"`) && !a.NoQuotes {
		if err := a.readID(&a.head, a.headEnd); err != nil {
			return err
		}
		if a.s.skipWhile(blank); a.s.accept(a.mark) {
			return nil
		}
	} else if length := a.lengthBefore(a.mark); length >= 0 {
		text := a.s.window[a.s.at:][:length]
		a.s.at += length + len(a.mark)
		return a.takeChecked(&a.head, text)
	}
	return a.place("expected a vertex and then %q, as in the other rows (--skip-lines passes a title)", a.mark)
}

// readID reads an id in quotes or brackets, or else up to a byte in stop.
func (a *adjList) readID(d *fields.ID, stop *class) error {
	first, _ := a.s.peek()
	if isEnclosed := first == '"' && !a.NoQuotes || first == '\'' && a.hasBrackets || first == '(' && a.hasTuples; !isEnclosed {
		return a.takeChecked(d, a.word(stop))
	}
	a.s.at++
	closer := closers[first]
	a.enclosed = append(append(a.enclosed[:0], first), a.s.until(enclosedEnds[first])...)
	if !a.s.accept(closer) {
		return a.place("%s is not closed (see --no-quotes)", string(first))
	}
	if !a.s.atAny(stop) && !a.s.atAny(blank) && (a.mark == "" || !a.s.startsWith(a.mark)) {
		return a.place("text follows the closing %s", closer)
	}
	switch {
	case first == '(':
		a.enclosed = append(a.enclosed, ')')
		return a.take(d, a.enclosed)
	case a.hasIntegers && a.label == nil: // "2,3" is a list, and no label
		return a.takeChecked(d, a.enclosed[1:])
	}
	return a.take(d, a.enclosed[1:])
}

var (
	closers      = [256]string{'"': `"`, '\'': "'", '(': ")"}
	enclosedEnds = [256]*class{'"': classOf("\"\r\n"), '\'': classOf("'\r\n"), '(': classOf(")\r\n")}
)

// takeChecked is take for a text that nothing marks as one id.
func (a *adjList) takeChecked(d *fields.ID, text []byte) error {
	if text = trimSpaces(text); len(text) > 0 && a.comment[text[0]] {
		return a.place("%.40q could be a label or start a comment: pass --comments none or --comments '#%%'", text)
	}
	if _, how := fields.ParseID(text); how != fields.Plain && !a.TextIDs && !a.IntegerIDs {
		if err := a.checkNoDebris(text); err != nil {
			return err
		}
	}
	return a.take(d, text)
}

// lengthBefore returns the length of the row's text before its mark, or -1.
func (a *adjList) lengthBefore(mark string) int {
	for s := a.s; ; {
		text := s.window[s.at:]
		at := markIn(text, mark)
		if at >= 0 && (at+len(mark) < len(text) || s.ended) {
			return at
		}
		if at < 0 && bytes.ContainsAny(text, "\r\n") || s.ended || s.err != nil {
			return -1
		}
		s.more()
	}
}

func (a *adjList) take(d *fields.ID, text []byte) error {
	if err := a.set(d, text); err != nil {
		return err
	}
	if !d.IsLabel {
		a.hasIntegers = true
	} else if a.label == nil {
		a.label = a.place("%.40q is a label", text)
	}
	return nil
}

// checkNoDebris refuses a label that is more likely a weight, an end mark or a piece
// of some larger value. Without columns, nothing else would show that.
func (a *adjList) checkNoDebris(text []byte) error {
	const ifLabel = ": pass --ids text if it is a label"
	amongIntegers := a.hasIntegers && a.label == nil || a.isNumeric
	switch {
	case len(text) == 0:
	case text[0] == '{':
		return a.place("%.40q looks like the attributes of an edge, which adjacency lists do not have: pass --format edgelist if each row is one edge", text)
	case a.idEnd[' '] && bytes.Contains(text, []byte(noBreakSpace)):
		return a.place("%.40q holds a no-break space, which could separate two ids"+ifLabel, text)
	case fields.Debris(text) != "":
		return a.place("%.40q is unlikely to be an id (%s)"+ifLabel, text, fields.Debris(text))
	case amongIntegers && isNumeric(text) && a.hasIntegers && bytes.ContainsAny(text, ",;:|"):
		return a.place("%.40q is among integer ids, and could be several of them or hold a weight: write ids alone, with one delimiter throughout", text)
	case amongIntegers && (isNumeric(text) || fields.IsMissing(string(text))):
		return a.place("%.40q is among integer ids, and could be a weight, a mark or another spelling of a number (--ids integer reads 7.0 and 007 as 7)"+ifLabel, text)
	}
	return nil
}

// isNumeric reports whether text is numbers and punctuation, such as 2:0.5.
func isNumeric(text []byte) bool {
	return bytes.ContainsAny(text, "0123456789") && len(bytes.Trim(text, "0123456789.,;:+-eE()[]/|=> \t")) == 0 && text[0]|0x20 != 'e'
}

// openList passes the bracket before the neighbours, and returns what ends them.
func (a *adjList) openList() (closer string, err error) {
	if !a.hasBrackets {
		return "", nil
	}
	switch a.skipSeparators(); {
	case a.s.accept(`"[`):
		return `]"`, nil
	case a.s.accept("["):
		return "]", nil
	case a.atRowEnd():
		return "", nil
	}
	return "", a.place("expected a list in brackets, as in the other rows")
}

func (a *adjList) closeList(closer string) error {
	if closer != "" && !a.s.accept(closer) {
		return a.place("the list is not closed")
	}
	if a.skipSeparators(); !a.atRowEnd() {
		return a.place("text follows the list")
	}
	return nil
}

// plainNeighbours is the fast path. It takes neighbours for as long as each is a
// separator and then a plain integer, which it reads eight bytes at a time.
func (a *adjList) plainNeighbours() error {
	for {
		text, at, head, gap, isEnd := a.s.window, a.s.at, a.head.Number, a.separators[0], a.idEnd
		pairs := a.arcs.batch.Pairs
		for at+2+fields.ReadAhead < len(text) && text[at] == gap && len(pairs) < batchPairs {
			start := at + 1
			if text[start] == ' ' {
				start++
			}
			word := binary.LittleEndian.Uint64(text[start:])
			value, n := fields.EightDigits(word)
			if n == 8 {
				value, n = fields.DigitsAt(text, start)
			}
			if n == 0 || !isEnd[text[start+n]] || byte(word) == '0' && n > 1 {
				break
			}
			pairs, at = append(pairs, record.Pair{A: head, B: value}), start+n
		}
		a.listed += uint64(len(pairs) - len(a.arcs.batch.Pairs))
		a.s.at, a.arcs.batch.Pairs = at, pairs
		if len(pairs) < batchPairs {
			return nil
		}
		if err := a.arcs.flush(); err != nil {
			return err
		}
	}
}
