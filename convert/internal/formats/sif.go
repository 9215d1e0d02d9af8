package formats

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

var sifFormat = format{
	name: "sif", title: "SIF", read: readSIF, isTableToo: true, hasLongLines: true, hasLooseIDs: true,
	hasMark: func(f *File) bool { return f.isNamed(".sif") && couldBeSIF(f.Start) || isSIF(f.Start) },
}

// sif reads Cytoscape's simple interaction format. A line is a lone vertex, or a
// vertex, the kind of interaction, and any number of targets. If the file has a
// tab, only tabs separate, and names may hold spaces. A repeated entry is ignored,
// so parallel edges differ in their kind or their direction.
type sif struct {
	*emitter
	isTabbed       bool
	source, target fields.ID
	// titles counts the rows at the top that are still to be passed over.
	titles int
	// hasHashNames is set once a row has started with #.
	hasHashNames bool
}

var (
	sifHeader = regexp.MustCompile(`(?i)^(source|from|(node|gene|protein|participant|interactor)_?[1a])\w*\s+(interaction|relation|type|edge)[\w ]*\s(target|to|(node|gene|protein|participant|interactor)_?[2b])\w*(\t.*)?$`)
	// sifRow has one of the kinds of interaction that Cytoscape's manual lists.
	sifRow = regexp.MustCompile(`^\S+([ \t]+(pp|pd|pr|rc|cr|gl|pm|mp)[ \t]+\S.*)?$`)
)

// readSIF reads each interaction as an edge from its source to its target.
func readSIF(f *File) error {
	comments := f.comments("")
	rows, _ := f.Start.rows(comments)
	r := &sif{emitter: newEmitter(f, false)}
	if f.Comments == "" {
		rows, r.titles = sifRows(f.Start)
	}
	r.isTabbed = f.Delimiter == "\t" || f.Delimiter == "" && anyHolds(rows, "\t")
	hasHeader := len(rows) > 0 && (f.Header || !f.NoHeader && sifHeader.Match(bytes.ReplaceAll(rows[0], []byte{'"'}, nil)))
	if f.Format == "" && (hasHeader && bytes.Count(rows[0], []byte{'\t'}) > 2 || r.endsInValues(rows)) {
		return r.place("SIF takes every field after the second for a vertex, and these look like values: " +
			"pass --columns 1,3 to ignore them, or --format sif if they are vertices")
	}
	details := []string{"separated by spaces"}
	if r.isTabbed {
		details[0] = "separated by tabs"
	}
	if hasHeader {
		details, r.titles = append(details, "header"), r.titles+1
	} else if err := checkTitle(f, rows); err != nil {
		return err
	}
	f.describe(details...)
	return r.eachLine(comments, r.line)
}

// isRemark reports whether a line starts as no name does. SIF has no comments, so
// #go is a name, but people add them all the same.
func isRemark(line []byte) bool {
	return len(line) > 0 && line[0] == '#' && (len(line) == 1 || line[1] == '#' || whitespace[line[1]])
}

// sifRows returns the rows of a sample without remarks. It also leaves out and counts
// those at the top that start with # and lack a kind of interaction, as titles do.
func sifRows(s Sample) (rows [][]byte, titles int) {
	rows, _ = s.rows("")
	rows = slices.DeleteFunc(rows, isRemark)
	uses := map[string]int{}
	for _, words := range listsOf(rows, " \t") {
		for _, word := range words[1:min(len(words), 3)] {
			uses[word]++
		}
	}
	for _, words := range listsOf(rows, " \t") {
		if words[0][0] != '#' || uses[words[0]] > 0 || len(words) > 2 && (uses[words[1]] > 1 || sifRow.Match(rows[titles])) {
			break
		}
		titles++
	}
	return rows[titles:], titles
}

