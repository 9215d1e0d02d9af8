package read

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

const formatVertices = "vertices"

// vertexRange is --vertices as a count, or as a range if hasFirst is set.
type vertexRange struct {
	first, count uint64
	hasFirst     bool
}

// vertexRange returns nil if --vertices is absent or names a file.
func (o Options) vertexRange() (*vertexRange, error) {
	from, to, isRange := strings.Cut(o.Vertices, "..")
	isDigits := func(s string) bool { return s != "" && strings.Trim(s, "0123456789") == "" }
	if !isDigits(from) || isRange && !isDigits(to) {
		return nil, nil
	}
	first, err := strconv.ParseUint(from, 10, 64)
	v := &vertexRange{count: first}
	if isRange && err == nil {
		var last uint64
		if last, err = strconv.ParseUint(to, 10, 64); err == nil && last < first {
			return nil, fmt.Errorf("--vertices %s is an empty range", o.Vertices)
		}
		v = &vertexRange{first: first, count: min(last-first, math.MaxUint64-1) + 1, hasFirst: true}
	}
	if err != nil || v.count > core.MaxVertices {
		return nil, fmt.Errorf("--vertices %s is over the limit of %d vertices", o.Vertices, uint64(core.MaxVertices))
	}
	return v, nil
}

// declareRange runs after the edges, which show whether ids count from 0 or 1.
func (r *reader) declareRange(v *vertexRange) error {
	if r.sink.labelledEdges > 0 || r.sink.severalSpaces {
		return errors.New("--vertices takes a count only for integer ids in one id space: give it a file of ids")
	}
	smallest, largest := r.sink.ids.smallest, max(r.sink.ids.largest[0], r.sink.ids.largest[1])
	if !v.hasFirst && smallest > 0 {
		if largest == v.count {
			v.first = 1
		} else if largest < v.count && r.sink.integerEdges > 0 {
			r.report.Warnings = append(r.report.Warnings, fmt.Sprintf(
				"--vertices %d is taken as the ids 0 to %d; if they count from 1, pass --vertices 1..%[1]d", v.count, v.count-1))
		}
	}
	if r.sink.integerEdges > 0 && (smallest < v.first || largest-v.first >= v.count) {
		return fmt.Errorf("--vertices %s does not cover the ids of the edges, which run from %d to %d", r.opt.Vertices, smallest, largest)
	}
	return r.sink.DeclareRange(r.sink.space, v.first, v.count)
}

// readVertices reads a file with one vertex in each row.
func (f *file) readVertices(s sample) error {
	t, err := f.newTable(s, formatVertices)
	if err != nil {
		return err
	}
	t.split()
	t.width, t.declare = 0, true
	column, space := 0, f.sink.space
	body := t.rows
	if len(body) > 0 && t.vertexHeader() {
		names := body[0].cells
		column = columns.Vertex(names)
		if named := columns.Space(names[column]); named != "" {
			space = named
		}
		t.text.skipLines(body[0].end)
		t.names, body = names, body[1:]
	}
	if f.sink.severalSpaces && (t.names == nil || columns.Space(t.names[column]) == "") {
		return errors.New("the graph has several id spaces, so a file of vertices needs a header that names one, such as :ID(left)")
	}
	t.columns, t.spaces = [2]int{column, column}, [2]string{space, space}
	t.chooseIDRule(body)
	if t.names != nil {
		f.recognised(formatVertices, "list of vertices", "header", fmt.Sprintf("column %.40q", t.names[column]))
	} else {
		f.recognised(formatVertices, "list of vertices", "no header")
	}
	_, err = f.readRows(t.layout)
	return err
}

// vertexDelimiter keeps a label with spaces whole, unless the edges split there.
func (t *table) vertexDelimiter() byte {
	for _, delimiter := range delimiters[:len(delimiters)-1] {
		if try(*t.layout, t.sample, delimiter).isEven() {
			return delimiter
		}
	}
	if t.previous == nil || t.previous.delimiter == fields.Blank || t.sink.labelledEdges == 0 {
		return fields.Blank
	}
	return '\t'
}

func (t *table) vertexHeader() bool {
	first, body := t.rows[0], t.rows[1:]
	if len(first.cells) == 0 {
		return false
	}
	id := first.cells[columns.Vertex(first.cells)]
	_, otherContrast, _ := evidence{row: first, body: body}.contrasts()
	switch {
	case fields.IsNumber(id):
		return false
	case slices.ContainsFunc(first.cells, columns.IsNeo4jID), columns.IsVertexTable(first.cells), otherContrast, t.sink.labelledEdges == 0 && allCells(body, 0, fields.IsNumber):
		return true
	case t.opt.Header == NoHeader:
		return false
	case columns.IsColumnWord(id):
		t.warn("line %d, %.60q, is taken for a header; if it is a vertex, pass --no-header", first.line, id)
		return true
	case t.previous != nil && t.previous.hasHeader:
		t.warn("line %d, %.60q, is taken for a vertex; if it is a header, name its column id", first.line, id)
	}
	return false
}
