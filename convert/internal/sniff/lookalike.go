package sniff

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/internal/fields"
	"github.com/sdfs-big/sdfs-big/internal/hint"
)

// checkShape refuses tables whose rows are not edges, whichever columns are taken.
func (t *table) checkShape(names []string) error {
	_, known := columns.Known(names)
	if len(t.rows) == 0 || len(t.opt.Columns) > 0 || known || t.opt.Style != AnyStyle {
		return nil
	}
	body, first := t.rows, t.rows[0]
	if err := t.checkSizeLine(); err != nil {
		return err
	}
	if i := slices.IndexFunc(body, t.hasSpacedLabels); i >= 0 {
		return body[i].errorf("more than two words stand before NetworkX's {...}, so labels hold spaces and cannot be told apart: write the file with another delimiter, as in write_edgelist(g, path, delimiter=\"\\t\")")
	}
	switch {
	case isAdjacencyList(body):
		return first.errorf("the rows differ in length like adjacency lists: pass --format adjlist if each is a vertex and its neighbours, --format metis if this is METIS, or --format edgelist to read only the first two columns")
	case !t.Tuples && !slices.ContainsFunc(body, func(r row) bool { return !splitsBrackets(r) }):
		return first.errorf("the ids are in brackets, which %s would cut apart: write the file with tabs between the ids and no brackets around a row", t.DelimiterName())
	case t.Width < 3:
	case t.sample.Complete && t.Width >= 4 && (t.Width == len(body) || t.Width == len(body)+1) && isMatrix(body, t.Width-len(body)):
		return first.errorf("this looks like an adjacency matrix, which cannot be read: pass --columns if it is a list of edges")
	case names == nil && isTransposed(body):
		return first.errorf(Transposed + ", or pass --format edgelist if each row is an edge")
	case first.cell(0) == "t" && allCells(body, 0, oneOf("t", "v", "e")) && allCells(body[1:], 1, fields.IsInteger):
		return first.errorf(`the "t", "v" and "e" lines of graph mining tools cannot be read: keep the "e" lines and pass --columns 2,3`)
	case allCells(body, 0, oneOf("e", "a")) && allCells(body, 1, fields.IsInteger) && allCells(body, 2, fields.IsInteger) && len(body) > 1:
		return first.errorf("this looks like DIMACS without its \"p\" line: pass --columns 2,3")
	}
	return nil
}

// splitsBrackets matches the "(0," of NetworkX's grids, (0, 0) (0, 1) {}, and the "[1" of [1 2].
func splitsBrackets(r row) bool {
	return len(r.cells) >= 2 && fields.StartsWithAny([]byte(r.cells[0]), "([") && !strings.ContainsAny(r.cells[0], ")]") &&
		strings.ContainsAny(strings.Join(r.cells[1:], ""), ")]")
}

func oneOf(values ...string) func(string) bool {
	return func(cell string) bool { return slices.Contains(values, cell) }
}

// checkSizeLine refuses the rows, columns and entries of a matrix above entries
// that Matrix Market does not allow, since they count from 0:
//
//	5 5 2
//	0 1
//	1 2
func (t *table) checkSizeLine() error {
	first, rest := t.rows[0], t.rows[1:]
	size := fields.Integers(first.cells)
	if len(size) != 3 || len(rest) < 2 || t.Names != nil || t.opt.Header == NoHeader || hasIDAbove(rest, size[0], size[1]) {
		return nil
	}
	isWhole := t.sample.Complete && len(t.rows) < EvidenceRows
	counted := size[2] == uint64(len(rest)) || !isWhole && size[2] > uint64(len(rest))
	switch isSquare := size[0] == size[1]; {
	case !counted, !isSquare && t.Width != 2:
		return nil
	case isSquare && !hasIDAbove(rest, size[0]-1, size[0]-1):
		return first.errorf("this could be the size of a matrix or an edge: pass --skip-lines %d --vertices 0..%d if it is the size, or --no-header", first.line, size[0]-1)
	}
	return first.errorf("this could be the size of a matrix or an edge: pass --skip-lines %d if it is the size (and --bipartite if rows and columns differ), or --no-header", first.line)
}

// hasSpacedLabels matches "Ann Lee Bo Chan {}", but not the key of a multigraph
// in "a b 0 {}".
func (t *table) hasSpacedLabels(r row) bool {
	n := len(t.values(r))
	return n > 2 && strings.HasPrefix(r.cell(n), "{") && !fields.IsNumber(r.cell(2))
}

// Transposed starts the wording of an error about a table with an edge in each column.
const Transposed = "the rows are few and long, like an edge index of 2 x M: save it as .npy, or with one edge on each line, as in numpy.savetxt(path, index.T, fmt=\"%%d\")"

