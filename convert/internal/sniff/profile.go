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
	// rows is the whole sample.
	rows [][]string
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
	p := &profile{index: index, name: name, rows: rows, meaning: columns.MeaningOf(name), distinct: map[string]bool{}}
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
	return tick >= 10 || p.isTimestamp()
}

// isTimestamp matches times that never fall.
func (p *profile) isTimestamp() bool { return p.couldBeTimes() && slices.IsSorted(p.numbers) }

// couldBeTimes matches seconds or milliseconds since 1970.
func (p *profile) couldBeTimes() bool {
	if p.kind != integers {
		return false
	}
	start, end := slices.Min(p.numbers), slices.Max(p.numbers)
	return start > 6e8 && end < 2e9 || start > 6e11 && end < 2e12
}

// relationName matches is_a, hasPart, part_of, worksFor and WordNet's _hypernym.
var relationName = regexp.MustCompile(`^(_[a-z_]+|(is|has|was)([_A-Z]\w*)|[a-z]\w*(_(of|by|to|in|on|at|for|with|from)|Of|By|To|In|For|With|From))$`)

// holdsRelations reports whether most cells are spelled like the names of relations.
func (p *profile) holdsRelations() bool {
	return p.kind == labels && 2*len(slices.DeleteFunc(slices.Clone(p.cells), relationName.MatchString)) < len(p.cells)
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

// couldBeScores also matches percentages.
func (p *profile) couldBeScores() bool { return p.kind == integers && slices.Max(p.numbers) <= 100 }

// isGrouped reports whether equal values stand together. In a sample of a file
// that is sorted by this column, few values are then no sign of few in all.
func (p *profile) isGrouped() bool { return p.runs() <= 2*len(p.distinct) }

// hasRuns reports whether a value is often the one above it.
func (p *profile) hasRuns() bool { return 2*p.runs() < len(p.cells) }

func (p *profile) runs() int { return len(slices.Compact(slices.Clone(p.cells))) }

func isBracketed(cell string) bool {
	return len(cell) >= 2 && slices.Contains([]string{"[]", "()", "{}"}, cell[:1]+cell[len(cell)-1:])
}
