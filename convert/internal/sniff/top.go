package sniff

import (
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/internal/fields"
	"github.com/sdfs-big/sdfs-big/internal/tabular"
)

// findTop returns the first row that is no title, and whether it is a header.
func (t *table) findTop() (top int, header bool, err error) {
	first, p := t.rows[0], t.opt.Previous
	switch {
	case t.opt.NoHeader, p != nil && p.IsDetached && !slices.ContainsFunc(first.Cells, columns.IsNeo4jID) && !areKnown(first.Cells):
		return 0, false, nil
	case !t.opt.Header && (t.Tuples || t.hasSpacedLabels(first)): // checkShape has the better question
		return 0, t.Tuples && areKnown(first.Cells), nil
	}
	top, isNamed := t.afterTitles()
	first = t.rows[top]
	if t.opt.Header || p != nil && slices.Equal(p.Names, first.Cells) || isNamed && (t.wantsNames() || len(first.Cells) == 1) {
		return top, true, nil
	}
	if len(first.Cells) < 2 || startsWithIntegers(first) && !fields.CountsFrom(first.Cells, 0) {
		return t.titlesWithoutHeader(top), false, nil
	}
	found := t.inContext(t.judge(top), top)
	switch found {
	case undecided:
		return 0, false, first.Errorf("this could be a header or the first edge: pass --header or --no-header")
	case likelyHeader:
		t.warn("line %d, %.60q, is taken for a header; if it is an edge, pass --no-header", first.Line, strings.Join(first.Cells, " "))
	case likelyEdge:
		t.warn("line %d, %.60q, is taken for an edge; if it is a header, pass --header", first.Line, strings.Join(first.Cells, " "))
	}
	if found < undecided {
		return t.titlesWithoutHeader(top), false, t.checkTextAboveIntegers(top, 2)
	}
	if top > 0 && !first.AfterBlank && t.couldBeEdge(top-1) && !t.isNumeric(top+1) {
		return 0, false, first.Errorf("this looks like a header, but the row above could be an edge: pass --skip-lines %d or --no-header", first.Line-1)
	}
	return top, true, t.checkTextAboveIntegers(top+1, 1)
}

// wantsNames reports whether --columns, --min or --max holds a name.
func (t *table) wantsNames() bool {
	isName := func(column string) bool { return !fields.IsInteger(strings.TrimSpace(column)) }
	return slices.ContainsFunc(t.opt.Columns, isName) || slices.ContainsFunc(t.opt.Limits, func(l columns.Limit) bool {
		return isName(l.Column) && !slices.Contains(t.opt.withPartition(nil), l.Column)
	})
}

// isNamed reports whether a row has the names that were asked for, or else known ones.
func (t *table) isNamed(at int) bool {
	cells := t.rows[at].Cells
	switch {
	case t.Delimiter == fields.Blank && len(cells) > t.Width: // in prose, "from" and "to" are only words
		return false
	case t.wantsNames():
		return t.opt.areAmong(t.opt.withPartition(cells))
	case len(cells) == 1 && len(t.opt.Partition) > 0 && at == 0 && (columns.IsColumnWord(cells[0]) || !fields.IsNumber(cells[0]) && allCells(t.rows[1:], 0, fields.IsNumber)):
		return true // "friend" above the one column of a partition
	}
	return areKnown(t.opt.withPartition(cells))
}

// afterTitles finds a row of names. Without one, it passes a block of text that a blank
// row sets off from a header above integers, or else the rows of another width than the table's.
func (t *table) afterTitles() (top int, isNamed bool) {
	text := 0
	for ; text < min(len(t.rows), tabular.TitleRows) && !startsWithIntegers(t.rows[text]); text++ {
		if t.isNamed(text) {
			return text, true
		}
	}
	if text > 1 && t.rows[text-1].AfterBlank && t.isNumeric(text) && t.judge(text-1) > undecided {
		return text - 1, false
	}
	for top < text && !t.couldBeEdge(top) {
		top++
	}
	return top % min(len(t.rows), tabular.TitleRows), false // with nothing but titles, the first is no title
}

