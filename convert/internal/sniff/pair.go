package sniff

import (
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// pair is two columns that might be the ends.
type pair struct {
	a, b *profile
	// common counts the values that both have.
	common int
}

func pairOf(a, b *profile) pair {
	p := pair{a: a, b: b}
	for value := range a.distinct {
		if b.distinct[value] && (a.kind == b.kind || !fields.IsNumber(value)) {
			p.common++
		}
	}
	return p
}

func (p pair) index() [2]int       { return [2]int{p.a.index, p.b.index} }
func (p pair) has(c *profile) bool { return p.a == c || p.b == c }
func (p pair) touches(q pair) bool { return p.has(q.a) || p.has(q.b) }
func (p pair) both(k kind) bool    { return p.a.kind == k && p.b.kind == k }
func (p pair) fewestDistinct() int { return min(len(p.a.distinct), len(p.b.distinct)) }
func (p pair) mostDistinct() int   { return max(len(p.a.distinct), len(p.b.distinct)) }
func (p pair) sharesLabels() bool  { return p.both(labels) && p.common > 0 }

// overlap is the common values as a share of all values of the two.
func (p pair) overlap() float64 {
	return float64(p.common) / float64(max(1, len(p.a.distinct)+len(p.b.distinct)-p.common))
}

// sharesIDs asks more of integers than of labels, since they also meet by chance.
// Its being false proves nothing: the first rows of a large graph may share no id.
func (p pair) sharesIDs() bool {
	return p.sharesLabels() || p.both(integers) && p.common >= 2 && p.overlap() >= 0.3
}

// looksAlike reports whether the two could be drawn from one set of ids: Q42 and
// Q7, integers of one range, or a list of arcs sorted by both of its ends.
func (p pair) looksAlike() bool {
	if p.both(labels) {
		return p.a.family == p.b.family && p.a.family != ""
	}
	if !p.both(integers) || min(len(p.a.numbers), len(p.b.numbers)) < manyRows {
		return p.hasOneLength()
	}
	a, b := slices.Sorted(slices.Values(p.a.numbers)), slices.Sorted(slices.Values(p.b.numbers))
	near := func(i, j int) bool { return a[i]/2 <= b[j] && b[j]/2 <= a[i] }
	return near(len(a)/2, len(b)/2) && near(len(a)-1, len(b)-1) || p.isSorted()
}

// hasOneLength matches long integers such as 1400 and 1411, which are few enough
// to be seen alike in a few rows.
func (p pair) hasOneLength() bool {
	const long = 4
	otherLength := func(cell string) bool { return len(cell) != len(p.a.cells[0]) || len(cell) < long }
	return p.both(integers) && !slices.ContainsFunc(p.a.cells, otherLength) && !slices.ContainsFunc(p.b.cells, otherLength)
}

// mingles matches long integers that lie among each other, as 1400, 1411 and
// 1403, 1409 do, and unlike the ids 1001, 1002 beside the years 2019, 2020.
func (p pair) mingles() bool {
	lowA, highA, lowB, highB := slices.Min(p.a.numbers), slices.Max(p.a.numbers), slices.Min(p.b.numbers), slices.Max(p.b.numbers)
	low, high := max(lowA, lowB), min(highA, highB)
	if min(lowA, lowB) < 1000 || low > high {
		return false
	}
	return p.sharesIDs() || p.hasOneLength() && (p.common > 0 || high-low >= (max(highA, highB)-min(lowA, lowB))/4)
}

// hasOneRange matches many integers with the same middle and the same top, which
// is too high for a score.
func (p pair) hasOneRange() bool { return p.hasOneTop() && p.looksAlike() && !p.b.couldBeScores() }

// hasOneTop matches many integers whose largest are within a tenth of each other.
func (p pair) hasOneTop() bool {
	if !p.both(integers) || p.fewestDistinct() < manyRows {
		return false
	}
	a, b := slices.Max(p.a.numbers), slices.Max(p.b.numbers)
	return max(a, b)-min(a, b) <= max(a, b)/10
}

// loops counts the rows with one value in both columns, and how many there would
// be if the two had nothing to do with each other.
func (p pair) loops() (found int, expected float64) {
	uses := map[string]int{}
	for _, cell := range p.a.cells {
		uses[cell]++
	}
	for _, cell := range p.b.cells {
		expected += float64(uses[cell]) / float64(len(p.a.rows))
	}
	for a, b := range p.eachRow {
		if a == b {
			found++
		}
	}
	return found, expected
}

// hasLoops reports whether many rows are loops, as happens by chance among small
// numbers, and seldom among the ends of edges.
func (p pair) hasLoops() bool {
	found, _ := p.loops()
	return 8*found > len(p.a.rows)
}

// avoidsLoops reports whether the two share ids and yet never in one row. Where four
// loops are to be expected, chance gives none in 2% of tables.
func (p pair) avoidsLoops() bool {
	found, expected := p.loops()
	return p.sharesIDs() && found == 0 && expected >= 4
}

// isNumberedAsSeen reports whether each new id of either column is the next
// number, as when a program numbers the vertices while it reads the edges.
func (p pair) isNumberedAsSeen() bool {
	a, b := p.a.numbers, p.b.numbers
	if len(a) != len(b) || len(a) < manyRows/2 || a[0] > 1 || p.isPath() && p.a.countsRows() {
		return false
	}
	if p.a.hasRuns() || p.b.couldBeRatings() {
		return false // users in order beside ratings or ranks pass by chance
	}
	next, added := a[0], [2]int{}
	for i := range a {
		for end, id := range [2]uint64{a[i], b[i]} {
			if id > next {
				return false
			} else if id == next {
				next++
				added[end]++
			}
		}
	}
	return min(added[0], added[1]) >= fewRows && 10*min(added[0], added[1]) >= max(added[0], added[1])
}

// isTree matches vertices in order, each beside an earlier one: 1 0, 2 1, 3 0.
// A sorted second column is as likely the sources, beside a row number.
func (p pair) isTree() bool { return p.pointsBack() && !slices.IsSorted(p.b.numbers) }

// couldBeLevels matches a tree that is numbered level by level, and whose root has no
// row: 1 0, 2 0, 3 1, 4 1.
func (p pair) couldBeLevels() bool { return p.pointsBack() && p.b.numbers[0]+1 == p.a.numbers[0] }

func (p pair) pointsBack() bool {
	a, b := p.a.numbers, p.b.numbers
	if len(a) != len(b) || len(a) < manyRows/2 {
		return false
	}
	for i := 1; i < len(a); i++ {
		if b[i] >= a[i] {
			return false
		}
	}
	return true
}

// isFunction reports whether each value of the first column always has the same
// one beside it.
func (p pair) isFunction() bool {
	beside := map[string]string{}
	for a, b := range p.eachRow {
		if earlier, found := beside[a]; found && earlier != b {
			return false
		}
		beside[a] = b
	}
	return true
}

func (p pair) eachRow(yield func(a, b string) bool) {
	for _, r := range p.a.rows {
		if len(r) > max(p.a.index, p.b.index) && !yield(r[p.a.index], r[p.b.index]) {
			return
		}
	}
}

func (p pair) isSorted() bool {
	a, b := p.a.numbers, p.b.numbers
	if len(a) != len(b) || !slices.IsSorted(a) || 2*len(p.a.distinct) > len(a) {
		return false
	}
	for i := 1; i < len(a); i++ {
		if a[i] == a[i-1] && b[i] <= b[i-1] {
			return false
		}
	}
	return true
}

// isPath matches 0 1, 1 2, 2 3, which the last row may close to a ring.
func (p pair) isPath() bool {
	a, b := p.a.numbers, p.b.numbers
	if len(a) != len(b) || len(a) < 2 || b[0] == a[0] {
		return false
	}
	for i := range len(a) - 1 {
		if b[i]-a[i] != b[0]-a[0] {
			return false
		}
	}
	return true
}

// holdsLists reports whether the second column lists several ids of the first in
// a cell: [2, 3] or 2;3 beside 1, or bo|cy beside ann, if bo has a row too.
func (p pair) holdsLists() bool {
	if p.b.kind != labels || 4*p.common > len(p.b.distinct) && !p.b.mostly(isBracketed) {
		return false
	}
	lists, items, ids, numbers := 0, 0, 0, 0
	lengths := map[int]bool{}
	for _, cell := range p.b.cells {
		if open := strings.IndexByte(cell, '('); open > 0 && strings.HasSuffix(cell, ")") && identifierLength([]byte(cell)) == open {
			cell = cell[open:] // Scala's CompactBuffer(2, 3)
		}
		all := strings.FieldsFunc(cell, func(r rune) bool { return strings.ContainsRune(",;| []{}()'\"", r) })
		if lengths[len(all)] = true; len(all) < 2 || fields.HasThousands([]byte(cell)) {
			continue
		}
		lists, items = lists+1, items+len(all)
		for _, item := range all {
			if p.a.distinct[item] {
				ids++
			} else if p.a.kind == integers && fields.IsInteger(item) {
				numbers++
			}
		}
	}
	if len(lengths) > 1 || slices.ContainsFunc(p.b.cells, func(cell string) bool { return strings.ContainsAny(cell, ",;|") }) {
		ids += numbers // unlike the two parts of the telephone number 555 1234
	}
	isBrackets := p.b.mostly(func(cell string) bool { return cell[0] == '[' && isBracketed(cell) }) && !p.a.mostly(isBracketed)
	return lists > 0 && 4*lists >= len(p.b.cells) && (3*ids >= 2*items || isBrackets)
}
