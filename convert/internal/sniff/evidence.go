package sniff

import (
	"slices"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/internal/hint"
)

// The ends of edges look alike and share ids. That alone cannot be asked of the
// first two columns, since users and items do neither. So they stand unless
// something speaks against them, and a rival pair takes their place only if
// something also speaks for it. With one of the two, the user is asked or warned.

// isHandfulEach matches two columns of types, such as person and company.
func (c *chooser) isHandfulEach(p pair) bool {
	most := p.mostDistinct()
	return most == 1 && p.common == 1 && len(c.Rows) > 1 || most == 1 && len(c.Rows) > fewRows || most == 2 && len(c.Rows) > 2*fewRows
}

// isHandful reports whether a column has few values where a rival pair has many,
// like the relations between the entities of a knowledge graph.
func (c *chooser) isHandful(p *profile, rival pair) bool {
	few, many := len(p.distinct), rival.fewestDistinct()
	switch {
	case len(c.Rows) < fewRows || 2*few > len(c.Rows):
		return false
	case p.kind == labels && len(c.Rows) < manyRows:
		return few < many
	case p.kind == labels:
		return 2*few <= many && (!p.isGrouped() || p.index > rival.a.index || few == 1)
	}
	return len(c.Rows) >= manyRows && 5*few <= many && !p.isGrouped()
}

// rivalOf returns the other pair with the most in common, or else one that looks
// alike, among the given columns. Its columns are nil if there is none.
func (c *chooser) rivalOf(first pair, among []*profile) (best pair) {
	strength := func(p pair) int {
		switch {
		case p.a == nil, (p.b.countsRows() && !p.isPath() || p.b.isClock()) && len(c.Rows) > 2*fewRows:
		case p.sharesIDs() && !c.isHandfulEach(p):
			return 1 + p.common
		case p.looksAlike() && p.fewestDistinct() > 1:
			return 1
		}
		return 0
	}
	for i, a := range among {
		for _, b := range among[i+1:] {
			if p := pairOf(a, b); p.index() != first.index() && strength(p) > strength(best) {
				best = p
			}
		}
	}
	return best
}

// usable returns the columns that could hold ids.
func (c *chooser) usable(first pair) (all []*profile) {
	for i := first.a.index; i < min(len(c.Names), widestSearch); i++ {
		if p := c.column(i); p.canHoldIDs() {
			all = append(all, p)
		}
	}
	return all
}

// byValues keeps the first two columns unless the sample speaks against them.
func (c *chooser) byValues(first pair) error {
	if first.holdsLists() {
		return hint.Errorf("column %s holds lists of neighbours, which cannot be read. The table starts %s: write one edge in each row, as pandas' explode does, or pass --columns %s if each cell is one label",
			c.title(first.b), c.firstRows(), positions(first))
	}
	if a, b := first.a.holdsTuples(), first.b.holdsTuples(); a != b { // ((1,2),0.5) and (1,(2,0.5))
		return hint.Errorf("one of the first two columns holds tuples or lists, which may be several ids. The table starts %s: write one edge in each row and one id in each field, or pass --columns %s if each is one label",
			c.firstRows(), positions(first))
	}
	if len(c.Names) == first.b.index+1 && (first.a.index == 0 || first.a.kind != fractions && first.b.kind != fractions) {
		return c.take(first.index(), "there are no others")
	}
	rival := c.rivalOf(first, c.usable(first))
	if p, why := c.unfit(first, rival); p != nil {
		return c.replace(first, rival, p, why)
	}
	if other, why := c.moreLikeEdges(first); why != "" {
		return c.stop(first, other, c.both(other)+" "+why)
	}
	if c.standsFirm(first, rival) {
		return c.take(first.index(), "they come first, and look alike or share ids")
	}
	if other, why := c.acrossSecond(first); why != "" && !other.sharesLabels() {
		return c.stop(first, other, "column "+c.title(first.b)+" "+why)
	}
	if c.isNoChance(first, rival) {
		return c.stop(first, rival, c.both(rival)+" have more in common than the first two")
	}
	if p, why := c.unlikely(first, rival); p != nil {
		return c.challenge(first, p, why)
	}
	if err := c.outdone(first, rival); err != nil || c.Doubt != nil {
		return err
	}
	return c.take(first.index(), "they come first, and nothing speaks against them")
}

