package treefile

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// layout is where the rows of a text file are, and how they are split.
type layout struct {
	dot            bool
	delimiter      byte
	vertex, parent int // columns
	start          int // bytes before the first row
	// isNamed is set if a header names the columns, and isOwn if Write would.
	isNamed, isOwn bool
	// doubtful is a header that would also be a valid row. It counts as one if
	// its vertex has no other.
	doubtful []row
}

var (
	vertexWords = []string{"vertex", "node", "child", "vertex_id", "node_id", "id", "name", "v"}
	parentWords = []string{"parent", "parent_id", "predecessor", "pred", "father", "parents", "predecessors"}
)

// maxTitleLines is how many lines, besides comments, may precede the rows.
const maxTitleLines = 10

// namedColumns finds the two columns in a header, or else gives the first two.
func namedColumns(names []string) (vertex, parent int, found bool) {
	find := func(words []string, usual int) int {
		is := func(i int, word string) bool { return strings.EqualFold(names[i], word) }
		if usual < len(names) && slices.ContainsFunc(words[:3], func(word string) bool { return is(usual, word) }) {
			return usual
		}
		for _, word := range words {
			for i := range names {
				if is(i, word) {
					return i
				}
			}
		}
		return -1
	}
	if vertex, parent = find(vertexWords, 0), find(parentWords, 1); vertex < 0 || parent < 0 {
		return 0, 1, false
	}
	return vertex, parent, true
}

// likelyColumns is for a header that names at most the parents. Beside them, an
// index or the first column holds the vertices.
func likelyColumns(names []string) (vertex, parent int) {
	parent = slices.IndexFunc(names, func(name string) bool { return slices.Contains(parentWords, strings.ToLower(name)) })
	switch {
	case parent < 0:
		return 0, 1
	case slices.Contains(names, pandasIndex):
		return slices.Index(names, pandasIndex), parent
	case parent == 0:
		return 1, parent
	}
	return 0, parent
}

// pandasIndex is the last column of a Parquet file from pandas, if its index has no name.
const pandasIndex = "__index_level_0__"

func isOwnHeader(names []string) bool {
	return len(names) >= 3 && slices.Equal(names[:3], []string{"vertex", "parent", "depth"})
}

// likeness grades how much a line looks like the start of the table.
type likeness int

const (
	oneField likeness = iota
	// twoFields may be a title, or a header in words that we do not know.
	twoFields
	// badRow has one end in the graph, or is numeric.
	badRow
	knownHeader
	goodRow
)

// detect finds the layout from the start of a file, which is whole lines.
func detect(text []byte, ids *binfmt.IDs) (layout, error) {
	if bytes.HasPrefix(text, []byte(dotOpening)) || bytes.HasPrefix(text, []byte(digraphOpening)) {
		return layout{dot: true, isNamed: true, isOwn: true}, nil
	}
	_, declaration := fields.SeparatorLine(text)
	l, err := detectTable(text[declaration:], ids)
	l.start += declaration
	return l, err
}

func detectTable(text []byte, ids *binfmt.IDs) (layout, error) {
	if l, found := withRowNames(text, ids); found {
		return l, nil
	}
	l, err := findRows(text, ids)
	if err == nil && !l.isNamed {
		l.nameByLineAbove(text[:l.start])
		if l.hasParentsFirst(text[l.start:], ids) {
			l.vertex, l.parent = l.parent, l.vertex
		}
	}
	return l, err
}

// nameByLineAbove takes what it can from a header that names only the parents,
// and so was passed over. Words between spaces may be a title instead.
func (l *layout) nameByLineAbove(above []byte) {
	above = bytes.TrimRight(above, "\r\n")
	line := above[bytes.LastIndexAny(above, "\r\n")+1:]
	if cells := split(line, l.delimiter); len(cells) > 1 && l.delimiter != fields.Blank && !isComment(line) {
		l.vertex, l.parent = likelyColumns(fields.Texts(cells))
	}
}

// hasParentsFirst reports whether the rows can only be the edges of a tree, from
// parent to child: the first column repeats a vertex, and the second none.
func (l layout) hasParentsFirst(rows []byte, ids *binfmt.IDs) bool {
	p := newParser(l, ids)
	p.text = rows
	p.parse()
	firsts, seconds := map[uint64]bool{}, map[uint64]bool{}
	for _, r := range p.rows {
		if r.vertex == r.parent || seconds[r.parent] {
			return false
		}
		firsts[r.vertex], seconds[r.parent] = true, true
	}
	return len(firsts) < len(seconds)
}

