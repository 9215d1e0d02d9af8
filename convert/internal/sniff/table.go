package sniff

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/internal/fields"
	"github.com/sdfs-big/sdfs-big/internal/tabular"
)

// Edges works out the layout of an edge list, or CSV or TSV. A Neo4j file of
// nodes may stand among the edges, and gives a Table with IsVertexList set.
func Edges(s tabular.Sample, opt Options) (Table, error) {
	t := newTable(s, opt)
	if (t.Delimiter == 0 || t.Delimiter == ',') && opt.Style <= EdgeList && tabular.IsTuples(s) {
		t.Delimiter, t.Tuples = ',', true
	}
	if t.Delimiter == 0 {
		if err := t.FindDelimiter(s, t.Skip, opt.clues()); err != nil {
			return Table{}, err
		}
	}
	t.split()
	err := t.findNames()
	switch {
	case err != nil:
	case columns.IsVertexTable(t.Names) && len(opt.Columns) == 0:
		err = t.settleNodes()
	case t.top.Text == nil:
		t.Reason, err = "there are no rows", t.checkNotAllComments()
	default:
		err = t.settleEdges()
	}
	return t.Table, err
}

func (o Options) clues() tabular.Clues {
	clues := tabular.Clues{IsHeader: areKnown, HasIDs: startsWithIntegers}
	if o.Style == CSV || o.Extension == ".csv" {
		clues.ByName = ','
	}
	return clues
}

func areKnown(names []string) bool {
	_, known := columns.Known(names)
	return known
}

func newTable(s tabular.Sample, opt Options) *table {
	t := &table{Table: Table{FirstRow: -1, Onward: opt.Previous}, opt: opt, sample: s}
	t.Columns, t.NoQuotes = [2]int{0, 1}, opt.NoQuotes
	t.Comments, t.SureComments = strings.TrimPrefix(cmp.Or(opt.Comments, fields.Comments), "none"), opt.Comments != ""
	delimiter := opt.Delimiter
	if declared, length := fields.SeparatorLine(s.Lines); length > 0 {
		t.Skip, delimiter = length, cmp.Or(delimiter, string(declared))
	}
	if delimiter != "" || opt.Style == TSV {
		delimiter = cmp.Or(delimiter, "\t")
		t.Delimiter, t.DelimiterTail = delimiter[0], delimiter[1:]
	}
	return t
}

// split reads the evidence. Labels that start with # or % show in other columns.
func (t *table) split() {
	t.MarkedLabels = t.opt.Previous != nil && t.opt.Previous.MarkedLabels
	t.rows, t.comment = t.FirstRows(t.sample, t.Skip, EvidenceRows)
	isMarked := func(r tabular.Row) bool {
		id := r.Cell(1)
		return len(id) > 1 && fields.StartsWithAny([]byte(id), t.Comments) && !fields.IsMissing(id) && !r.Quoted[1] && !areKnown(r.Cells)
	}
	if !t.SureComments && !t.MarkedLabels && bytes.ContainsAny(t.sample.Lines, t.Comments) && !t.hasCommentHeader() {
		t.MarkedLabels = true
		rows, _ := t.FirstRows(t.sample, t.Skip, EvidenceRows)
		if t.MarkedLabels = slices.ContainsFunc(rows, isMarked); t.MarkedLabels {
			t.rows = rows
		}
	}
	t.Width = max(tabular.UsualWidth(t.rows), 2)
}

// findNames passes the titles and the header, and leaves the rest in t.rows.
func (t *table) findNames() error {
	if len(t.rows) == 0 {
		return nil
	}
	top, hasHeader, err := t.findTop()
	if err != nil {
		return err
	}
	first, p := t.rows[top], t.opt.Previous
	if top > 0 {
		t.warn("the text above line %d, from %.60q, is taken for a title", first.Line, bytes.TrimSpace(t.rows[0].Text))
		_, t.comment = t.FirstRows(t.sample, t.rows[top-1].End, EvidenceRows)
		t.Skip = first.Start
	}
	t.rows, t.top, t.HasHeader = t.rows[top:], first, hasHeader
	switch {
	case hasHeader:
		t.rows, t.Names, t.Skip = t.rows[1:], first.Cells, first.End
	case t.hasCommentHeader():
		t.Names, t.Skip = t.comment.Cells, first.Start
	case t.Tuples && tabular.TupleNames(first.Text) != nil:
		t.Names = tabular.TupleNames(first.Text)
	case p != nil && p.IsDetached && (len(first.Cells) > len(p.Names) || first.Fields < len(p.Names)):
		return first.Errorf("this row does not fit the header file before it, which has %d columns: give each header right before its rows", len(p.Names))
	case p != nil && (p.IsDetached || p.Delimiter == t.Delimiter && len(p.Names) >= t.Width && len(p.Names) <= first.Fields):
		t.Names = p.Names
	}
	if len(t.rows) > 0 {
		t.FirstRow = t.rows[0].Start
	}
	return nil
}

// past sums the table up for the next part.
func (t *table) past() *Past {
	next, p := t.Past(), t.opt.Previous
	next.Names, next.Delimiter, next.MarkedLabels = t.Names, t.Delimiter, t.MarkedLabels
	next.IsEmpty, next.HasHeader = len(t.rows) == 0, t.HasHeader
	next.IsDetached = t.HasHeader && next.IsEmpty && t.sample.Complete && slices.ContainsFunc(t.Names, columns.IsNeo4jID) ||
		!t.HasHeader && p != nil && p.IsDetached && slices.Equal(p.Names, t.Names)
	return next
}

