package sniff

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/internal/fields"
	"github.com/sdfs-big/sdfs-big/internal/hint"
	"github.com/sdfs-big/sdfs-big/internal/tabular"
)

// Transposed starts the wording of an error about a table with an edge in each column.
const Transposed = "the rows are few and long, like an edge index of 2 x M: save it as .npy, or with one edge on each line, as in numpy.savetxt(path, index.T, fmt=\"%%d\")"

// checkShape refuses tables whose rows are not edges, whichever columns are taken.
func (t *table) checkShape(names []string) error {
	if len(t.rows) == 0 || len(t.opt.Columns) > 0 || areKnown(names) || t.opt.Style != AnyStyle {
		return nil
	}
	body, first := t.rows, t.rows[0]
	hasTags := func(tags ...string) bool {
		return allCells(body, 0, func(cell string) bool { return slices.Contains(tags, cell) }) && allCells(body[1:], 1, fields.IsInteger)
	}
	switch size, spaced := t.matrixSize(), slices.IndexFunc(body, t.hasSpacedLabels); {
	case size != nil && size[0] == size[1] && !hasIDAbove(body[1:], size[0]-1, size[0]-1):
		return first.Errorf("this could be the size of a matrix or an edge: pass --skip-lines %d --vertices 0..%d if it is the size, or --no-header", first.Line, size[0]-1)
	case size != nil && (size[0] == size[1] || t.Width == 2):
		return first.Errorf("this could be the size of a matrix or an edge: pass --skip-lines %d if it is the size (and --bipartite if rows and columns differ), or --no-header", first.Line)
	case spaced >= 0:
		return body[spaced].Errorf("more than two words stand before NetworkX's {...}, so labels hold spaces and cannot be told apart: write the file with another delimiter, as in write_edgelist(g, path, delimiter=\"\\t\")")
	case isAdjacencyList(body):
		return first.Errorf("the rows differ in length like adjacency lists: pass --format adjlist if each is a vertex and its neighbours, --format metis if this is METIS, or --format edgelist to read only the first two columns")
	case !t.Tuples && tabular.All(body, splitsBrackets):
		return first.Errorf("the ids are in brackets, which %s would cut apart: write the file with tabs between the ids and no brackets around a row", t.DelimiterName())
	case t.Width < 3:
	case names == nil && isTransposed(body):
		return first.Errorf(Transposed + ", or pass --format edgelist if each row is an edge")
	case first.Cell(0) == "t" && hasTags("t", "v", "e"):
		return first.Errorf(`the "t", "v" and "e" lines of graph mining tools cannot be read: keep the "e" lines and pass --columns 2,3`)
	case hasTags("e", "a") && allCells(body, 2, fields.IsInteger):
		return first.Errorf("this looks like DIMACS without its \"p\" line: pass --columns 2,3 if it is, or --columns 1,2 if the letters are vertices")
	}
	return nil
}

// splitsBrackets matches the "(0," of NetworkX's grids, (0, 0) (0, 1) {}, and the "[1" of [1 2].
func splitsBrackets(r tabular.Row) bool {
	return fields.StartsWithAny([]byte(r.Cell(0)), "([") && !strings.ContainsAny(r.Cell(0), ")]") && strings.ContainsAny(strings.Join(r.Cells, ""), ")]")
}

// hasSpacedLabels matches "Ann Lee Bo Chan {}", but not the key of a multigraph in "a b 0 {}".
func (t *table) hasSpacedLabels(r tabular.Row) bool {
	n := len(t.values([]tabular.Row{r})[0])
	return n > 2 && strings.HasPrefix(r.Cell(n), "{") && !fields.IsNumber(r.Cell(2))
}

// firstNumbers returns the first row if it has so many integers, and could be other than an edge.
func (t *table) firstNumbers(count int) []uint64 {
	if len(t.rows) < fewRows || t.Names != nil || t.opt.NoHeader || len(t.rows[0].Cells) != count {
		return nil
	}
	return fields.Integers(t.rows[0].Cells)
}

