package sniff

import (
	"slices"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
)

// A later column may be an end, or a weight that happens to look like one. These
// are the signs that it is an end. They only ever lead to a question.

// moreLikeEdges looks for the habits of edges in a third column of integers, paired
// with either of the first two. Among small numbers, shared values prove nothing.
func (c *chooser) moreLikeEdges(first pair) (other pair, why string) {
	third := first.b.index + 1
	if third >= len(c.Names) || !first.both(integers) || c.column(third).kind != integers || !c.column(third).canHoldIDs() || first.isNumberedAsSeen() {
		return pair{}, ""
	}
	firstLoops, _ := first.loops()
	for _, p := range []*profile{first.a, first.b} {
		switch other = pairOf(p, c.column(third)); {
		case other.isNumberedAsSeen():
			return other, "are numbered together, in order of appearance" // 0 0 1, 2 1 3, 4 0 2
		case firstLoops > 0 && other.avoidsLoops():
			return other, "share ids and have no loops, unlike the first two" // 7 7 2, 7 2 3, 8 3 7
		}
	}
	return pair{}, ""
}

// acrossSecond pairs the first column with the third, and says why if the second
// seems only to stand between them.
func (c *chooser) acrossSecond(first pair) (other pair, why string) {
	third := first.b.index + 1
	if third >= len(c.Names) || c.column(third).kind != first.a.kind || !c.column(third).canHoldIDs() {
		return pair{}, ""
	}
	other = pairOf(first.a, c.column(third))
	if first.b.holdsRelations() {
		return other, "looks like the kind of the edge" // 12 part_of 31
	}
	isProperty := first.a.kind != first.b.kind && first.isFunction() && 4*len(first.a.distinct) <= 3*len(first.a.cells)
	isTwice := third+1 < len(c.Names) && c.column(third+1).kind == first.b.kind && pairOf(other.b, c.column(third+1)).isFunction()
	if isProperty && (isTwice || other.both(labels) && len(c.Rows) >= manyRows && len(first.b.distinct) >= fewRows) {
		return other, "only describes the column before it" // q1 300 s1 280 above q1 300 s2 210
	}
	return other, ""
}

// isNoChance reports whether a later column of integers matches one of the first
// two better than a weight or a rating would by chance.
func (c *chooser) isNoChance(first, rival pair) bool {
	if rival.a == nil || !rival.both(integers) || !rival.touches(first) || len(c.Rows) < fewRows || rival.b.meaning >= columns.RowName {
		return false
	}
	displaced := first.a
	if rival.has(first.a) {
		displaced = first.b
	}
	loops, expected := rival.loops()
	isRowName := displaced == first.a && (displaced.countsRows() || displaced.isClock() || displaced.isKey() && first.common == 0)
	switch {
	case rival.mingles() && first.common == 0: // tx7 1400 1411, and 00260881 _hypernym 00260622
		return true
	case displaced == first.b && rival.hasOneRange() && !slices.IsSorted(first.a.numbers) && !displaced.hasRuns(): // 9120 37 14002, and many more
		return true
	case !rival.sharesIDs() || loops > 0:
		return false
	case columns.NamesIDs(rival.a.name) && columns.NamesIDs(rival.b.name) && !columns.NamesIDs(displaced.name): // emp_id,name,manager_id
		return displaced.isKey()
	case isRowName && rival.overlap() >= 0.5: // 100 1 2, 120 2 3, 140 3 1
		return displaced.isClock() || expected >= 1.5
	}
	return rival.avoidsLoops() // 1 7 2, 2 7 3 and 3 9 1, but never 2 9 2
}