// unfit returns one of the first two columns if it plainly holds no ids.
func (c *chooser) unfit(first, rival pair) (*profile, string) {
	for _, p := range []*profile{first.a, first.b} {
		switch {
		case p.kind == fractions && (!first.both(fractions) || rival.a != nil && first.common == 0):
			return p, "looks like weights" // 0.5 1 2, but not the arXiv ids 0704.0001 0704.0002
		case p.kind == dates && (!first.both(dates) || rival.a != nil):
			return p, "holds dates or times" // 2024-05-01 ann bo
		case p.kind == signs:
			return p, "looks like the kind of the edge" // a -> b
		case p.meaning >= columns.RowName && (p == first.a || rival.a != nil && rival.sharesIDs() && !first.sharesIDs()):
			return p, "is named like " + p.meaning.String() // year,giver,taker and head_entity,relation,tail_node
		}
	}
	return nil, ""
}

// replace finds other ends, since one of the first two columns is unfit.
func (c *chooser) replace(first, rival pair, p *profile, why string) error {
	because := "column " + c.title(p) + " " + why
	if rival.a != nil && rival.sharesIDs() && rival.common >= 2 && len(c.Rows) > fewRows {
		// Small integers meet by chance, so they must also be the only choice. In
		// id,parent,depth the first column may be an end after all.
		if rival.both(labels) && !first.sharesLabels() || len(c.usable(first)) == 2 && p.meaning != columns.RowName {
			return c.overrule(rival, because)
		}
	}
	if usable := c.usable(first); rival.a == nil && len(usable) >= 2 && usable[0].kind == usable[1].kind {
		rival = pairOf(usable[0], usable[1])
	}
	return c.stop(first, rival, because)
}

func (c *chooser) overrule(rival pair, because string) error {
	c.Doubt = hint.Errorf("the ends are taken from %s, which share ids, since %s; --columns picks others", c.both(rival), because)
	return c.take(rival.index(), "they share ids, and %s", because)
}

// standsFirm reports whether the first two columns are as good as any others.
func (c *chooser) standsFirm(first, rival pair) bool {
	switch {
	case first.both(labels):
		// A relation may now and then be an entity too.
		return first.sharesLabels() && 4*first.common >= rival.common || first.looksAlike() && !c.isHandfulEach(first)
	case first.a.isClock() && first.common == 0 && rival.a == first.b && rival.sharesIDs():
		return false // seconds since 1970 are as long as many ids
	case first.a.countsRows():
		// Row numbers meet any small ids, so sharing them proves nothing.
		return first.isPath() || first.isTree() || first.sharesIDs() && rival.a != nil && !rival.touches(first)
	}
	return first.sharesIDs() && (rival.a == nil || 2*first.overlap() >= rival.overlap()) || first.looksAlike() && !first.isSorted()
}

// unlikely returns one of the first two columns if it could hold ids, but behaves
// like something else.
func (c *chooser) unlikely(first, rival pair) (*profile, string) {
	switch {
	case rival.a == first.a && first.b.kind == labels:
		// In 1 knows 2 above 2 knows 3, the first column is in no doubt.
	case first.a.countsRows():
		return first.a, "counts the rows" // 0,n4,n7 above 1,n7,n2
	case first.a.isClock():
		return first.a, "rises like a clock" // 20 4 7 above 40 7 2
	}
	// Without a header to go by, the third column is the rival of a relation.
	if usable := c.usable(first); rival.a == nil && first.b.name == "" && len(c.Rows) >= manyRows && len(usable) > 2 {
		if p := pairOf(first.a, usable[2]); p.both(labels) && p.a.family == p.b.family && first.b.kind == labels && usable[1] == first.b {
			rival = p
		}
	}
	for _, p := range []*profile{first.b, first.a} {
		if rival.a != nil && !rival.has(p) && c.isHandful(p, rival) {
			return p, "has only a handful of values" // paris in france, among many more such rows
		}
	}
	return nil, ""
}

