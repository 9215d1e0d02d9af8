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

func (a *adjList) row() {
	switch {
	case a.titles > 0:
		a.titles--
	case a.s.atAny(a.comment):
		if a.Comments == "" && !isRemark(a.s.ahead(2)) {
			a.Graph.Warn("%v", a.place("this is skipped as a comment: pass --comments none if it starts with a label"))
		}
	case a.isMultiline:
		a.multilineRow()
	case a.s.atAny(a.idEnd) && !a.atFalseDelimiter(): // a spreadsheet's empty row
		if a.skipSeparators(); !a.atRowEnd() {
			a.reject("the row does not start with a vertex")
		}
	case a.hasDegrees:
		a.readHead()
		a.skipSeparators()
		degree, how := fields.ParseID(a.s.until(a.idEnd))
		if listed := a.neighbours(); how != fields.Plain || degree != listed {
			a.reject("the vertex is not followed by its degree, which is %d, as the first vertices are", listed)
		}
	default:
		a.readHead()
		a.neighbours()
	}
}

// neighbours reads the rest of a row, and counts its ids.
func (a *adjList) neighbours() (listed uint64) {
	closer := a.openList()
	for ; ; listed++ {
		if !a.head.IsLabel && len(a.delimiter) < 2 {
			listed += a.plainNeighbours()
		}
		if a.skipSeparators(); a.atRowEnd() || closer != "" && a.s.startsWith("]") {
			break
		}
		a.readID(&a.next, a.idEnd)
		a.arcs.add(&a.head, &a.next)
	}
	if closer != "" && !a.s.accept(closer) {
		a.reject("the list is not closed")
	}
	if a.skipSeparators(); !a.atRowEnd() {
		a.reject("text follows the list")
	}
	return listed
}

