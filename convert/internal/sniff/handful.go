package sniff

import "slices"

// Small integers meet by chance. So a relation, a step or a layer that is written as
// a number seems to share ids with the end beside it, and the first two columns pass
// for ends. What gives it away is a later column that suits that end better:
//
//	head relation tail    step from to
//	0    2        57      1    14   3
//	0    2        31      1    14   27
//	1    0        8       2    9    14

// strength says how well the values speak for a rival pair.
type strength uint8

const (
	noEvidence strength = iota
	worthAWarning
	worthAStop
)

// checkHandful warns or stops if one of the first two columns, which were chosen, has
// a handful of integers, and a later column could hold the ids of the other.
func (c *chooser) checkHandful(first pair) error {
	if !first.both(integers) || len(c.Rows) < 2*fewRows {
		return nil
	}
	var best strength
	var rival pair
	var because string
	for _, later := range c.usable(first) {
		if first.has(later) || later.kind != integers || later.couldBeTimes() || later.countsRows() {
			continue
		}
		for _, sides := range [][2]*profile{{first.b, first.a}, {first.a, first.b}} {
			few, p := sides[0], pairOf(sides[1], later)
			s := c.againstHandful(first, few, p)
			if s == noEvidence && isCleanerInSmall(first, few, p) {
				s = worthAWarning
			}
			if s > best {
				best, rival = s, p
				because = "column " + c.title(few) + " has only a handful of values, like a relation or a step, and " + c.both(p) + " could hold the same ids"
			}
		}
	}
	switch {
	case best == worthAStop:
		return c.stop(first, rival, because)
	case best == worthAWarning && c.Doubt == nil:
		return c.doubt(first, rival, because)
	}
	return nil
}

// againstHandful weighs the column few, of the first two, against the later column of
// a rival that starts with the other.
func (c *chooser) againstHandful(first pair, few *profile, rival pair) strength {
	end, later, values := rival.a, rival.b, len(few.distinct)
	// An edge list seldom has one pair twice, but a head often has one relation twice.
	hasRepeats := first.repeats() >= max(2, len(c.Rows)/20)
	// The top of a long file shows only the first values of a column that it is sorted by.
	isTop := 10*len(c.Rows) >= 9*EvidenceRows
	switch {
	case 2*values > len(later.distinct):
		return noEvidence
	case hasRepeats:
	case 3*values > len(end.distinct), values > 2*manyRows, later.couldBeRatings(): // u v weight, and user item rating
		return noEvidence
	case values == 1, first.isTree(), isTop && few.isOrdered(): // a star, a parent array, and the first sources
		return noEvidence
	}
	isAlike := rival.hasOneSpan() && 2*values <= len(end.distinct) && (rival.sharesIDs() || rival.common > 0 && !later.couldBeScores())
	couldGrowAlike := isTop && end.isOrdered() && !end.isKey() && later.spans(end)
	switch {
	case !isAlike && !couldGrowAlike:
		return noEvidence
	case hasRepeats && rival.avoidsLoops(),
		hasRepeats && isAlike && rival.sharesIDs() && !later.couldBeScores() && 5*values <= len(end.distinct):
		return worthAStop
	case rival.hasLoops(), later.couldBeScores() && !isAlike && !rival.lacksLoops():
		return noEvidence
	}
	return worthAWarning
}

// isCleanerInSmall is for tables with so few ids that a handful is not far fewer. There
// a rival counts if it is a simple graph, and the first two have loops or repeats.
func isCleanerInSmall(first pair, few *profile, rival pair) bool {
	firstLoops, _ := first.loops()
	rivalLoops, _ := rival.loops()
	return rivalLoops == 0 && firstLoops+first.repeats() > rival.repeats() && rival.common >= 2 && rival.hasOneSpan() &&
		len(few.distinct) <= manyRows/2 && 4*len(few.distinct) <= 3*rival.fewestDistinct() && !rival.a.countsRows()
}

// repeats counts the rows whose two values an earlier row has too.
func (p pair) repeats() (count int) {
	seen := map[[2]string]bool{}
	for a, b := range p.eachRow {
		if seen[[2]string{a, b}] {
			count++
		}
		seen[[2]string{a, b}] = true
	}
	return count
}

// lacksLoops reports whether no row has one value in both columns, although some share it.
func (p pair) lacksLoops() bool {
	found, expected := p.loops()
	return found == 0 && expected >= 1
}

// hasOneSpan reports whether the ranges of two columns of integers mostly coincide.
func (p pair) hasOneSpan() bool {
	lowA, highA := p.a.extremes()
	lowB, highB := p.b.extremes()
	return min(highA, highB)-max(lowA, lowB) >= 0.6*(max(highA, highB)-min(lowA, lowB))
}

// spans reports whether the integers of other lie within about the range of these.
func (p *profile) spans(other *profile) bool {
	low, high := p.extremes()
	otherLow, otherHigh := other.extremes()
	slack := (high - low) / 4
	return otherLow >= low-slack && otherHigh <= high+slack
}

func (p *profile) extremes() (low, high float64) {
	return float64(slices.Min(p.numbers)), float64(slices.Max(p.numbers))
}

// isOrdered matches a column that the rows are sorted by, as numbers or as text, or grouped by.
func (p *profile) isOrdered() bool { return p.runs() == len(p.distinct) }