// challenge weighs the first two columns, of which p is unlikely, against the rival.
func (c *chooser) challenge(first pair, p *profile, why string) error {
	because := "column " + c.title(p) + " " + why
	others := slices.DeleteFunc(c.usable(first), func(other *profile) bool { return other == p })
	if len(others) < 2 {
		return c.take(first.index(), "the other columns hold no ids") // 1 0 0.5 above 2 0 0.7
	}
	rival := c.rivalOf(first, others)
	isBacked := rival.a != nil
	if next := pairOf(others[0], others[1]); !isBacked || next.looksAlike() && next.mostDistinct() > rival.mostDistinct() {
		rival = next // 20 1157 1232 MED ADM, where the last two are roles
	}
	// Integers that are small, or that follow a user's name, are likely values.
	isRated := rival.b.couldBeRatings() ||
		rival.both(integers) && p == first.a && p.kind == labels && (!rival.touches(first) || rival.b.couldBeScores() && rival.overlap() < 0.5)
	// In 1 0 843 above 2 0 515, the neighbours of vertex 0 would be in order.
	isStar := len(first.b.distinct) == 1 && !slices.IsSorted(rival.b.numbers)
	isRelation := p == first.b && p.kind == labels
	switch {
	case isBacked && rival.sharesLabels() && rival.common >= 2 && len(c.Rows) > fewRows:
		return c.overrule(rival, because)
	case isBacked && p.countsRows() && first.couldBeLevels() && rival.b.couldBeScores() && !rival.avoidsLoops():
		return c.doubt(first, rival, because) // vertex parent weight
	case isBacked && isRelation && rival.both(integers) && len(c.Rows) >= manyRows && 4*len(p.distinct) > rival.fewestDistinct():
		return c.doubt(first, rival, because) // user item score, with few items
	case isBacked && (!isRated || isRelation && rival.overlap() >= 0.5 && p.name == "" && !rival.hasLoops()):
		return c.stop(first, rival, because+", and "+c.both(rival)+" look alike") // 0,14,17 and 1 knows 2
	case isBacked && c.isNoChance(first, rival), p.isClock() && first.common == 0 && rival.hasOneTop(),
		p.isTimestamp() && (isBacked || rival.both(labels) || rival.hasOneLength() || rival.a.couldBeScores() && rival.b.couldBeScores()):
		return c.stop(first, rival, because) // 1246262420 4 7
	case isBacked && (rival.overlap() >= 0.5 || p.isClock()) && (!isRelation || !rival.hasLoops()):
		return c.doubt(first, rival, because) // user item rating
	case isRated, first.b.name != "" && !isRelation:
	case len(c.Rows) >= manyRows/2 && (isRelation || p.countsRows() && 2*first.common < len(first.b.distinct) && !isStar):
		return c.stop(first, rival, because) // 0,u7,i3; but a vertex and its parent share ids
	case len(c.Rows) >= manyRows/2, first.common == 0:
		return c.doubt(first, rival, because)
	}
	return c.take(first.index(), "they come first, and no others look more like ends")
}

// outdone deals with first two columns that have no flaw, but have less in
// common than the rival has.
func (c *chooser) outdone(first, rival pair) error {
	if rival.a == nil || first.both(integers) && 3*first.common >= first.fewestDistinct() && (len(first.b.distinct) > fewRows || len(c.Rows) < manyRows) {
		return nil
	}
	because := c.both(rival) + " look more alike than the first two"
	if rival.sharesIDs() {
		because = c.both(rival) + " share ids, unlike the first two"
	}
	isUnlike := first.a.kind != first.b.kind || first.a.family != first.b.family
	switch {
	case rival.both(labels) && rival.touches(first) && (rival.sharesIDs() || isUnlike):
		return c.stop(first, rival, because) // paris capital_of france, and Q42 P31 Q5
	case len(c.Rows) < fewRows:
	case rival.a == first.a && first.b.kind == labels && rival.overlap() >= 0.5 && rival.common >= fewRows:
		if rival.b.couldBeRatings() || len(c.Rows) >= manyRows {
			return c.doubt(first, rival, because)
		}
		return c.stop(first, rival, because) // 12 _hypernym 31
	case rival.both(labels):
		if rival.sharesIDs() && first.a.isKey() && rival.common > fewRows && isUnlike {
			return c.stop(first, rival, because) // t901,red,ann,bo
		}
		if rival.sharesIDs() && isUnlike {
			return c.doubt(first, rival, because) // u1 i7 paris rome
		}
	case !rival.touches(first):
		// Two further integers are as likely a start and an end, as BLAST writes them.
	case rival.b.couldBeRatings():
		if rival.overlap() >= 0.5 && !rival.hasLoops() {
			return c.doubt(first, rival, because)
		}
	case rival.sharesIDs() && first.common == 0 && len(c.Rows) >= manyRows/2 && first.a.isKey() && rival.a == first.b:
		return c.stop(first, rival, because) // 90417 12 31, where the first names the row
	case rival.a == first.b && rival.isSorted() && first.a.isKey() && !rival.b.couldBeTimes(), // 90417 2 31 above 51120 2 44
		rival.sharesIDs(), first.common == 0 && (isUnlike || rival.hasOneLength()):
		return c.doubt(first, rival, because)
	}
	return nil
}
