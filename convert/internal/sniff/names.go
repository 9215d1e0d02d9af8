package sniff

import (
	"fmt"
	"slices"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/internal/hint"
)

// byNames looks for names that are a pair, such as unique_id_l and unique_id_r.
func (c *chooser) byNames(first pair) (done bool, err error) {
	var best []pair
	var bestRank columns.Rank
	for _, named := range columns.Pairs(c.Names[:min(len(c.Names), 4*widestSearch)]) {
		p := c.pair(named.Index)
		switch {
		case p.a == first.b && p.a.kind <= integers && p.b.kind == nothing && named.Rank >= columns.OfThings:
			return true, c.stop(first, pair{}, "column "+c.title(p.b)+" is empty") // name,bus0,bus1
		case p.a.kind > integers || p.b.kind > integers || named.Rank == columns.OfMeasures:
			continue // lat1 and lat2
		case p.has(first.a) && p.has(first.b):
			if named.Rank < columns.OfIDs && c.isHandfulEach(p) {
				continue // source_dataset_l and source_dataset_r, before the ids
			}
			c.Named = true
			return true, c.take(named.Index, "their names are a pair")
		case named.Rank == columns.OfAnything, c.isHandfulEach(p) && first.a.canHoldIDs() && first.b.canHoldIDs():
			continue // x and y; sex_a and sex_b
		case c.isHandfulEach(p):
			named.Rank = columns.OfAnything // a last resort
		}
		if named.Rank > bestRank {
			best, bestRank = nil, named.Rank
		}
		if named.Rank == bestRank {
			best = append(best, p)
		}
	}
	if best == nil || bestRank == columns.OfAnything && c.rivalOf(first, c.usable(first)).a != nil {
		return false, nil
	}
	rival := best[0]
	displaced := slices.DeleteFunc([]*profile{first.a, first.b}, rival.has)
	isUnfit := slices.ContainsFunc(displaced, func(p *profile) bool { return !p.canHoldIDs() })
	isFlawed := isUnfit || slices.ContainsFunc(displaced, func(p *profile) bool { return p.isKey() || c.isHandful(p, rival) })
	areThings := !isUnfit && !slices.ContainsFunc(displaced, func(p *profile) bool { return p.meaning != columns.Thing })
	firstShares := first.sharesLabels() && !c.isHandfulEach(first) || first.both(integers) && first.sharesIDs() && !isFlawed
	isApart, isAlike := !rival.touches(first), rival.sharesIDs() || rival.looksAlike()
	isWeak := isApart && bestRank < columns.OfIDs && !isUnfit
	switch {
	case isApart && firstShares:
		return false, nil // buyer,seller,from_city_id,to_city_id
	case isWeak && (areThings || !isFlawed && !isAlike):
		return false, nil // user,item,answer1,answer2
	case isApart && areThings && !isFlawed: // user,item,from_page_id,to_page_id
		return true, c.doubt(first, rival, c.both(rival)+" are named as a pair")
	case firstShares, areThings, isWeak && (!isAlike || !isFlawed && first.fewestDistinct() >= rival.fewestDistinct()):
		// child,parent1,parent2
		return true, c.stop(first, rival, fmt.Sprintf("%s could be, and %s are named as a pair", c.both(first), c.both(rival)))
	}
	if len(best) > 1 && bestRank < columns.OfIDs { // FID1,IID1,FID2,IID2
		return true, c.stop(rival, best[1], fmt.Sprintf("%s are named as a pair, and so are %s", c.both(rival), c.both(best[1])))
	}
	if isApart && !isFlawed && len(c.Rows) >= fewRows {
		best = slices.Insert(best, 1, first) // reader,isbn,from_page_id,to_page_id
	}
	if c.Named = true; len(best) > 1 && c.Previous == nil {
		c.Doubt = hint.Errorf("the ends are taken from %s; if they are %s, pass --columns %s", c.both(rival), c.both(best[1]), positions(best[1]))
	}
	return true, c.take(rival.index(), "their names are a pair") // osmid,highway,u,v and name,bus0,bus1
}
