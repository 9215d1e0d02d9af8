package sniff

import (
	"slices"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// Vertices works out the layout of a file with one vertex in each row.
func Vertices(s Sample, opt Options) (Table, error) {
	t := newTable(s, opt)
	if t.Delimiter == 0 {
		t.Delimiter = t.vertexDelimiter()
	}
	t.split()
	if len(t.rows) > 0 && t.hasVertexHeader() {
		t.top, t.rows = t.rows[0], t.rows[1:]
		t.Names, t.HasHeader, t.Skip = t.top.cells, true, t.top.end
	}
	err := t.pickVertexColumn()
	t.Onward = opt.Previous
	return t.Table, err
}

// settleNodes takes a table of vertices that was given as if it held edges.
// Neo4j's header, id:ID,name, leaves no doubt. Gephi's, Id,Label, might be a slip.
func (t *table) settleNodes() error {
	if !slices.ContainsFunc(t.Names, columns.IsNeo4jID) {
		return t.top.errorf("this is the header of a table of vertices: give the file to --vertices, or pass --columns")
	}
	err := t.pickVertexColumn()
	if t.Onward = t.past(); !t.Onward.IsDetached {
		if t.Onward = t.opt.Previous; t.Onward != nil && t.Onward.IsDetached {
			t.Onward = nil
		}
	}
	return err
}

func (t *table) pickVertexColumn() error {
	column := columns.Vertex(t.Names)
	t.IsVertexList, t.Width, t.Columns = true, 0, [2]int{column, column}
	if t.Names != nil {
		space := columns.Space(t.Names[column])
		t.Spaces = [2]string{space, space}
	}
	t.findLabels()
	return columns.CheckNotComposite(t.Names)
}

// vertexDelimiter keeps a label with spaces whole, unless the edges split there.
func (t *table) vertexDelimiter() byte {
	for _, delimiter := range []byte(fields.Delimiters)[:len([]byte(fields.Delimiters))-1] {
		if t.try(delimiter).isEven() {
			return delimiter
		}
	}
	if p := t.opt.Previous; p == nil || p.Delimiter == fields.Blank || !t.opt.AfterLabels {
		return fields.Blank
	}
	return '\t'
}

func (t *table) hasVertexHeader() bool {
	first, body := t.rows[0], t.rows[1:]
	if len(first.cells) == 0 {
		return false
	}
	id := first.cells[columns.Vertex(first.cells)]
	_, otherContrast, _ := evidence{row: first, body: body}.contrasts()
	switch {
	case fields.IsNumber(id):
		return false
	case slices.ContainsFunc(first.cells, columns.IsNeo4jID), columns.IsVertexTable(first.cells), otherContrast,
		!t.opt.AfterLabels && allCells(body, 0, fields.IsNumber):
		return true
	case t.opt.Header == NoHeader:
		return false
	case columns.IsColumnWord(id):
		t.warn("line %d, %.60q, is taken for a header; if it is a vertex, pass --no-header", first.line, id)
		return true
	case t.opt.Previous != nil && t.opt.Previous.HasHeader:
		t.warn("line %d, %.60q, is taken for a vertex; if it is a header, name its column id", first.line, id)
	}
	return false
}
