package sniff

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
)

// sign returns a reason to doubt the first two columns, or "". Ordinary graphs have each
// of them: a star has a constant end, and a parent array counts its rows. So it only warns.
func (c *chooser) sign(rivals [][2]int) string {
	a, b := c.first, c.second
	for _, col := range []*column{a, b} {
		if why := cmp.Or(col.flaw(), c.habit(col)); why != "" && len(c.Names) > 2 && (col.holdsIDs() || shared(a, b) == 0) {
			return "column " + c.title(col.index) + " " + why
		}
	}
	isAsLikely := func(far *column) bool {
		return c.Names[far.index] != "" && (far.meaning == columns.Thing || a.meaning != columns.Thing || b.meaning != columns.Thing)
	}
	partition := slices.IndexFunc(c.Partition, func(p Constant) bool { return columns.IsEndWord(p.Name) })
	switch pairs := c.namedPairs(); {
	case len(pairs) > 0:
		return c.both(pairs[0].Index) + " are named as a pair"
	case len(rivals) > 0:
		return c.both(rivals[0]) + " have more in common"
	case c.Previous != nil:
	case partition >= 0:
		return fmt.Sprintf("the partition %.40q is named like an end", c.Partition[partition].Name)
	case sharedLabels(a, b) == 0 && slices.ContainsFunc(c.later, isAsLikely):
		return "no column is called source or target"
	}
	return ""
}

// relationName matches is_a, hasPart, part_of, worksFor and WordNet's _hypernym.
var relationName = regexp.MustCompile(`^(in|of|to|knows|likes|follows|_[a-z_]+|(is|has|was)([_A-Z]\w*)?|[a-z]\w*(_(of|by|to|in|on|at|for|with|from)|Of|By|To|In|For|With|From))$`)

// habit says how the first or second column behaves like something other than an end.
func (c *chooser) habit(col *column) string {
	a, b := c.first, c.second
	// An aligner writes the length of each sequence after its name.
	hasLength := func(name *column) bool {
		return name.form == labels && name.index+1 < len(c.Names) && c.all[name.index+1].form == integers && len(c.all[name.index+1].distinct) <= len(name.distinct)
	}
	isPath := b.countsRows() && loops(a, b) == 0 && !slices.ContainsFunc(c.later, func(far *column) bool { return sharesMost(b, far) })
	switch isFirst := col == a && len(a.cells) >= fewRows; {
	case len(c.later) == 0:
	case isFirst && len(a.distinct) == 1:
		return "is constant"
	case isFirst && a.countsRows() && !isPath && (a.numbers[0] <= 1 || len(a.cells) > 2*fewRows):
		return "counts the rows"
	case isFirst && a.isClock():
		return "rises like a clock"
	case col == b && hasLength(a) && slices.ContainsFunc(c.later, hasLength):
		return "looks like a length"
	case col == b && (b.mostly(relationName.MatchString) || b.isHandful() && slices.ContainsFunc(c.later, c.couldBeObject)):
		return "looks like the kind of the edge"
	}
	return ""
}

// couldBeObject reports whether a later column could be the far end of a triple. A few
// hubs are a handful too, but what follows them is a weight or a category.
func (c *chooser) couldBeObject(far *column) bool {
	a, b := c.first, c.second
	if b.form == labels {
		return len(b.distinct) < len(far.distinct) && shared(a, b) <= 1 &&
			(b.spelling == "" && (a.spelling != "" || far.form == labels) && len(b.distinct) <= len(a.distinct) || far.form == a.form && 2*len(b.distinct) <= len(a.distinct))
	}
	// The top of a file that is sorted by its first column shows only the lowest ids there.
	isTop := len(c.Rows) > EvidenceRows/2 && a.numbers != nil && slices.IsSorted(a.numbers) && !far.couldBeScores()
	return far.form == integers && 2*len(b.distinct) <= len(far.distinct) && (isTop || far.spelling == a.spelling && 2*len(b.distinct) <= len(a.distinct))
}

// rivals pairs each later column with one of the first two, if they have more in common
// than those have. Small numbers are usually weights, which meet the ids by chance, in the same row too.
func (c *chooser) rivals() (found [][2]int) {
	a, b := c.first, c.second
	for _, far := range c.later {
		for _, sides := range [][2]*column{{a, b}, {b, a}} {
			end, other := sides[0], sides[1]
			isAlike := a.spelling != b.spelling && end.spelling == far.spelling && !far.couldBeScores() && !far.isHandful()
			isShared := sharesMost(end, far) && loops(end, far) == 0 && !sharesMost(a, b) && (other.spelling != end.spelling || c.habit(other) != "")
			if (isAlike || isShared || sharedLabels(end, far) > 4*sharedLabels(a, b)) && c.habit(end) == "" && loops(end, far) < len(end.cells) {
				found = append(found, [2]int{end.index, far.index})
			}
		}
	}
	return found
}

// sharesMost reports whether more than half of each column's values are in the other.
func sharesMost(a, b *column) bool { return 2*shared(a, b) > max(len(a.distinct), len(b.distinct)) }

// isHandful reports whether a column has few values, which each come often.
func (c *column) isHandful() bool {
	return len(c.cells) >= fewRows && len(c.distinct) <= min(len(c.cells)/2, EvidenceRows/4)
}

// couldBeScores matches ratings, percentages and small weights.
func (c *column) couldBeScores() bool { return len(c.numbers) > 0 && slices.Max(c.numbers) <= 100 }

func (c *column) countsRows() bool {
	n := len(c.numbers)
	return n > 0 && n == len(c.distinct) && slices.IsSorted(c.numbers) && c.numbers[n-1]-c.numbers[0] == uint64(n-1)
}

// isClock matches numbers that never fall, and are times or tick evenly: 20, 40, 40, 100.
func (c *column) isClock() bool {
	var tick uint64
	for _, number := range c.numbers {
		for step := number - c.numbers[0]; step > 0; {
			tick, step = step, tick%step
		}
	}
	return slices.IsSorted(c.numbers) && (tick >= 10 && len(c.distinct) >= fewRows || c.couldBeTimes())
}

// couldBeTimes matches years, and seconds or smaller units since 1970.
func (c *column) couldBeTimes() bool {
	isWithin := func(low, high uint64) bool { return slices.Min(c.numbers) >= low && slices.Max(c.numbers) <= high }
	return len(c.numbers) > 0 && (isWithin(1900, 2100) || isWithin(6e8, 2e9) || isWithin(6e11, 2e12) || isWithin(6e14, 2e15) || isWithin(6e17, 2e18))
}