// isTransposed recognises a row of sources above a row of targets, and perhaps
// one of weights. "1 2 5 100" above "2 3 6 200" is two edges, so short rows must
// also repeat their ids:
//
//	0 1 1 2
//	1 0 2 1
func isTransposed(rows []row) bool {
	if len(rows) > 3 || slices.ContainsFunc(rows, func(r row) bool { return len(r.cells) != len(rows[0].cells) }) {
		return false
	}
	sources, targets := rows[0].cells, rows[min(1, len(rows)-1)].cells
	if fields.Integers(sources) == nil || fields.Integers(targets) == nil {
		return false
	}
	const long = 7
	if len(sources) >= long || len(rows) != 2 || len(sources) < 4 {
		return len(sources) >= long && len(sources) > 2*len(rows)+2
	}
	foreign := 0
	for i, target := range targets {
		if target == sources[i] {
			return false
		}
		if !slices.Contains(sources, target) {
			foreign++
		}
	}
	return 3*foreign < len(targets)
}

// checkNotAllComments refuses to find no edges in rows such as "#go,17".
func (t *table) checkNotAllComments() error {
	if len(t.rows) > 0 || t.SureComments {
		return nil
	}
	marked := 0
	for line := range fields.FilledLines(t.sample.Lines) {
		if fields.StartsWithAny(line, t.Comments) && !IsPlainComment(line) {
			if marked++; marked == 2 {
				return errors.New("every row starts with # or %: pass --comments none if these are labels, or --comments '#%' if they are comments")
			}
		}
	}
	return nil
}

// isAdjacencyList matches rows of integers of many lengths, or of any two if each
// vertex has one row and all the numbers are vertices:
//
//	1 2 3 4
//	2 3
//	3 4 1
func isAdjacencyList(rows []row) bool {
	widths := map[int]bool{}
	widest := 0
	for _, r := range rows {
		if r.fields != len(r.cells) || fields.Integers(r.cells) == nil {
			return false
		}
		widths[len(r.cells)] = true
		widest = max(widest, len(r.cells))
	}
	// Weights and times make rows of two to four fields.
	return len(widths) >= 3 && widest > 4 || len(widths) >= 2 && len(rows) >= fewRows && listsOnlyVertices(rows)
}

func listsOnlyVertices(rows []row) bool {
	heads, vertices := map[string]bool{}, map[string]bool{}
	for _, r := range rows {
		heads[r.cell(0)], vertices[r.cell(0)], vertices[r.cell(1)] = true, true, true
	}
	return len(heads) == len(rows) && !slices.ContainsFunc(rows, func(r row) bool {
		hasRepeats := len(slices.Compact(slices.Sorted(slices.Values(r.cells)))) < len(r.cells)
		return hasRepeats || len(r.cells) < 2 || slices.ContainsFunc(r.cells, func(cell string) bool { return !vertices[cell] })
	})
}

// isMatrix reports whether the rows hold numbers with a diagonal of zeros, or
// only zeros and ones, after the given number of columns of row names.
func isMatrix(rows []row, names int) bool {
	zeroDiagonal, binary := true, true
	for i, r := range rows {
		zeroDiagonal = zeroDiagonal && (r.cell(names+i) == "0" || r.cell(names+i) == "0.0")
		for j := range rows {
			value, how := fields.ParseID([]byte(r.cell(names + j)))
			binary = binary && how != fields.NotInteger && value <= 1
		}
	}
	return zeroDiagonal || binary
}

// bracketed matches (1,2), [2, 3] and Scala's CompactBuffer(2, 3).
var bracketed = regexp.MustCompile(`^(\[.*\]|\{.*\}|\w*\(.*\))$`)

// checkNoLists refuses a table with several ids in a cell: tuples in one of the first two
// columns, or in the second, lists of what the first holds, such as 2;3 or bo|cy.
func (c *chooser) checkNoLists() error {
	a, b := c.first, c.second
	holdsTuples := func(col *column) bool {
		return col.mostly(bracketed.MatchString) && strings.Contains(strings.Join(col.cells, ""), ",")
	}
	lists, items, ids := 0, 0, 0
	for _, cell := range b.cells {
		all := strings.FieldsFunc(cell, func(r rune) bool { return strings.ContainsRune(",;| []{}()'\"", r) })
		if len(all) < 2 || a.distinct[cell] || b.form != labels || fields.HasThousands([]byte(cell)) {
			continue
		}
		lists, items = lists+1, items+len(all)
		// A space alone also parts the telephone number 555 1234.
		isListed := strings.ContainsAny(cell, ",;|") || len(all) != len(strings.Fields(b.cells[0]))
		for _, item := range all {
			if a.distinct[item] || a.form == integers && fields.IsInteger(item) && isListed {
				ids++
			}
		}
	}
	if holdsTuples(a) != holdsTuples(b) || lists > 0 && 4*lists >= len(b.cells) && 3*ids >= 2*items {
		return hint.Errorf("one of the first two columns holds tuples or lists of neighbours, which cannot be read. The table starts %s: write one edge in each row, as pandas' explode does, or name the columns with --columns if each cell is one label", c.firstRows())
	}
	return nil
}
