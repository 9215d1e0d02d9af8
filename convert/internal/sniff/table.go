package sniff

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// Edges works out the layout of an edge list, or CSV or TSV. A Neo4j file of
// nodes may stand among the edges, and gives a Table with IsVertexList set.
func Edges(s Sample, opt Options) (Table, error) {
	t := newTable(s, opt)
	t.isHeadless = opt.Style == EdgeList || slices.Contains([]string{".el", ".wel", ".e", ".edges", ".edgelist", ".ncol"}, opt.Extension)
	if err := t.findDelimiter(); err != nil {
		return Table{}, err
	}
	t.split()
	if err := t.findNames(); err != nil {
		return Table{}, err
	}
	var err error
	if columns.IsVertexTable(t.Names) && len(opt.Columns) == 0 {
		err = t.settleNodes()
	} else {
		err = t.settleEdges()
	}
	return t.Table, err
}

func newTable(s Sample, opt Options) *table {
	t := &table{opt: opt, sample: s}
	t.Layout = Layout{Columns: [2]int{0, 1}, Comments: fields.Comments, NoQuotes: opt.NoQuotes, SureComments: opt.Comments != ""}
	if t.SureComments {
		t.Comments = strings.TrimPrefix(opt.Comments, "none")
	}
	delimiter := opt.Delimiter
	if declared, length := fields.SeparatorLine(s.Lines); length > 0 {
		t.Skip, delimiter = length, cmp.Or(delimiter, string(declared))
	}
	if opt.Style == TSV {
		delimiter = cmp.Or(delimiter, "\t")
	}
	if delimiter != "" {
		t.Delimiter, t.DelimiterTail = delimiter[0], delimiter[1:]
	}
	return t
}

// split reads the evidence. Labels that start with # or % show in other columns.
func (t *table) split() {
	t.MarkedLabels = t.opt.Previous != nil && t.opt.Previous.MarkedLabels
	t.rows, t.comment = t.firstRows(t.sample, t.Skip, EvidenceRows)
	isMarked := func(r row) bool {
		id := r.cell(1)
		return len(id) > 1 && fields.StartsWithAny([]byte(id), t.Comments) && !fields.IsMissing(id) && !r.quoted[1]
	}
	t.comment = t.uncommented(t.comment, usualWidth(t.rows))
	if !t.SureComments && !t.MarkedLabels && bytes.ContainsAny(t.sample.Lines, t.Comments) && !t.hasCommentHeader() {
		marked := t.Layout
		marked.MarkedLabels = true
		rows, _ := marked.firstRows(t.sample, t.Skip, EvidenceRows)
		if t.MarkedLabels = slices.ContainsFunc(rows, func(r row) bool { return isMarked(r) && !hasKnownNames(r) }); t.MarkedLabels {
			t.rows = rows
		}
	}
	t.Width = max(usualWidth(t.rows), 2)
}

func hasKnownNames(r row) bool {
	_, known := columns.Known(r.cells)
	return known
}

// findNames passes the titles and the header, and leaves the rest in t.rows.
func (t *table) findNames() error {
	t.FirstRow = -1
	if len(t.rows) == 0 {
		return nil
	}
	top, hasHeader, err := t.findTop()
	if err != nil {
		return err
	}
	first, p := t.rows[top], t.opt.Previous
	if top > 0 {
		t.warn("the text above line %d, from %.60q, is taken for a title", first.line, bytes.TrimSpace(t.rows[0].text))
		t.Skip = first.start
		if _, below := t.firstRows(t.sample, t.rows[top-1].end, 1); below.text != nil {
			t.comment = t.uncommented(below, t.Width)
		}
	}
	t.rows, t.top, t.HasHeader = t.rows[top:], first, hasHeader
	switch {
	case hasHeader:
		t.rows, t.Names, t.headerFields, t.Skip = t.rows[1:], first.cells, first.fields, first.end
	case t.hasCommentHeader():
		t.Names, t.Skip = t.comment.cells, first.start
	case t.Tuples && tupleNames(first.text) != nil:
		t.Names = tupleNames(first.text)
	case p != nil && p.IsDetached:
		if t.Names = p.Names; len(first.cells) > len(p.Names) || first.fields < len(p.Names) {
			return first.errorf("this row does not fit the header file before it, which has %d columns: give each header right before its rows", len(p.Names))
		}
	case p != nil && p.Delimiter == t.Delimiter && len(p.Names) >= t.Width && len(p.Names) <= first.fields:
		t.Names = p.Names
	}
	if len(t.rows) > 0 {
		t.FirstRow = t.rows[0].start
	}
	return nil
}

