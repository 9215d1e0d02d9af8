package sniff

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
)

// A sign is a reason to doubt the first two columns. Ordinary graphs have each of them:
// a star has a constant end, and a parent array counts its rows. So a sign only warns.

// fewRows can show that values repeat or rise.
const fewRows = 3

// warnOfSign gives one warning at most. It suggests a rival only if that is the one pair
// that looks like ends in every way.
func (c *chooser) warnOfSign() {
	rivals := c.rivals()
	sign := c.sign(rivals)
	if sign == "" {
		return
	}
	c.Reason += ", although " + sign
	var suggested *[2]int
	if len(rivals) == 1 && sharesMost(c.column(rivals[0][0]), c.column(rivals[0][1])) && loops(c.column(rivals[0][0]), c.column(rivals[0][1])) == 0 {
		suggested = &rivals[0]
	}
	c.warn("although "+sign, suggested)
}

func (c *chooser) sign(rivals [][2]int) string {
	a, b, later := c.first, c.second, c.later()
	if i := slices.IndexFunc(c.Partition, func(p Constant) bool { return columns.IsEndWord(p.Name) }); i >= 0 && c.Previous == nil {
		return fmt.Sprintf("the partition %.40q is named like an end", c.Partition[i].Name)
	}
	for _, col := range []*column{a, b} {
		if why := cmp.Or(col.flaw(), c.habit(col)); why != "" && len(c.Names) > 2 && (col.holdsIDs() || shared(a, b) == 0) {
			return "column " + c.title(col.index) + " " + why
		}
	}
	areThings := a.meaning == columns.Thing && b.meaning == columns.Thing
	switch pairs := c.namedPairs(); {
	case len(pairs) > 0:
		return c.both(pairs[0].Index) + " are named as a pair"
	case len(rivals) > 0:
		return c.both(rivals[0]) + " have more in common"
	case sharedLabels(a, b) == 0 && c.Previous == nil && slices.ContainsFunc(later, func(col *column) bool { return col.name != "" && (!areThings || col.meaning == columns.Thing) }):
		return "no column is called source or target"
	}
	return ""
}

// later returns the columns that could take the place of the first or second. A time
// could not, unless the ids look like times too.
func (c *chooser) later() []*column {
	return slices.DeleteFunc(c.candidates(c.second.index+1), func(col *column) bool {
		return col.couldBeTimes() && likeness(col, c.first)+likeness(col, c.second) == 0
	})
}

// habit says how the first or second column behaves like something other than an end.
func (c *chooser) habit(col *column) string {
	a, b, later := c.first, c.second, c.later()
	// Hubs are a handful too, but what follows them is no end: a weight, or a category.
	// The top of a file that is sorted by its first column shows only the lowest ids there.
	isFarEnd := func(far *column) bool {
		isUnseen := len(c.Rows) > EvidenceRows/2 && a.numbers != nil && slices.IsSorted(a.numbers) && !far.couldBeScores()
		isRelation := b.form == labels && !sharesMany(a, b) && (b.mostly(isWord) || far.form == a.form && 2*len(b.distinct) <= len(a.distinct))
		return len(b.distinct) < len(far.distinct) && len(b.distinct) <= max(len(a.distinct), len(c.Rows)/10) &&
			(isRelation || b.form == integers && (likeness(a, far) > likeness(a, b) && likeness(a, far) > 0.5 || isUnseen))
	}
	isPath := b.countsRows() && loops(a, b) == 0
	switch isFirst := col == a && len(a.cells) >= fewRows; {
	case len(later) == 0:
	case isFirst && len(a.distinct) == 1:
		return "is constant"
	case isFirst && a.countsRows() && (!isPath || slices.ContainsFunc(later, func(far *column) bool { return sharesMost(b, far) })):
		return "counts the rows"
	case isFirst && a.isClock():
		return "rises like a clock"
	case col == a:
	case c.hasLengthBeside(a) && slices.ContainsFunc(later, c.hasLengthBeside):
		return "looks like a length"
	case b.isHandful() && slices.ContainsFunc(later, isFarEnd), b.mostly(relationName.MatchString):
		return "looks like the kind of the edge"
	}
	return ""
}

