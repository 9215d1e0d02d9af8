package sniff

import (
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// titleRows is how far down a header is looked for.
const titleRows = 20

// findTop returns the first row that is no title, and whether it is a header.
func (t *table) findTop() (top int, header bool, err error) {
	if t.opt.Header == NoHeader || len(t.rows) == 0 {
		return 0, false, nil
	}
	if p := t.opt.Previous; p != nil && p.IsDetached && !slices.ContainsFunc(t.rows[0].cells, columns.IsNeo4jID) && !hasKnownNames(t.rows[0]) {
		return 0, false, nil
	}
	if t.opt.Header == DetectHeader && t.hasSpacedLabels(t.rows[0]) && strings.HasSuffix(t.rows[0].cell(len(t.rows[0].cells)-1), "}") {
		return 0, false, nil // checkShape has the better question
	}
	if t.Tuples && t.opt.Header != WithHeader {
		return 0, hasKnownNames(t.rows[0]), nil
	}
	top, named := t.namedRow()
	if !named {
		top = t.afterTitles()
	}
	first := t.rows[top]
	repeats := t.opt.Previous != nil && slices.Equal(t.opt.Previous.Names, first.cells)
	if t.opt.Header == WithHeader || repeats || named && (t.wantsNames() || len(first.cells) == 1) {
		return top, true, nil
	}
	if len(first.cells) < 2 || t.startsWithIntegers(first) && !fields.CountsFrom(first.cells, 0) {
		return t.titlesWithoutHeader(top), false, nil
	}
	found := t.inContext(t.weigh(top).verdict(), top)
	switch found {
	case undecided:
		return 0, false, first.errorf("this could be a header or the first edge: pass --header or --no-header")
	case likelyHeader:
		t.warn("line %d, %.60q, is taken for a header; if it is an edge, pass --no-header", first.line, strings.Join(first.cells, " "))
	case likelyEdge:
		t.warn("line %d, %.60q, is taken for an edge; if it is a header, pass --header", first.line, strings.Join(first.cells, " "))
	}
	if found == isEdge || found == likelyEdge {
		return t.titlesWithoutHeader(top), false, t.checkTextAboveIntegers(top, 2)
	}
	if top > 0 && !first.afterBlank && t.couldBeEdge(top-1) && !t.isNumeric(top+1) {
		return 0, false, first.errorf("this looks like a header, but the row above could be an edge: pass --skip-lines %d or --no-header", first.line-1)
	}
	return top, true, t.checkTextAboveIntegers(top+1, 1)
}

// inContext settles a doubtful verdict by what lies outside the rows: a header
// elsewhere, or a format that has none.
func (t *table) inContext(found verdict, top int) verdict {
	aboveIntegers := t.isNumeric(top + 1)
	switch {
	case found == isEdge, found == isHeader, found == likelyHeader && aboveIntegers:
		return found
	case t.opt.IDs == "integer":
		return likelyHeader
	case t.hasCommentHeader(), t.opt.Previous != nil && t.opt.Previous.IsEmpty && t.opt.Previous.HasHeader:
		return isEdge
	case found == likelyHeader:
		return found
	case t.isHeadless, t.opt.Previous != nil && t.opt.Previous.Names == nil && !t.opt.Previous.IsEmpty:
		return isEdge
	case t.opt.Previous != nil && t.opt.Previous.Names != nil:
		return likelyEdge
	}
	return found
}

// wantsNames reports whether --columns, --min or --max holds a name.
func (t *table) wantsNames() bool {
	isName := func(column string) bool { return !fields.IsInteger(strings.TrimSpace(column)) }
	return slices.ContainsFunc(t.opt.Columns, isName) || slices.ContainsFunc(t.opt.Limits, func(l columns.Limit) bool {
		return isName(l.Column) && !slices.ContainsFunc(t.opt.Partition, func(c Constant) bool { return c.Name == l.Column })
	})
}

// hasWantedNames reports whether a row has all the columns that the flags name.
func (t *table) hasWantedNames(cells []string) bool {
	names := t.opt.withPartition(cells)
	_, err := columns.Bind(t.opt.Limits, names)
	if err == nil && len(t.opt.Columns) > 0 {
		_, err = columns.Pick(names, t.opt.Columns)
	}
	return err == nil
}

// namedRow finds a row with the names that were asked for, or with known ones.
func (t *table) namedRow() (int, bool) {
	for i, r := range t.rows[:min(len(t.rows), titleRows)] {
		if t.startsWithIntegers(r) {
			break
		}
		_, named := columns.Known(t.opt.withPartition(r.cells))
		if len(r.cells) == 1 && len(t.opt.Partition) > 0 && i == 0 {
			// "dst" or "friend" above the one column of a partition
			named = named || columns.IsColumnWord(r.cells[0]) || !fields.IsNumber(r.cells[0]) && allCells(t.rows[1:], 0, fields.IsNumber)
		}
		if t.wantsNames() {
			named = t.hasWantedNames(r.cells)
		}
		// In prose, "from" and "to" are only words.
		if named && (t.Delimiter != fields.Blank || len(r.cells) <= t.Width) {
			return i, true
		}
	}
	return 0, false
}

// afterTitles passes the rows of another width than the table's, and a block of
// text that a blank row sets off from a header above integers.
func (t *table) afterTitles() int {
	rows := t.rows[:min(len(t.rows), titleRows)]
	if numbers := slices.IndexFunc(rows, t.startsWithIntegers); numbers > 1 && rows[numbers-1].afterBlank && t.isNumeric(numbers) {
		if e := t.weigh(numbers - 1); e.verdict() == isHeader || e.verdict() == likelyHeader {
			return numbers - 1
		}
	}
	for i := range rows {
		if t.startsWithIntegers(rows[i]) || t.couldBeEdge(i) {
			return i
		}
	}
	return 0
}

// couldBeEdge reports whether a row has the table's width, give or take a column
// of weights or row names. A wider row needs a wider one below, or a delimiter
// that prose lacks.
func (t *table) couldBeEdge(at int) bool {
	r := t.rows[at]
	switch n := len(r.cells); {
	case n < 2, r.cells[1] == "":
		return false
	case n < t.Width:
		return n == t.Width-1 || r.fields >= t.Width || t.Delimiter == fields.Blank && strings.HasPrefix(r.cell(2), "{")
	case n > t.Width && t.Delimiter == fields.Blank:
		return fields.IsNumber(r.cells[t.Width]) && !t.isNumeric(at+1) || fields.StartsWithAny([]byte(r.cell(2)), "{#")
	}
	return true
}

// titlesWithoutHeader returns top if the rows above it can only be a title.
// Otherwise they are left to be read, or to be reported as bad lines.
func (t *table) titlesWithoutHeader(top int) int {
	for _, r := range t.rows[:top] {
		prose := strings.Fields(strings.Join(r.cells, " "))
		if len(prose) == 0 || fields.IsNumber(prose[0]) || !t.rows[top].afterBlank && (len(prose) < 2 || !t.isNumeric(top)) {
			return 0
		}
	}
	return top
}

// checkTextAboveIntegers refuses a few rows of text, found nowhere else, between
// rows[from] and a table of integers: they may be units or a second header.
func (t *table) checkTextAboveIntegers(from, least int) error {
	const fewestIntegerRows = 3
	rows := t.rows[from:]
	n := slices.IndexFunc(rows, t.startsWithIntegers)
	if t.opt.IDs == "text" || t.opt.IDs == "integer" || n < least || n > titleRows || len(rows)-n < fewestIntegerRows || !t.isNumeric(from+n) {
		return nil
	}
	for _, r := range rows[:n] {
		if t.recurs(r, [2]int{0, 1}) || fields.IsNumber(r.cell(0)) {
			return nil
		}
	}
	last := rows[n-1]
	if len(last.cells) < 2 || fields.IsNumber(last.cell(1)) {
		return nil
	}
	return last.errorf("this text above a table of integers could be part of the header or an edge: pass --skip-lines %d, or --ids text", rows[n].line-1)
}

// checkFirstRow explains a first row of one field, which is seldom a damaged edge.
func (t *table) checkFirstRow() error {
	body := t.rows
	if len(body) == 0 || body[0].fields != 1 || t.Names != nil || t.opt.SkipBadLines {
		return nil
	}
	first := body[0]
	switch {
	case !slices.ContainsFunc(body, func(r row) bool { return r.fields > 1 }):
		return first.errorf("expected 2 fields separated by %s, found 1: pass --delimiter if another character separates them", t.DelimiterName())
	case t.Delimiter == '\t' && len(fields.Integers(strings.Fields(string(first.text)))) >= 2:
		return nil // spaces may stand for the tab between integers
	}
	return first.errorf("expected 2 fields separated by %s, found 1: pass --skip-lines %d if this is a title", t.DelimiterName(), first.line)
}

func (t *table) startsWithIntegers(r row) bool {
	return fields.IsInteger(r.cell(0)) && fields.IsInteger(r.cell(1))
}

// isNumeric reports whether the first two columns hold numbers from a row on.
func (t *table) isNumeric(from int) bool {
	return allCells(t.rows[from:], 0, fields.IsNumber) && allCells(t.rows[from:], 1, fields.IsNumber)
}

// hasCommentHeader reports whether the last comment names the columns, as those
// of SNAP and STRING do.
func (t *table) hasCommentHeader() bool {
	names := t.comment.cells
	if len(names) < 2 {
		return false
	}
	if t.wantsNames() && t.hasWantedNames(names) {
		return true
	}
	_, known := columns.Known(names)
	_, numbered := columns.Numbered(names)
	return known || numbered || t.hasPairedNames(names, t.rows) || columns.IsColumnWord(names[0]) && columns.IsColumnWord(names[1])
}

// hasPairedNames matches "Interaction,Interactor A,Interactor B", but not "x,n1,n2"
// above "y,n3,n4". Between spaces, where it could be prose, the pair must name ids.
func (t *table) hasPairedNames(names []string, below []row) bool {
	return len(names) > 2 && !slices.ContainsFunc(names, fields.IsNumber) && slices.ContainsFunc(columns.Pairs(names), func(p columns.Pair) bool {
		name := stem(names[p.Index[0]])
		isSpelledAsIDs := anyCell(below, p.Index, func(id string) bool {
			return stem(id) == name || len(name) > 1 && strings.HasPrefix(id, name[:len(name)-1])
		})
		return !isSpelledAsIDs && (p.Rank == columns.OfIDs || p.Rank == columns.OfThings && t.Delimiter != fields.Blank)
	})
}
