package sniff

import (
	"regexp"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// kind is what the cells of a column hold.
type kind uint8

const (
	labels    kind = iota // alice
	integers              // 17
	fractions             // 0.5
	dates                 // 2024-05-01 or 12:30:00
	signs                 // -> or +
	nothing               // only missing values
)

// profile describes one column of a sample.
type profile struct {
	index int
	name  string
	// meaning is what the name says of the cells.
	meaning columns.Meaning
	kind    kind
	// cells lacks the missing values, and numbers holds them if they are integers.
	cells    []string
	numbers  []uint64
	distinct map[string]bool
	// family is the start that most labels have: Q in Q42, or /m/ in /m/02x5.
	family string
}

var dateOrTime = regexp.MustCompile(`^((19|20)\d\d[-/]\d\d?[-/]\d\d?|\d\d?[-/.]\d\d?[-/.](19|20)\d\d|\d\d?:\d\d:\d\d)([ T.Z+-][\d:.+\- APMUTCZ]*)?$`)

func newProfile(index int, name string, rows [][]string) *profile {
	p := &profile{index: index, name: name, meaning: columns.MeaningOf(name), distinct: map[string]bool{}}
	for _, r := range rows {
		if index < len(r) && (!fields.IsMissing(r[index]) || r[index] == "-") {
			p.cells = append(p.cells, r[index])
			p.distinct[r[index]] = true
		}
	}
	switch {
	case len(p.cells) == 0 && len(rows) > 0:
		p.kind = nothing
	case len(p.cells) == 0:
	case p.mostly(fields.IsInteger) && !slices.ContainsFunc(p.cells, fields.IsFraction):
		p.kind = integers
		for _, cell := range p.cells {
			if value, how := fields.ParseID([]byte(cell)); how != fields.NotInteger {
				p.numbers = append(p.numbers, value)
			}
		}
	case p.mostly(dateOrTime.MatchString):
		p.kind = dates
	case p.mostly(fields.IsNumber) && slices.ContainsFunc(p.cells, fields.IsFraction):
		p.kind = fractions
	case len(p.distinct) <= 4 && p.mostly(func(cell string) bool { return strings.Trim(cell, "<>-=+|→") == "" }):
		p.kind = signs
	default:
		if family := familyOf(p.cells[len(p.cells)/2]); p.mostly(func(cell string) bool { return familyOf(cell) == family }) {
			p.family = family
		}
	}
	return p
}

// mostly allows for a stray row, such as a repeated header.
func (p *profile) mostly(holds func(string) bool) bool {
	failures := 0
	for _, cell := range p.cells {
		if !holds(cell) {
			if failures++; 10*failures > len(p.cells) {
				return false
			}
		}
	}
	return true
}

func familyOf(label string) string {
	if end := strings.LastIndexAny(label, "/:"); end >= 0 {
		return label[:end+1]
	}
	return label[:max(0, strings.IndexAny(label, "0123456789"))]
}

// canHoldIDs is false for scores, times and the like, by their cells or by name.
func (p *profile) canHoldIDs() bool { return p.kind <= integers && p.meaning < columns.RowName }

// countsRows matches 0, 1, 2, ... and 1, 2, 3, ...
func (p *profile) countsRows() bool {
	for i, number := range p.numbers {
		if number != p.numbers[0]+uint64(i) {
			return false
		}
	}
	return len(p.numbers) >= fewRows && p.numbers[0] <= 1
}

// isClock matches numbers that never fall, and either tick evenly, as 20, 40,
// 40, 100 do, or are seconds or milliseconds since 1970.
func (p *profile) isClock() bool {
	if len(p.distinct) < fewRows || p.kind != integers || !slices.IsSorted(p.numbers) {
		return false
	}
	var tick uint64
	for _, number := range p.numbers {
		for step := number - p.numbers[0]; step > 0; {
			tick, step = step, tick%step
		}
	}
	start := p.numbers[0]
	return tick >= 10 || start > 6e8 && start < 2e9 || start > 6e11 && start < 2e12
}

// holdsTuples matches cells such as (1,2).
func (p *profile) holdsTuples() bool {
	return p.mostly(isBracketed) && slices.ContainsFunc(p.cells, func(cell string) bool { return strings.Contains(cell, ",") })
}

// isKey reports whether hardly any value is repeated, as with the ids of rows.
func (p *profile) isKey() bool { return len(p.cells) >= fewRows && 10*len(p.distinct) > 9*len(p.cells) }

// couldBeRatings matches stars from 1 to 5, or small weights. They occur among
// the ids of any graph that counts from 0 or 1, and that means little.
func (p *profile) couldBeRatings() bool { return p.kind == integers && slices.Max(p.numbers) <= 10 }

// isGrouped reports whether equal values stand together. In a sample of a file
// that is sorted by this column, few values are then no sign of few in all.
func (p *profile) isGrouped() bool {
	return len(slices.Compact(slices.Clone(p.cells))) <= 2*len(p.distinct)
}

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

func isBracketed(cell string) bool {
	return len(cell) >= 2 && slices.Contains([]string{"[]", "()", "{}"}, cell[:1]+cell[len(cell)-1:])
}
