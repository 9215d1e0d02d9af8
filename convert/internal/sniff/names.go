package sniff

import (
	"slices"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/internal/hint"
)

func (c *chooser) takeNamed(index [2]int, reason string) {
	c.Index, c.Named, c.Reason = index, true, reason
}

// byKnownNames takes names such as source and target, wherever they stand. They may
// also describe the edge, as in person,company,from,to and src_port,dst_port,src_ip,dst_ip.
func (c *chooser) byKnownNames() bool {
	index, known := columns.Known(c.All)
	a, b := c.all[index[0]], c.all[index[1]]
	hasBetter := a.meaning >= columns.Category && slices.ContainsFunc(columns.Pairs(c.All), func(p columns.Pair) bool { return p.Rank == columns.OfEnds })
	areTimes := a.index > 1 && c.NeedsRows() && a.couldBeTimes() && b.couldBeTimes()
	followThings := c.all[0].meaning == columns.Thing && c.all[1].meaning == columns.Thing
	if !known || hasBetter || areTimes && followThings || len(c.All) > 2 && a.form == dates && b.form == dates {
		return false
	}
	if c.takeNamed(index, "their names mean the ends of an edge"); areTimes {
		c.warn("although they look like times")
	}
	return true
}

// namedPairs returns the pairs of names that could be ends, the best first.
func (c *chooser) namedPairs() []columns.Pair {
	return slices.DeleteFunc(columns.Pairs(c.Names), func(p columns.Pair) bool {
		a, b := c.all[p.Index[0]], c.all[p.Index[1]]
		isVague := p.Rank == columns.OfAnything || p.Rank == columns.OfThings && a.couldBeTimes() && b.couldBeTimes()
		// An end that is empty is an error, and no reason to take another column.
		return !a.holdsIDs() || !b.holdsIDs() && b.form != nothing || p.Rank == columns.OfAttributes || isVague && !c.isFirstTwo(p)
	})
}

func (c *chooser) isFirstTwo(p columns.Pair) bool {
	return p.Has(c.first.index) && p.Has(c.second.index)
}

// byPairedNames takes a pair of names if it is the first two columns, or they give way to it.
func (c *chooser) byPairedNames() bool {
	pairs := c.namedPairs()
	if i := slices.IndexFunc(pairs, c.isFirstTwo); i >= 0 {
		pairs = pairs[i : i+1]
	} else if len(pairs) == 0 || c.unfit() == nil && !c.giveWayTo(pairs[0]) {
		return false
	}
	best := pairs[0]
	c.takeNamed(best.Index, "their names are a pair")
	passedOver := slices.DeleteFunc(slices.Clone(c.fit), func(col *column) bool {
		return col.index >= slices.Max(best.Index[:]) || best.Has(col.index) || col.meaning > columns.Thing
	})
	hasRival := len(passedOver) > 1 || len(passedOver) == 1 && best.Rank < columns.OfIDs && c.unfit() == nil || len(pairs) > 1 && pairs[1].Rank == best.Rank
	if hasRival && best.Rank < columns.OfEnds {
		c.warn("since their names are a pair")
	}
	return true
}

// giveWayTo reports whether the first two columns, which could hold ends, yield to a pair
// of names. They do in osmid,highway,u,v and name,bus0,bus1, but not where their own names
// are those of vertices, as in client,server,src_ip,dst_ip and child,parent1,parent2.
func (c *chooser) giveWayTo(pair columns.Pair) bool {
	var others, things, vague int
	for _, col := range []*column{c.first, c.second} {
		switch {
		case pair.Has(col.index):
			continue
		case col.meaning > columns.Thing, slices.ContainsFunc(columns.Pairs(c.Names), func(p columns.Pair) bool { return p.Has(col.index) }):
			vague++
		case col.meaning == columns.Thing:
			things++
		}
		others++
	}
	isSuited := others == 1 || vague == 2 || vague == 1 && pair.Rank == columns.OfIDs
	return (vague == 2 || sharedLabels(c.first, c.second) == 0) && (pair.Rank == columns.OfEnds && things < others || isSuited && things == 0)
}

func (w Wanted) withPartition(names []string) []string {
	all := slices.Clone(names)
	for _, constant := range w.Partition {
		all = append(all, constant.Name)
	}
	return all
}

// areAmong reports whether the columns that the flags name are all there.
func (w Wanted) areAmong(names []string) bool {
	_, err := columns.Bind(w.Limits, names)
	if err == nil && len(w.Columns) > 0 {
		_, err = columns.Pick(names, w.Columns)
	}
	return err == nil
}

// needsPartition reports whether a column of the path is asked for, or is an end:
// src=7/ above a file of dst and weight, but not day=3/ above src and dst.
func (c *chooser) needsPartition() bool {
	if len(c.Partition) == 0 {
		return false
	}
	_, isPaired := c.pairWithPartition()
	isEnd := !areKnown(c.Names) && (areKnown(c.withPartition(c.Names)) || isPaired || len(c.Names) == 1)
	return !c.areAmong(c.Names) || len(c.Wanted.Columns) == 0 && isEnd
}

// pairWithPartition finds a pair of names of which one is from the path.
func (c *chooser) pairWithPartition() ([2]int, bool) {
	for _, p := range columns.Pairs(c.withPartition(c.Names)) {
		if p.Index[0] < len(c.Names) != (p.Index[1] < len(c.Names)) {
			return p.Index, true
		}
	}
	return [2]int{}, false
}

// byPartition takes one end from the path. That column has one value in a file,
// so only names can speak for it.
func (c *chooser) byPartition() (done bool, err error) {
	const alone = "the file has one column, and its path another"
	switch index, isPaired := c.pairWithPartition(); {
	case isPaired && c.UsesPartition:
		c.takeNamed(index, "their names are a pair")
	case len(c.Names) > 1:
		return false, nil
	case len(c.All) > 2 || columns.MeaningOf(c.All[1]) >= columns.RowID:
		return true, hint.Errorf("the file has one column, and its path adds %.40q: name the two ends with --columns", c.All[1:])
	case columns.IsSecondEnd(c.All[1]):
		c.takeNamed([2]int{0, 1}, alone)
	default:
		c.takeNamed([2]int{1, 0}, alone)
	}
	return true, nil
}
