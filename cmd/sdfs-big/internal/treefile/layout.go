package treefile

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/internal/fields"
	"github.com/sdfs-big/sdfs-big/internal/tabular"
)

// A tree is a table like one of edges, but easier: the graph's ids show which lines
// are rows, so nothing is left to guess from their spelling.

// layout is where the rows of a text file are, and how they are split.
// Its Columns hold the vertex and the parent.
type layout struct {
	tabular.Layout
	ids   *binfmt.IDs
	dot   bool
	start int // bytes before the first row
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

// namedColumns finds the vertices and their parents in a header. Beside parents alone,
// pandas' index or the first other column holds the vertices, and found is false.
func namedColumns(names []string) (columns [2]int, found bool) {
	find := func(words []string, usual int) int {
		for i, word := range slices.Concat(words[:3], words) {
			is := func(name string) bool { return strings.EqualFold(name, word) }
			if at := slices.IndexFunc(names, is); at >= 0 && (at == usual || i >= 3) {
				return at
			}
		}
		return -1
	}
	const pandasIndex = "__index_level_0__" // the last column of a Parquet file
	switch vertex, parent := find(vertexWords, 0), find(parentWords, 1); {
	case parent < 0:
		return [2]int{0, 1}, false
	case vertex >= 0:
		return [2]int{vertex, parent}, true
	case slices.Contains(names, pandasIndex):
		return [2]int{slices.Index(names, pandasIndex), parent}, false
	case parent == 0:
		return [2]int{1, 0}, false
	default:
		return [2]int{0, parent}, false
	}
}

func isHeader(names []string) bool {
	_, found := namedColumns(names)
	return found
}

func isOwnHeader(names []string) bool {
	return len(names) >= 3 && slices.Equal(names[:3], []string{"vertex", "parent", "depth"})
}

// detect finds the layout from the start of a file, which is whole lines.
func detect(text []byte, ids *binfmt.IDs) (layout, error) {
	l := layout{ids: ids, Layout: tabular.Layout{Columns: [2]int{0, 1}, Comments: fields.Comments, SureComments: true, KeepsBOM: true}}
	if bytes.HasPrefix(text, []byte(dotOpening)) || bytes.HasPrefix(text, []byte(digraphOpening)) {
		l.dot, l.NoQuotes, l.isNamed, l.isOwn = true, true, true, true
		return l, nil
	}
	_, l.start = fields.SeparatorLine(text)
	rows := l.firstRows(text)
	if len(rows) > 0 && !l.startsTable(rows[0]) && bytes.IndexByte(rows[0].Text, 0) >= 0 {
		return l, errors.New("this is neither text nor Parquet")
	}
	if len(rows) == 0 || len(rows) == 1 && rows[0].Fields > 1 && !l.startsTable(rows[0]) { // at most a header
		l.start = len(text)
		return l, nil
	}
	top := slices.IndexFunc(rows[:min(len(rows), tabular.TitleRows)], l.startsTable)
	above := rows[min(len(rows), tabular.TitleRows)-1].Start
	if top >= 0 {
		above = rows[top].Start
	}
	hasTitle := top != 0 && len(rows) > 1
	if l.takeRowNames(text, rows) || l.takeCommentHeader(text, above) || hasTitle && l.takeRowNames(text, rows[1:]) {
		return l, nil
	}
	l.takeHeader(rows, top)
	if !l.isNamed && l.hasParentsFirst(text) {
		l.Columns = [2]int{l.Columns[1], l.Columns[0]}
	}
	return l, nil
}

// split finds the delimiter of a text from an offset, and its first rows.
func (l *layout) split(text []byte, from int) []tabular.Row {
	const most = 100
	hasIDs := func(r tabular.Row) bool { // perhaps after the name of the row
		return l.rowOf(r.Cell(0), r.Cell(1)) != nil || r.Fields > 2 && l.rowOf(r.Cell(1), r.Cell(2)) != nil
	}
	// Two delimiters fit equally only where neither gives ids, which the rows will report.
	_ = l.FindDelimiter(tabular.Sample{Lines: text}, from, tabular.Clues{IsHeader: isHeader, HasIDs: hasIDs, IsSure: true})
	rows, _ := l.FirstRows(tabular.Sample{Lines: text}, from, most)
	return slices.DeleteFunc(rows, func(r tabular.Row) bool { return isRemark(r.Text) && !hasIDs(r) })
}

// firstRows looks twice, since another tool may not quote ids that start like comments.
func (l *layout) firstRows(text []byte) []tabular.Row {
	rows, marked := l.split(text, l.start), *l
	if !slices.ContainsFunc(rows, l.startsTable) {
		marked.Comments = ""
		rows = marked.split(text, l.start)
		l.Dialect = marked.Dialect
	}
	return rows
}

// startsTable matches the first line that is no title.
func (l *layout) startsTable(r tabular.Row) bool { return isHeader(r.Cells) || l.isMeantAsRow(r) }

// takeCommentHeader reads a comment before an offset as the header of the rows that follow
// it, as numpy.savetxt writes one. It must have a name for each of their fields.
func (l *layout) takeCommentHeader(text []byte, before int) bool {
	for rest := text[l.start:]; len(text)-len(rest) < before; {
		line, next := fields.CutLine(rest)
		named, splitter := *l, fields.Splitter{}
		if rest = next; !fields.StartsWithAny(line, fields.Comments) || fields.StartsWithAny(next, fields.Comments) {
			continue
		}
		header := named.split(bytes.TrimLeft(line, "#% "), 0)
		splitter.Dialect = named.Dialect
		if _, err := splitter.Split(next, true); err == nil && len(header) > 0 && isHeader(header[0].Cells) &&
			len(splitter.Fields) == header[0].Fields && !isHeader(fields.Texts(splitter.Fields)) {
			*l = named
			l.takeNames(header[0].Cells, len(text)-len(next))
			return true
		}
	}
	return false
}

func (l *layout) takeNames(names []string, start int) {
	l.Columns, l.isNamed = namedColumns(names)
	l.start, l.isOwn = start, isOwnHeader(names)
}

// takeHeader passes over titles and a header. top is the first row that starts a table, or -1.
func (l *layout) takeHeader(rows []tabular.Row, top int) {
	// Where ids are labels, a line of unknown words could be a row of unknown vertices, so only a
	// known header may have a title. With no row to be found, the line after gives a useful error.
	if top < 0 || top > 1 && !l.ids.Numeric() && !isHeader(rows[top].Cells) {
		top = min(1, len(rows)-1)
	}
	first := rows[top]
	columns, isNamed := namedColumns(first.Cells)
	switch asRow := l.rowOf(first.Cell(0), first.Cell(1)); {
	case isNamed && (asRow == nil || slices.Contains(first.Cells[2:], "depth")):
		l.takeNames(first.Cells, first.End)
	case isNamed && columns == l.Columns:
		l.takeNames(first.Cells, first.End)
		l.doubtful = asRow
	case top > 0 && l.Delimiter != fields.Blank: // words between spaces may be a title instead
		l.takeNames(rows[top-1].Cells, rows[top-1].End)
	case top > 0:
		l.start = rows[top-1].End
	}
}

// hasParentsFirst reports whether the rows can only be the edges of a tree, from
// parent to child: the first column repeats a vertex, and the second none.
func (l *layout) hasParentsFirst(text []byte) bool {
	rows, vertices, parents := l.try(text)
	return vertices < parents && parents == len(rows) && !slices.ContainsFunc(rows, func(r row) bool { return r.vertex == r.parent })
}

// takeRowNames passes over the name with which R and pandas start each row:
//
//	"vertex" "parent"      ,0,1
//	"1" 0 NA               0,0,-1
//
// A tree may also be sorted by vertex and end in a column that its header leaves
// out. So the first column is dropped only if R's quotes mark it, or if it counts
// the rows and the next two make a tree's rows.
func (l *layout) takeRowNames(text []byte, rows []tabular.Row) bool {
	named, header, body := *l, rows[0], rows[1:]
	couldHave, areMarked := tabular.RowNames(header, body)
	columns, isNamed := namedColumns(header.Cells)
	switch {
	case header.Fields > 2 && len(header.Cells) > 1 && fields.IsInteger(header.Cells[0]) && (!l.isID(header.Cells[0]) || l.ids.Numeric() && header.Quoted[0] && !header.Quoted[1]):
		body, header.End = rows, header.Start // there is no header; R quotes names and not numbers
	case len(header.Cells) > 2 && header.Cells[0] == "" && len(body) > 0:
		columns, isNamed = namedColumns(header.Cells[1:])
	case !couldHave || l.isID(header.Cell(0)):
		return false
	}
	if named.Columns, named.isNamed, named.start = [2]int{1, 2}, isNamed, header.End; isNamed {
		named.Columns = [2]int{columns[0] + 1, columns[1] + 1}
	}
	found, vertices, _ := named.try(text[:rows[len(rows)-1].End])
	hasNames := areMarked && isNamed || vertices == len(found) && vertices >= len(body) && (areMarked || tabular.CountsRows(body, 0) || tabular.CountsRows(body, 1))
	if hasNames {
		*l = named
	}
	return hasNames
}

// rowOf returns the one row that two cells make, or nil if the graph lacks either.
func (l *layout) rowOf(vertex, parent string) []row {
	b := l.newBatch()
	b.addText([]byte(vertex), []byte(parent))
	if b.resolve(); b.err != nil {
		return nil
	}
	return b.rows
}

// isID reports whether a cell is a label of the graph or, if its ids are integers, any integer.
func (l *layout) isID(cell string) bool {
	b := l.newBatch()
	_, found := b.key([]byte(cell))
	return found
}

// isMeantAsRow also matches a faulty row: one that is numeric, or has one end in the graph.
func (l *layout) isMeantAsRow(r tabular.Row) bool {
	return r.Fields > 1 && (l.isID(r.Cell(0)) || l.isID(r.Cell(1)) && !l.ids.Numeric() || r.Cell(0) == r.Cell(1))
}

// try parses a text up to any fault, and counts the distinct ids in each column.
func (l *layout) try(text []byte) (rows []row, vertices, parents int) {
	p := l.newParser()
	p.text = text[l.start:]
	p.parse()
	firsts, seconds := map[uint64]bool{}, map[uint64]bool{}
	for _, r := range p.rows {
		firsts[r.vertex], seconds[r.parent] = true, true
	}
	return p.rows, len(firsts), len(seconds)
}

// isRemark matches a comment, and the empty rows that spreadsheets save.
func isRemark(line []byte) bool {
	const blanks = " \t,;\r\n"
	return fields.StartsWithAny(line, fields.Comments) || fields.StartsWithAny(line, blanks) && len(bytes.TrimLeft(line, blanks)) == 0
}

func (l *layout) newBatch() batch {
	// A spreadsheet may save our CSV again with semicolons.
	return batch{ids: l.ids, guarded: l.Delimiter == ',' || l.Delimiter == ';'}
}
