package formats

import (
	"bytes"
	"encoding/binary"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/fields"
	"github.com/sdfs-big/sdfs-big/internal/hint"
)

// adjList reads rows of a vertex and its neighbours, of any length.
type adjList struct {
	*emitter
	listStyle
	s    *scanner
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
	// enclosed is reused for an id in quotes or brackets.
	enclosed []byte
}

// ReadAdjList reads adjacency lists: "1 2 3" as NetworkX writes them, "1: 2 3",
// "1 -> 2, 3" or "1,[2, 3]".
func ReadAdjList(in Input, out Output) error {
	out.Skip = nil // part of a bad row may have been sent
	e := newEmitter(in, out, true)
	comments := in.comments("#%")
	a := &adjList{emitter: e, s: newScanner(in, e), arcs: &e.edges[record.Unstated], listStyle: styleOf(in, comments), comment: classOf(comments)}
	ends := "\r\n" + a.separators
	if a.hasBrackets {
		ends += "]"
	}
	a.idEnd, a.headEnd = classOf(ends), classOf(ends+"\t")
	if a.startsWithSize {
		return hint.Errorf("the first row looks like the size of the graph: pass --header to skip it, or --no-header if it is a list")
	}
	if rows, hasHeader := listRows(in.Start, comments, in.Header, in.NoHeader); !hasHeader && !a.isMultiline {
		if err := checkTitle(in, out, rows); err != nil {
			return err
		}
	}
	if a.mayHoldWeights && !a.hasDegrees {
		out.Warn("each of the first vertices has an even number of neighbours; if every second one is a weight, remove the weights")
	}
	out.Describe(a.details()...)
	row := a.row
	if a.isMultiline {
		row = a.multilineRow
	}
	err := eachLine(a.s, e, comments, row)
	if err == nil && a.promised > 0 {
		err = a.place("the file ends %d neighbours short of the last vertex's degree", a.promised)
	}
	if err == nil && a.label != nil && a.hasIntegers && !in.TextIDs {
		out.Warn("%v among integers, so ids are labels, kept as written (--ids integer refuses labels, and --skip-lines passes a title)", a.label)
	}
	return err
}

func (a *adjList) row() error {
	if a.hasHeader {
		a.hasHeader = false
		return nil
	}
	if a.s.atAny(a.idEnd) { // a spreadsheet's empty row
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
		if !a.head.IsLabel {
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

// multilineRow reads a line of NetworkX's write_multiline_adjlist.
func (a *adjList) multilineRow() error {
	if a.promised > 0 {
		a.promised--
		if err := a.readID(&a.next, a.idEnd); err != nil {
			return err
		}
		if a.s.skipWhile(blank); !a.s.startsWith("{") {
			return a.place("expected a neighbour, and then its attributes in braces")
		}
		return a.arcs.add(&a.head, &a.next)
	}
	if err := a.readHead(); err != nil {
		return err
	}
	var how fields.Spelling
	if a.promised, how = fields.ParseID(trimSpaces(a.s.until(lineEnd))); how != fields.Plain {
		return a.place("expected a vertex and its degree")
	}
	return a.vertices.declare(&a.head)
}

// atRowEnd also finds a comment after the ids. Among labels, #go is no sure one.
func (a *adjList) atRowEnd() bool {
	c, ok := a.s.peek()
	if !ok || lineEnd[c] {
		return true
	}
	return a.comment[c] && (a.in.Comments != "" || a.label == nil || a.s.startsWith(string(c)+" "))
}

func (a *adjList) skipSeparators() {
	for {
		c, ok := a.s.peek()
		if !ok || !blank[c] && (!a.idEnd[c] || lineEnd[c] || c == ']') {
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
	if a.s.startsWith(`"`) && !a.in.NoQuotes {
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
	if isEnclosed := first == '"' && !a.in.NoQuotes || first == '\'' && a.hasBrackets || first == '(' && a.hasTuples; !isEnclosed {
		return a.takeChecked(d, a.s.until(stop))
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
	if _, how := fields.ParseID(text); how != fields.Plain && !a.in.TextIDs && !a.in.IntegerIDs {
		if problem := a.debris(text); problem != "" {
			return a.place("%.40q %s: pass --ids text if it is a label", text, problem)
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

// debris says why a label is more likely a weight, an end mark or a piece of some
// larger value. Without columns, nothing else would show that.
func (a *adjList) debris(text []byte) string {
	if len(text) == 0 {
		return ""
	}
	amongIntegers := a.hasIntegers && a.label == nil || a.isNumeric
	switch {
	case text[0] == '{':
		return "looks like the attributes of an edge, which an edge list may have and adjacency lists may not"
	case a.idEnd[' '] && bytes.Contains(text, []byte(noBreakSpace)):
		return "holds a no-break space, which could separate two ids"
	case fields.Debris(text) != "":
		return "is unlikely to be an id (" + fields.Debris(text) + ")"
	case amongIntegers && (isNumeric(text) || fields.IsMissing(string(text))):
		return "is among integer ids, and could be a weight, a mark or another spelling of a number (--ids integer reads 7.0 and 007 as 7)"
	}
	return ""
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