// relationName matches is_a, hasPart, part_of, worksFor and WordNet's _hypernym.
var relationName = regexp.MustCompile(`^(in|of|to|knows|likes|follows|_[a-z_]+|(is|has|was)([_A-Z]\w*)?|[a-z]\w*(_(of|by|to|in|on|at|for|with|from)|Of|By|To|In|For|With|From))$`)

// hasLengthBeside reports whether each label always has the same integer after it, as
// the name of a sequence has in the output of an aligner.
func (c *chooser) hasLengthBeside(col *column) bool {
	lengths := map[string]string{}
	for _, r := range c.Rows {
		if len(r) <= col.index+1 || !isWhole(r[col.index+1]) || cmp.Or(lengths[r[col.index]], r[col.index+1]) != r[col.index+1] {
			return false
		}
		lengths[r[col.index]] = r[col.index+1]
	}
	return col.form == labels && len(lengths) > 0
}

// rivals returns each later column that has far more in common with one of the first two
// than those have with each other. Small numbers are often weights, so they must be ids too.
func (c *chooser) rivals() (found [][2]int) {
	a, b := c.first, c.second
	for _, far := range c.later() {
		for _, sides := range [][2]*column{{a, b}, {b, a}} {
			end, other := sides[0], sides[1]
			isScore := far.couldBeScores() && (!sharesMany(end, far) || other.form == integers && !other.isHandful() && c.habit(other) == "")
			isAlike := likeness(end, far) > likeness(a, b)+0.45 && !isScore && !far.isHandful()
			isShared := likeness(a, b) < 0.55 && sharesMost(end, far) && !isScore
			if (isAlike || isShared || sharedLabels(end, far) > 4*sharedLabels(a, b)) && c.habit(end) == "" {
				found = append(found, [2]int{end.index, far.index})
			}
		}
	}
	return found
}

// isHandful reports whether a column has few values, which each come often.
func (c *column) isHandful() bool {
	const most = 250
	return len(c.cells) >= fewRows && len(c.distinct) <= most && 2*len(c.distinct) <= len(c.cells)
}

// couldBeScores matches ratings, percentages and small weights.
func (c *column) couldBeScores() bool { return len(c.numbers) > 0 && slices.Max(c.numbers) <= 100 }

func (c *column) countsRows() bool {
	for i, number := range c.numbers {
		if number != c.numbers[0]+uint64(i) {
			return false
		}
	}
	return c.numbers != nil
}

// isClock matches numbers that never fall, and either tick evenly, as 20, 40, 40, 100
// do, or are times.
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
	if len(c.numbers) == 0 {
		return false
	}
	start, end := float64(slices.Min(c.numbers)), float64(slices.Max(c.numbers))
	return start >= 1900 && end <= 2100 || slices.ContainsFunc([]float64{1, 1e3, 1e6, 1e9}, func(unit float64) bool { return start > 6e8*unit && end < 2e9*unit })
}

// likeness is the share of two columns' values that are spelled alike, from 0 to 1. It
// shows one set of ids where shared does not: the first rows of a large graph may share none.
func likeness(a, b *column) (common float64) {
	shares := map[string][2]float64{}
	for side, col := range []*column{a, b} {
		for value := range col.distinct {
			share := shares[spelling(value)]
			share[side]++
			shares[spelling(value)] = share
		}
	}
	for _, share := range shares {
		common += min(share[0]*float64(len(b.distinct)), share[1]*float64(len(a.distinct)))
	}
	return common / float64(max(1, len(a.distinct)*len(b.distinct)))
}

// spelling is the length of an integer or a hash, or the start of a label: the Q of Q42,
// and the /m/ of /m/02x5. Words all have one spelling.
func spelling(id string) string {
	const shortestHash = 6
	if isWhole(id) || len(id) >= shortestHash && strings.Trim(id, "0123456789abcdef-") == "" {
		return fmt.Sprint(len(id))
	}
	if end := strings.LastIndexAny(id, "/:"); end >= 0 {
		return id[:end+1]
	}
	if end := strings.IndexAny(id, "0123456789"); end >= 0 {
		return id[:end] + "0"
	}
	return ""
}

func isWord(label string) bool { return spelling(label) == "" }
