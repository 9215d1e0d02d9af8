package sniff

import (
	"cmp"
	"slices"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/internal/fields"
	"github.com/sdfs-big/sdfs-big/internal/tabular"
)

// Vertices works out the layout of a file with one vertex in each row.
func Vertices(s tabular.Sample, opt Options) (Table, error) {
	t, otherwise := newTable(s, opt), byte(fields.Blank)
	if p := opt.Previous; p != nil && p.Delimiter != fields.Blank && opt.AfterLabels {
		otherwise = '\t' // a label with spaces stays whole, unless the edges split there
	}
	t.Delimiter = cmp.Or(t.Delimiter, t.EvenDelimiter(s, t.Skip, opt.clues()), otherwise)
	if t.split(); len(t.rows) > 0 && len(t.rows[0].Cells) > 0 && t.isVertexHeader(t.rows[0], t.rows[1:]) {
		t.rows, t.Names, t.HasHeader, t.Skip = t.rows[1:], t.rows[0].Cells, true, t.rows[0].End
	}
	err := t.pickVertexColumn()
	return t.Table, err
}

// settleNodes takes a table of vertices that was given as if it held edges.
// Neo4j's header, id:ID,name, leaves no doubt. Gephi's, Id,Label, might be a slip.
func (t *table) settleNodes() error {
	if !slices.ContainsFunc(t.Names, columns.IsNeo4jID) {
		return t.top.Errorf("this is the header of a table of vertices: give the file to --vertices, or pass --columns")
	}
	if next := t.past(); next.IsDetached {
		t.Onward = next
	} else if t.Onward != nil && t.Onward.IsDetached {
		t.Onward = nil
	}
	return t.pickVertexColumn()
}

func (t *table) pickVertexColumn() error {
	column := columns.Vertex(t.Names)
	t.IsVertexList, t.Width, t.Columns = true, 0, [2]int{column, column}
	if t.Names != nil {
		t.Spaces = columns.Spaces(t.Names, t.Columns)
	}
	t.findLabels()
	return columns.CheckNotComposite(t.Names)
}

func (t *table) isVertexHeader(first tabular.Row, body []tabular.Row) bool {
	id := first.Cells[columns.Vertex(first.Cells)]
	_, otherContrast, _ := contrasts(first, body, [2]int{})
	switch {
	case fields.IsNumber(id):
	case slices.ContainsFunc(first.Cells, columns.IsNeo4jID), columns.IsVertexTable(first.Cells), otherContrast,
		!t.opt.AfterLabels && allCells(body, 0, fields.IsNumber):
		return true
	case t.opt.NoHeader:
	case columns.IsColumnWord(id):
		t.warn("line %d, %.60q, is taken for a header; if it is a vertex, pass --no-header", first.Line, id)
		return true
	case t.opt.Previous != nil && t.opt.Previous.HasHeader:
		t.warn("line %d, %.60q, is taken for a vertex; if it is a header, name its column id", first.Line, id)
	}
	return false
}