// commentHeader reads a comment as the header of the rows that follow it, as
// numpy.savetxt writes one. It must have a name for each of their fields.
func commentHeader(comment, rows []byte, ids *binfmt.IDs) (layout, bool) {
	comment = bytes.TrimLeft(comment, "#% ")
	l, grade := gradeLine(comment, ids)
	if grade != knownHeader || isComment(rows) {
		return l, false
	}
	l.doubtful = nil
	first := split(rows, l.delimiter)
	_, _, isHeaderToo := namedColumns(fields.Texts(first))
	return l, !isHeaderToo && len(first) == len(split(comment, l.delimiter))
}

// split returns the fields of the first row of text, or none if it is malformed.
func split(text []byte, delimiter byte) []fields.Field {
	s := fields.Splitter{Delimiter: delimiter}
	if _, err := s.Split(text, true); err != nil {
		return nil
	}
	return s.Fields
}

// findRows passes over comments, titles and a header.
func findRows(text []byte, ids *binfmt.IDs) (layout, error) {
	var titles []layout
	rest, lastTitle := text, twoFields
	for len(rest) > 0 && len(titles) <= maxTitleLines {
		line, next := fields.CutLine(rest)
		best, grade := gradeLine(rest, ids)
		best.start += len(text) - len(rest)
		switch {
		case grade == goodRow:
		case isComment(line) || isBlank(line):
			if l, found := commentHeader(line, next, ids); found {
				l.start = len(text) - len(next)
				return l, nil
			}
			rest = next
			continue
		case grade < badRow && bytes.IndexByte(line, 0) >= 0:
			return layout{}, errors.New("this is neither text nor Parquet")
		case grade < badRow:
			titles, rest, lastTitle = append(titles, best), next, grade
			continue
		}
		// Where ids are labels, a line of unknown words could be a row of unknown
		// vertices, so only a known header may have a title.
		if grade != knownHeader && len(titles) > 1 && !ids.Numeric() {
			best.start = titles[1].start
		}
		return best, nil
	}
	// With no row to be found, start at a line that will give a useful error.
	if len(titles) > 1 || lastTitle == oneField {
		return titles[min(1, len(titles)-1)], nil
	}
	return layout{delimiter: '\t', parent: 1, start: len(text)}, nil
}

func isComment(line []byte) bool { return fields.StartsWithAny(line, fields.Comments) }

// isBlank also accepts the empty rows that spreadsheets save.
func isBlank(line []byte) bool { return len(bytes.TrimLeft(line, " \t,;")) == 0 }

// gradeLine splits the first row of text in the way that makes the most sense.
func gradeLine(text []byte, ids *binfmt.IDs) (best layout, grade likeness) {
	best = layout{delimiter: '\t', parent: 1}
	for _, delimiter := range []byte(fields.Delimiters) {
		s := fields.Splitter{Delimiter: delimiter}
		if length, err := s.Split(text, true); err == nil && len(s.Fields) > 1 {
			if l, g := gradeRow(s.Fields, delimiter, length, ids); g > grade {
				best, grade = l, g
			}
		}
	}
	return best, grade
}

func gradeRow(cells []fields.Field, delimiter byte, length int, ids *binfmt.IDs) (layout, likeness) {
	asRow := layout{delimiter: delimiter, parent: 1}
	b := asRow.newBatch(ids)
	b.addText(cells[0].Text, cells[1].Text)
	b.resolve()
	names := fields.Texts(cells)
	vertex, parent, named := namedColumns(names)
	header := layout{delimiter: delimiter, vertex: vertex, parent: parent, start: length, isNamed: true, isOwn: isOwnHeader(names)}
	_, knownVertex := b.key(cells[0].Text)
	_, knownParent := b.key(cells[1].Text)
	switch {
	case named && (b.err != nil || slices.Contains(names[2:], "depth")):
		return header, knownHeader
	case named && vertex == 0 && parent == 1:
		header.doubtful = b.rows
		return header, knownHeader
	case b.err == nil:
		return asRow, goodRow
	case knownVertex || knownParent && !ids.Numeric() || names[0] == names[1] && names[0] != "":
		return asRow, badRow
	}
	return asRow, twoFields
}

func (l *layout) newBatch(ids *binfmt.IDs) batch {
	// A spreadsheet may save our CSV again with semicolons.
	return batch{ids: ids, guarded: l.delimiter == ',' || l.delimiter == ';'}
}