// past sums the table up for the next part.
func (t *table) past() *Past {
	next := t.Past()
	next.Names, next.Delimiter, next.MarkedLabels = t.Names, t.Delimiter, t.MarkedLabels
	next.IsEmpty, next.HasHeader = len(t.rows) == 0, t.HasHeader
	if t.HasHeader {
		next.IsDetached = len(t.rows) == 0 && t.sample.Complete && slices.ContainsFunc(t.Names, columns.IsNeo4jID)
	} else if p := t.opt.Previous; p != nil {
		next.IsDetached = p.IsDetached && slices.Equal(p.Names, t.Names)
	}
	return next
}

func (t *table) settleEdges() error {
	if t.Onward = t.opt.Previous; t.top.text == nil {
		t.Reason = "there are no rows"
		return t.checkNotAllComments()
	}
	names, err := t.alignedNames()
	if err != nil {
		return err
	}
	if err := t.checkShape(names); err != nil {
		return err
	}
	sample := Columns{Wanted: t.opt.Wanted, Names: t.padded(names), TrustsOrder: t.opt.Style == EdgeList}
	for _, r := range t.rows {
		sample.Rows = append(sample.Rows, t.values(r))
	}
	if t.Choice, err = Ends(sample); err != nil {
		return err
	}
	if t.Doubt != nil {
		t.Warnings = append(t.Warnings, t.Doubt)
	}
	t.Columns = t.Index
	if !t.UsesPartition {
		if err := t.checkFirstRow(); err != nil {
			return err
		}
	}
	t.Width = t.strictWidth(names)
	if names != nil {
		t.Header = slices.Clone(t.All)
		t.Header[0] = strings.TrimLeft(t.Header[0], "#%")
		if fields.IsInteger(t.Header[t.Columns[0]]) || t.Header[t.Columns[0]] == "" {
			t.Header = nil
		}
	}
	t.findCounts()
	t.findLabels()
	t.Onward = t.past()
	if t.UsesPartition {
		t.prependPartition(len(sample.Names))
	}
	return t.checkNotAllComments()
}

// alignedNames returns the names as they stand above the columns, or nil.
func (t *table) alignedNames() ([]string, error) {
	names := t.Names
	if t.HasHeader {
		shifted, err := t.hasRowNames(t.top, t.rows)
		if err != nil {
			return nil, err
		}
		if shifted {
			names = append([]string{""}, names...)
		}
	}
	if t.Width = usualWidth(t.rows); t.Delimiter != fields.Blank && len(t.rows) > 0 {
		t.Width = max(t.Width, t.top.fields)
	}
	if t.Delimiter == fields.Blank && len(t.rows) > 0 && len(names) > t.Width {
		names = nil // names with spaces in them do not line up with the columns
	}
	if t.Width = max(t.Width, len(names)); len(t.opt.Partition) == 0 {
		t.Width = max(t.Width, 2)
	}
	return names, nil
}

func (t *table) padded(names []string) []string {
	return append(slices.Clone(names), make([]string, t.Width-len(names))...)
}

// values returns a row less a comment, or NetworkX's {...}, at its end.
func (t *table) values(r row) []string {
	for i := 2; i < len(r.cells) && t.Delimiter == fields.Blank; i++ {
		if fields.StartsWithAny([]byte(r.cells[i]), "{#%") {
			return r.cells[:i]
		}
	}
	return r.cells
}