func (t *table) settleEdges() error {
	names, err := t.alignedNames()
	if err = cmp.Or(err, t.checkShape(names)); err != nil {
		return err
	}
	sample := Columns{Wanted: t.opt.Wanted, Names: slices.Concat(names, make([]string, t.Width-len(names))), Rows: t.values(t.rows), TrustsOrder: t.opt.Style == EdgeList}
	if t.Choice, err = Ends(sample); err != nil {
		return err
	}
	if t.Doubt != nil {
		t.Warnings = append(t.Warnings, t.Doubt)
	}
	t.Columns, t.Width, t.Onward = t.Index, t.strictWidth(names), t.past()
	if names != nil {
		t.Header = slices.Concat([]string{strings.TrimLeft(t.All[0], "#%")}, t.All[1:])
		if name := t.Header[t.Columns[0]]; name == "" || fields.IsInteger(name) {
			t.Header = nil
		}
	}
	t.findCounts()
	t.findLabels()
	if t.UsesPartition {
		t.prependPartition(len(sample.Names))
		return t.checkNotAllComments()
	}
	return cmp.Or(t.checkFirstRow(), t.checkNotAllComments())
}

// alignedNames sets the width, and returns the names as they stand above the columns, or nil.
func (t *table) alignedNames() ([]string, error) {
	names := t.Names
	switch couldHave, areMarked := tabular.RowNames(t.top, t.rows); {
	case !couldHave || !t.HasHeader:
	case areMarked && allCells(t.rows, 0, fields.IsInteger):
		names = append([]string{""}, names...)
	case len(t.opt.Columns) == 0 && len(t.rows[0].Cells) > t.top.Fields && tabular.CountsRows(t.rows, 1) && !anyCell(t.rows, [2]int{2, 2}, fields.IsFraction):
		return nil, t.top.Errorf("the rows have one field more than this header, so the first could be a row number: pass --columns 1,2 or --columns 2,3")
	}
	if t.Width = tabular.UsualWidth(t.rows); len(t.rows) > 0 && t.Delimiter != fields.Blank {
		t.Width = max(t.Width, t.top.Fields)
	} else if len(t.rows) > 0 && len(names) > t.Width {
		names = nil // names with spaces in them do not line up with the columns
	}
	t.Width = max(t.Width, len(names), 2-len(t.opt.Partition))
	return names, nil
}

// values returns the cells of each row, less a comment or NetworkX's {...} at its end.
func (t *table) values(rows []tabular.Row) (all [][]string) {
	for _, r := range rows {
		n := min(2, len(r.Cells))
		for n < len(r.Cells) && (t.Delimiter != fields.Blank || !fields.StartsWithAny([]byte(r.Cells[n]), "{#%")) {
			n++
		}
		all = append(all, r.Cells[:n])
	}
	return all
}

// prependPartition moves the columns from the path, which Ends counts after the
// file's own, to where Layout.Next puts them: in front, where no row can shift them.
func (t *table) prependPartition(own int) {
	t.Width = len(t.All)
	moved := func(column int) int { return (column + t.Width - own) % t.Width }
	t.Columns = [2]int{moved(t.Columns[0]), moved(t.Columns[1])}
	for i := range t.Bound {
		t.Bound[i].Index = moved(t.Bound[i].Index)
	}
	for _, constant := range t.opt.Partition {
		t.Constants = append(t.Constants, fields.Field{Text: []byte(constant.Value)})
		t.HasLabels = t.HasLabels || slices.Contains(t.Columns[:], len(t.Constants)-1) && isLabel(constant.Value)
	}
	if t.Header != nil {
		t.Header = slices.Concat(t.Header[own:], t.Header[:own])
	}
}

// strictWidth returns the width beyond which a row of labels is suspect: that of
// the narrowest row, since an unquoted delimiter in a label only adds fields.
func (t *table) strictWidth(names []string) int {
	isHeaded, narrowest := names != nil && t.Delimiter != fields.Blank, t.Width
	for _, r := range t.rows {
		if r.Fields >= 2 {
			narrowest = min(narrowest, r.Fields)
		}
	}
	switch {
	case len(t.opt.Columns) > 0 && !isHeaded:
		return 0
	case !isHeaded || t.Width == len(names) || allCells(t.rows, len(names), fields.IsNumber):
		return max(narrowest, len(names))
	case t.HasHeader:
		return max(len(names), t.top.Fields)
	}
	return len(names)
}

func isLabel(id string) bool {
	_, how := fields.ParseID([]byte(id))
	return (how == fields.NotInteger || how == fields.Padded) && !fields.IsMissing(id) && !fields.HasThousands([]byte(id))
}

// findLabels looks for an id that is no integer, in the rows that are whole.
func (t *table) findLabels() {
	whole := slices.DeleteFunc(slices.Clone(t.rows), func(r tabular.Row) bool {
		return len(r.Cells) <= max(t.Columns[0], t.Columns[1]) && !t.UsesPartition || t.Width > 0 && len(r.Cells) > t.Width
	})
	t.HasLabels = anyCell(whole, t.Columns, func(id string) bool { return isLabel(id) && !slices.Contains(t.Header, id) })
}

// allCells reports whether a column has values, and they all pass the test.
func allCells(rows []tabular.Row, column int, holds func(string) bool) bool {
	isEmpty := func(r tabular.Row) bool { return fields.IsMissing(r.Cell(column)) }
	return !tabular.All(rows, isEmpty) && tabular.All(rows, func(r tabular.Row) bool { return isEmpty(r) || holds(r.Cell(column)) })
}

func anyCell(rows []tabular.Row, columns [2]int, holds func(string) bool) bool {
	return slices.ContainsFunc(rows, func(r tabular.Row) bool { return holds(r.Cell(columns[0])) || holds(r.Cell(columns[1])) })
}