// matrixSize returns a first row that fits the rest as the rows, columns and entries of a
// matrix. Matrix Market has claimed the file unless they count from 0: "5 5 2", "0 1", "1 2".
func (t *table) matrixSize() []uint64 {
	size, entries := t.firstNumbers(3), uint64(len(t.rows)-1)
	if size == nil || hasIDAbove(t.rows[1:], size[0], size[1]) || size[2] < entries || size[2] > entries && t.isWhole() {
		return nil
	}
	return size
}

// findCounts notes a first row such as "4 3" above ids up to 4, or "3 4". Only
// the number of rows can tell whether it counts the vertices and edges.
func (t *table) findCounts() {
	const manyRows = 10 // among fewer, an edge often fits the rarer order by chance
	switch counts := t.firstNumbers(2); {
	case counts == nil:
	case !hasIDAbove(t.rows[1:], counts[0], counts[0]):
		t.Counts, t.CountsLine = counts, t.top.Line
	case !hasIDAbove(t.rows[1:], counts[1], counts[1]) && len(t.rows) > manyRows:
		t.Counts, t.CountsLine = []uint64{counts[1], counts[0]}, t.top.Line
	}
}

func hasIDAbove(rows []tabular.Row, first, second uint64) bool {
	return slices.ContainsFunc(rows, func(r tabular.Row) bool {
		a, _ := fields.ParseID([]byte(r.Cell(0)))
		b, _ := fields.ParseID([]byte(r.Cell(1)))
		return a > first || b > second
	})
}

// isTransposed recognises a row of sources above a row of targets, and perhaps one of
// weights. "1 2 5 100" above "2 3 6 200" is two edges, so short rows must also repeat
// their ids, as "0 1 1 2" above "1 0 2 1" does.
func isTransposed(rows []tabular.Row) bool {
	sources, targets, foreign := rows[0].Cells, rows[min(1, len(rows)-1)].Cells, 0
	if len(rows) > 3 || fields.Integers(slices.Concat(sources, targets)) == nil || !tabular.All(rows, func(r tabular.Row) bool { return len(r.Cells) == len(sources) }) {
		return false
	}
	for i, target := range targets {
		if target == sources[i] {
			foreign = len(targets)
		} else if !slices.Contains(sources, target) {
			foreign++
		}
	}
	return len(sources) > max(6, 2*len(rows)+2) || len(rows) == 2 && len(sources) >= 4 && 3*foreign < len(targets)
}

// checkNotAllComments refuses to find no edges in rows such as "#go,17".
func (t *table) checkNotAllComments() error {
	marked := 0
	for line := range fields.FilledLines(t.sample.Lines) {
		if len(t.rows) == 0 && !t.SureComments && fields.StartsWithAny(line, t.Comments) && !tabular.IsPlainComment(line) {
			marked++
		}
	}
	if marked < 2 {
		return nil
	}
	return errors.New("every row starts with # or %: pass --comments none if these are labels, or --comments '#%' if they are comments")
}

// isAdjacencyList matches rows of integers of many lengths, or of any two if each
// vertex has one row and all the numbers are vertices: "1 2 3 4", "2 3", "3 4 1".
func isAdjacencyList(rows []tabular.Row) bool {
	widths, heads, vertices, widest := map[int]bool{}, map[string]bool{}, map[string]bool{}, 0
	for _, r := range rows {
		if r.Fields != len(r.Cells) || fields.Integers(r.Cells) == nil {
			return false
		}
		widths[r.Fields], heads[r.Cell(0)], vertices[r.Cell(0)], vertices[r.Cell(1)], widest = true, true, true, true, max(widest, r.Fields)
	}
	listsVertices := func(r tabular.Row) bool {
		known := slices.DeleteFunc(slices.Sorted(slices.Values(r.Cells)), func(id string) bool { return !vertices[id] })
		return len(slices.Compact(known)) == max(2, r.Fields)
	}
	// Weights and times make rows of two to four fields.
	return len(widths) >= 3 && widest > 4 || len(widths) >= 2 && len(heads) == max(len(rows), fewRows) && tabular.All(rows, listsVertices)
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
		return hint.Errorf("one of the first two columns holds tuples or lists of neighbours, which cannot be read: write one edge in each row, as pandas' explode does, or name the columns with --columns if each cell is one label")
	}
	return nil
}