// endsInValues reports whether the rows are a table's, whose last column holds a
// score or a source: all are of one width, and their last words appear nowhere else.
func (r *sif) endsInValues(rows [][]byte) bool {
	split := bytes.Fields
	if r.isTabbed {
		split = func(row []byte) [][]byte { return bytes.Split(row, []byte{'\t'}) }
	}
	names, last := map[string]bool{}, map[string]bool{}
	for _, row := range rows {
		words := split(row)
		if len(words) < 4 || len(words) != len(split(rows[0])) {
			return false
		}
		names[string(words[0])], names[string(words[2])], last[string(words[len(words)-1])] = true, true, true
	}
	areNumbers := true
	for word := range last {
		if areNumbers = areNumbers && fields.IsNumber(word); names[word] {
			return false
		}
	}
	return len(rows) > 2 || len(rows) > 0 && areNumbers
}

// word returns the next name of the line, or nothing at its end.
func (r *sif) word() []byte {
	if r.isTabbed {
		r.s.skipWhile(blank)
		return r.unquoted(r.s.field())
	}
	for r.s.accept(" ") {
	}
	if r.s.startsWith("\t") {
		if r.s.skipWhile(blank); !r.s.atAny(lineEnd) && r.Delimiter == "" {
			r.reject("this line has a tab, unlike the first ones: pass --delimiter tab if names hold spaces, or else --delimiter space")
		}
	}
	word := trimSpaces(r.s.until(whitespace))
	if bytes.Contains(word, []byte(noBreakSpace)) && !r.TextIDs {
		r.reject("%.40q holds a no-break space, which could separate two names: pass --ids text if it is one", word)
	}
	return r.unquoted(word)
}

// unquoted takes off the quotes that R and spreadsheets add. SIF itself has none.
func (r *sif) unquoted(word []byte) []byte {
	if r.NoQuotes || !bytes.HasPrefix(word, []byte{'"'}) {
		return word
	}
	inner, isClosed := bytes.CutSuffix(word[1:], []byte{'"'})
	if !isClosed || len(inner) == 0 {
		r.reject("a quote is not closed, or holds nothing: pass --no-quotes if it is part of a name, or --columns 1,3 to read a table")
	}
	return inner
}

func (r *sif) line() {
	switch start := r.s.ahead(2); {
	case r.Comments == "" && isRemark(start):
		return
	case r.titles > 0:
		r.titles--
		return
	case r.Comments == "" && start[0] == '#' && !r.hasHashNames:
		r.hasHashNames = true
		r.Graph.Warn("%v", r.place("SIF has no comments, so this is read as a row (--comments '#' skips such lines)"))
	}
	var kind record.Kind
	words := 0
	for word := r.word(); len(word) > 0; word = r.word() {
		switch words++; words {
		case 1:
			r.set(&r.source, word)
		case 2:
			kind = r.kindOf(word)
		default:
			r.set(&r.target, word)
			r.edges[record.Unstated].addOfKind(&r.source, &r.target, kind)
		}
	}
	switch words {
	case 1:
		r.vertices.declare(&r.source)
	case 2:
		r.reject("expected a source, a kind of interaction and a target, found two fields")
	}
}

// couldBeSIF reports whether a sample that is named as SIF is no table instead, of
// pairs or of pairs and their weights.
func couldBeSIF(s Sample) bool {
	rows, _ := sifRows(s)
	separators := " "
	if anyHolds(rows, "\t") {
		separators = "\t"
	}
	isPair := func(words []string) bool {
		return len(words) == 2 || len(words) == 1 && strings.ContainsAny(words[0], ",;|")
	}
	lists := listsOf(rows, separators)
	hasFractions := slices.ContainsFunc(lists, func(words []string) bool { return len(words) == 3 && strings.Contains(words[2], ".") })
	isWeighted := func(words []string) bool {
		return len(words) == 3 && fields.IsNumber(words[2]) && !fields.IsNumber(words[0])
	}
	return !all(lists, isPair) && (!hasFractions || !all(lists, isWeighted))
}

// isSIF reports whether each row of a sample has a kind of interaction that only
// SIF uses, or is a lone vertex.
func isSIF(s Sample) bool {
	rows, _ := s.rows("#")
	return all(rows, func(row []byte) bool { return sifRow.Match(row[:min(len(row), 4096)]) }) &&
		count(rows, func(row []byte) bool { return len(bytes.Fields(row[:min(len(row), 4096)])) > 2 }) >= 2
}