// couldBeEdge reports whether a row has the table's width, give or take a column
// of weights or row names. A wider row needs a wider one below, or a delimiter
// that prose lacks.
func (t *table) couldBeEdge(at int) bool {
	r := t.rows[at]
	switch n := len(r.Cells); {
	case r.Cell(1) == "":
		return false
	case n < t.Width:
		return n == t.Width-1 || r.Fields >= t.Width || t.Delimiter == fields.Blank && strings.HasPrefix(r.Cell(2), "{")
	case n > t.Width && t.Delimiter == fields.Blank:
		return fields.IsNumber(r.Cells[t.Width]) && !t.isNumeric(at+1) || fields.StartsWithAny([]byte(r.Cell(2)), "{#")
	}
	return true
}

// titlesWithoutHeader returns top if the rows above it can only be a title.
// Otherwise they are left to be read, or to be reported as bad lines.
func (t *table) titlesWithoutHeader(top int) int {
	for _, r := range t.rows[:top] {
		prose := strings.Fields(strings.Join(r.Cells, " "))
		if len(prose) == 0 || fields.IsNumber(prose[0]) || !t.rows[top].AfterBlank && (len(prose) < 2 || !t.isNumeric(top)) {
			return 0
		}
	}
	return top
}

// checkTextAboveIntegers refuses a few rows of text, found nowhere else, between
// rows[from] and a table of integers: they may be units or a second header.
func (t *table) checkTextAboveIntegers(from, least int) error {
	rows := t.rows[from:]
	n := slices.IndexFunc(rows, startsWithIntegers)
	isStray := func(r tabular.Row) bool { return !fields.IsNumber(r.Cell(0)) && !t.recurs(r, [2]int{0, 1}) }
	if t.opt.TextIDs || t.opt.IntegerIDs || n < least || n > tabular.TitleRows || len(rows)-n < fewRows ||
		!t.isNumeric(from+n) || len(rows[n-1].Cells) < 2 || fields.IsNumber(rows[n-1].Cell(1)) || !tabular.All(rows[:n], isStray) {
		return nil
	}
	return rows[n-1].Errorf("this text above a table of integers could be part of the header or an edge: pass --skip-lines %d, or --ids text", rows[n].Line-1)
}

// checkFirstRow explains a first row of one field, which is seldom a damaged edge.
func (t *table) checkFirstRow() error {
	switch first := t.top; {
	case first.Fields != 1 || t.Names != nil || t.opt.SkipBadLines:
	case tabular.All(t.rows, func(r tabular.Row) bool { return r.Fields <= 1 }):
		return first.Errorf("expected 2 fields separated by %s, found 1: pass --delimiter if another character separates them", t.DelimiterName())
	case t.Delimiter != '\t' || len(fields.Integers(strings.Fields(string(first.Text)))) < 2: // spaces may stand for the tab between integers
		return first.Errorf("expected 2 fields separated by %s, found 1: pass --skip-lines %d if this is a title", t.DelimiterName(), first.Line)
	}
	return nil
}

func startsWithIntegers(r tabular.Row) bool {
	return fields.IsInteger(r.Cell(0)) && fields.IsInteger(r.Cell(1))
}

// isNumeric reports whether the first two columns hold numbers from a row on.
func (t *table) isNumeric(from int) bool {
	return allCells(t.rows[from:], 0, fields.IsNumber) && allCells(t.rows[from:], 1, fields.IsNumber)
}

// hasCommentHeader reports whether the last comment names the columns, as those of SNAP and STRING do.
func (t *table) hasCommentHeader() bool {
	names := t.comment.Cells
	_, numbered := columns.Numbered(names)
	return len(names) >= 2 && (t.wantsNames() && t.opt.areAmong(t.opt.withPartition(names)) || areKnown(names) || numbered ||
		t.hasPairedNames(names, t.rows) || columns.IsColumnWord(names[0]) && columns.IsColumnWord(names[1]))
}

// hasPairedNames matches "Interaction,Interactor A,Interactor B", but not "x,n1,n2"
// above "y,n3,n4". Between spaces, where it could be prose, the pair must name ids.
func (t *table) hasPairedNames(names []string, below []tabular.Row) bool {
	return len(names) > 2 && !slices.ContainsFunc(names, fields.IsNumber) && slices.ContainsFunc(columns.Pairs(names), func(p columns.Pair) bool {
		name := names[p.Index[0]]
		return (p.Rank >= columns.OfIDs || p.Rank == columns.OfThings && t.Delimiter != fields.Blank) && (len(name) == 1 || !anyCell(below, p.Index, isKinOf(name)))
	})
}