// prependPartition moves the columns from the path, which Ends counts after the
// file's own, to where Layout.Onward puts them: in front, where no row can shift them.
func (t *table) prependPartition(own int) {
	added := len(t.opt.Partition)
	moved := func(column int) int { return (column + added) % (own + added) }
	t.Columns = [2]int{moved(t.Columns[0]), moved(t.Columns[1])}
	for i := range t.Bound {
		t.Bound[i].Index = moved(t.Bound[i].Index)
	}
	for _, constant := range t.opt.Partition {
		t.Constants = append(t.Constants, fields.Field{Text: []byte(constant.Value)})
	}
	if t.Header != nil {
		t.Header = slices.Concat(t.Header[own:], t.Header[:own])
	}
	t.Width = own + added
}

// strictWidth returns the width beyond which a row of labels is suspect: that of
// the narrowest row, since an unquoted delimiter in a label only adds fields.
func (t *table) strictWidth(names []string) int {
	isHeaded := names != nil && t.Delimiter != fields.Blank
	if len(t.opt.Columns) > 0 && !isHeaded {
		return 0
	}
	narrowest := t.Width
	for _, r := range t.rows {
		if r.fields >= 2 {
			narrowest = min(narrowest, r.fields)
		}
	}
	if isHeaded && !allCells(t.rows, len(names), fields.IsNumber) && t.Width > len(names) {
		return max(len(names), t.headerFields)
	}
	return max(narrowest, len(names))
}

// hasRowNames recognises R's write.table, whose header has no cell above them:
//
//	"V1" "V2"
//	"1" 5 6
func (t *table) hasRowNames(header row, body []row) (bool, error) {
	if len(body) == 0 || len(header.cells) < 2 || slices.ContainsFunc(body, func(r row) bool { return r.fields != header.fields+1 }) {
		return false, nil
	}
	var firsts []string
	for _, r := range body {
		firsts = append(firsts, r.cell(0))
	}
	if header.quoted[0] && body[0].quoted[0] && allCells(body, 0, fields.IsInteger) {
		return true, nil
	}
	if len(t.opt.Columns) == 0 && len(body[0].cells) > header.fields && fields.CountsFrom(firsts, 1) && !slices.ContainsFunc(body, func(r row) bool { return fields.IsFraction(r.cell(2)) }) {
		return false, header.errorf("the rows have one field more than this header, so the first could be a row number: pass --columns 1,2 or --columns 2,3")
	}
	return false, nil
}

// findLabels looks for an id that is no integer, in the rows that are whole.
func (t *table) findLabels() {
	isLabel := func(id string) bool {
		_, how := fields.ParseID([]byte(id))
		return (how == fields.NotInteger || how == fields.Padded) && !fields.IsMissing(id) && !fields.HasThousands([]byte(id)) && !slices.Contains(t.Header, id)
	}
	whole := slices.DeleteFunc(slices.Clone(t.rows), func(r row) bool {
		return len(r.cells) <= max(t.Columns[0], t.Columns[1]) && !t.UsesPartition || t.Width > 0 && len(r.cells) > t.Width
	})
	t.HasLabels = anyCell(whole, t.Columns, isLabel)
	for _, column := range t.Columns {
		if key := column - (len(t.All) - len(t.opt.Partition)); t.UsesPartition && key >= 0 {
			t.HasLabels = t.HasLabels || isLabel(t.opt.Partition[key].Value)
		}
	}
}

// findCounts notes a first row such as "4 3" above ids up to 4, or "3 4". Only
// the number of rows can tell whether it counts the vertices and edges.
func (t *table) findCounts() {
	if len(t.rows) < 3 || t.Names != nil || t.opt.Header == NoHeader {
		return
	}
	counts := fields.Integers(t.rows[0].cells)
	if len(counts) != 2 {
		return
	}
	const manyRows = 10 // among fewer, an edge often fits the rarer order by chance
	for _, order := range [][]uint64{counts, {counts[1], counts[0]}} {
		if t.Counts == nil && !hasIDAbove(t.rows[1:], order[0], order[0]) && (order[0] == counts[0] || len(t.rows) > manyRows) {
			t.Counts, t.CountsLine = order, t.rows[0].line
		}
	}
}

func hasIDAbove(rows []row, first, second uint64) bool {
	return slices.ContainsFunc(rows, func(r row) bool {
		a, _ := fields.ParseID([]byte(r.cell(0)))
		b, _ := fields.ParseID([]byte(r.cell(1)))
		return a > first || b > second
	})
}