// multilineRow reads a line of NetworkX's write_multiline_adjlist: a vertex and its
// degree, or one of its neighbours and the attributes of that edge.
func (a *adjList) multilineRow() {
	delimiter := []byte(a.delimiter)
	if a.promised > 0 {
		a.promised--
		text, isCut := bytes.CutSuffix(a.s.until(braceOrLineEnd), delimiter)
		if !isCut || a.s.at == len(a.s.window) || a.s.window[a.s.at] != '{' {
			a.reject("expected a neighbour, and then its attributes in braces")
		}
		a.take(&a.next, trimSpaces(text))
		a.arcs.add(&a.head, &a.next)
		return
	}
	text := trimSpaces(a.s.until(lineEnd))
	at, how := bytes.LastIndex(text, delimiter), fields.NotInteger
	if at > 0 {
		a.promised, how = fields.ParseID(text[at+len(delimiter):])
	}
	if how != fields.Plain {
		a.reject("expected a vertex and its degree")
		return
	}
	a.take(&a.head, trimSpaces(text[:at]))
	a.vertices.declare(&a.head)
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

// readHead reads a row's own vertex and the mark after it, and declares the vertex.
func (a *adjList) readHead() {
	hasMark := a.mark == ""
	if hasMark {
		a.readID(&a.head, a.headEnd)
	} else if a.s.startsWith(`"`) && !a.NoQuotes {
		a.readID(&a.head, a.headEnd)
		a.s.skipWhile(blank)
		hasMark = a.s.accept(a.mark)
	} else if length := a.lengthBefore(a.mark); length >= 0 {
		text := a.s.window[a.s.at:][:length]
		a.s.at, hasMark = a.s.at+length+len(a.mark), true
		a.takeChecked(&a.head, text)
	}
	if !hasMark {
		a.reject("expected a vertex and then %q, as in the other rows (--skip-lines passes a title)", a.mark)
	}
	a.vertices.declare(&a.head)
}

// readID reads an id in quotes or brackets, or else up to a byte in stop.
func (a *adjList) readID(d *fields.ID, stop *class) {
	first, _ := a.s.peek()
	if isEnclosed := first == '"' && !a.NoQuotes || first == '\'' && a.hasBrackets || first == '(' && a.hasTuples; !isEnclosed {
		a.takeChecked(d, a.word(stop))
		return
	}
	a.s.at++
	closer := closers[first]
	a.enclosed = append(append(a.enclosed[:0], first), a.s.until(enclosedEnds[first])...)
	switch {
	case !a.s.accept(closer):
		a.reject("%s is not closed (see --no-quotes)", string(first))
	case !a.s.atAny(stop) && !a.s.atAny(blank) && (a.mark == "" || !a.s.startsWith(a.mark)):
		a.reject("text follows the closing %s", closer)
	case first == '(':
		a.enclosed = append(a.enclosed, ')')
		a.take(d, a.enclosed)
	case a.hasIntegers && a.label == nil: // "2,3" is a list, and no label
		a.takeChecked(d, a.enclosed[1:])
	default:
		a.take(d, a.enclosed[1:])
	}
}

var (
	closers      = [256]string{'"': `"`, '\'': "'", '(': ")"}
	enclosedEnds = [256]*class{'"': classOf("\"\r\n"), '\'': classOf("'\r\n"), '(': classOf(")\r\n")}
)

// takeChecked is take for a text that nothing marks as one id.
func (a *adjList) takeChecked(d *fields.ID, text []byte) {
	if text = trimSpaces(text); len(text) > 0 && a.comment[text[0]] {
		a.reject("%.40q could be a label or start a comment: pass --comments none or --comments '#%%'", text)
	}
	if _, how := fields.ParseID(text); how != fields.Plain && !a.TextIDs && !a.IntegerIDs {
		a.checkNoDebris(text)
	}
	a.take(d, text)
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

func (a *adjList) take(d *fields.ID, text []byte) {
	if a.set(d, text); !d.IsLabel {
		a.hasIntegers = true
	} else if a.label == nil {
		a.label = a.place("%.40q is a label", text)
	}
}

// checkNoDebris refuses a label that is more likely a weight, an end mark or a piece
// of some larger value. Without columns, nothing else would show that.
func (a *adjList) checkNoDebris(text []byte) {
	const ifLabel = ": pass --ids text if it is a label"
	amongIntegers := a.hasIntegers && a.label == nil || a.isNumeric
	switch {
	case len(text) == 0:
	case text[0] == '{':
		a.reject("%.40q looks like the attributes of an edge, which adjacency lists do not have: pass --format edgelist if each row is one edge", text)
	case a.idEnd[' '] && bytes.Contains(text, []byte(noBreakSpace)):
		a.reject("%.40q holds a no-break space, which could separate two ids"+ifLabel, text)
	case fields.Debris(text) != "":
		a.reject("%.40q is unlikely to be an id (%s)"+ifLabel, text, fields.Debris(text))
	case amongIntegers && isNumeric(text) && a.hasIntegers && bytes.ContainsAny(text, ",;:|"):
		a.reject("%.40q is among integer ids, and could be several of them or hold a weight: write ids alone, with one delimiter throughout", text)
	case amongIntegers && (isNumeric(text) || fields.IsMissing(string(text))):
		a.reject("%.40q is among integer ids, and could be a weight, a mark or another spelling of a number (--ids integer reads 7.0 and 007 as 7)"+ifLabel, text)
	}
}

// isNumeric reports whether text is numbers and punctuation, such as 2:0.5.
func isNumeric(text []byte) bool {
	return bytes.ContainsAny(text, "0123456789") && len(bytes.Trim(text, "0123456789.,;:+-eE()[]/|=> \t")) == 0 && text[0]|0x20 != 'e'
}

// openList passes the bracket before the neighbours, and returns what ends them.
func (a *adjList) openList() (closer string) {
	if !a.hasBrackets {
		return ""
	}
	switch a.skipSeparators(); {
	case a.s.accept(`"[`):
		return `]"`
	case a.s.accept("["):
		return "]"
	case !a.atRowEnd():
		a.reject("expected a list in brackets, as in the other rows")
	}
	return ""
}

// plainNeighbours is the fast path. It takes neighbours for as long as each is a
// separator and then a plain integer, which it reads eight bytes at a time.
func (a *adjList) plainNeighbours() (listed uint64) {
	for a.s.err == nil {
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
		listed += uint64(len(pairs) - len(a.arcs.batch.Pairs))
		if a.s.at, a.arcs.batch.Pairs = at, pairs; len(pairs) < batchPairs {
			break
		}
		a.arcs.flush()
	}
	return listed
}
