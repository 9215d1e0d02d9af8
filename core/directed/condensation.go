package directed

import (
	"context"
	"slices"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
	"github.com/sdfs-big/sdfs-big/internal/wire"
)

// Between passes, the cycles among the arcs that were kept are contracted, and each set is
// put one level above its highest successor. That critical arc is kept for the next repair,
// so that no level falls unless sets merge. A set is final once none of the sets that it
// reaches has lost an arc: its members and its level are then exact.

// condensation is the tentative components.
type condensation struct {
	levelRule
	weak  []uint32
	cycle []uint32
	pivot uint32 // where to look for a giant in the first repair; none after it
}

func newCondensation(n uint32) *condensation {
	return &condensation{levelRule: newLevelRule(n), weak: bigmem.Make[uint32](int(n)), pivot: none}
}

func (c *condensation) inFirstRepair() bool { return c.pivot != none }

func (c *condensation) firstRule(degrees *degreeRule) {
	degrees.weak = newWeakComponents(c.weak, degrees.hub)
}

func (c *condensation) start(degrees *degreeRule, _ bitset.Set) {
	degrees.weak.number()
	c.pivot = degrees.pivot
	for v, in := range degrees.in {
		c.nodes[v].set = uint32(v)
		c.open[v/64] |= uint64(bit(in != sink)) << (v % 64) // a sink is final at level 0
	}
	for v := range degrees.toSink.All() {
		c.floor[v] = 1
	}
}

func (c *condensation) repair(ctx context.Context, g *lists, lossy bitset.Set, _ uint64) error {
	if c.inFirstRepair() {
		c.contractGiant(g)
	}
	n := len(c.nodes)
	taking := c.gatherSets(g, lossy)
	// The highest successors are in the lists now, so their array is free.
	roots := c.sortRoots(taking, g.spare()[n:][:n], c.highest)
	for v := range taking.All() {
		c.nodes[v] = unvisited
	}
	clear(taking)
	search := tarjan{
		graph: g, nodes: c.nodes, floor: c.floor, critical: c.critical, lossy: lossy,
		path: g.spare()[:n], done: c.highest, lowered: taking,
	}
	if err := search.run(ctx, roots); err != nil {
		return err
	}
	for v := range c.open.All() {
		c.nodes[v] = c.nodes[c.nodes[v].set]
	}
	// Until the first merger, the lists hold the graph's own arcs.
	if len(c.cycle) == 0 && search.merged != none {
		set := c.nodes[search.merged].set
		c.cycle = shortestCycle(g, search.merged, func(v uint32) bool { return c.nodes[v].set == set })
	}
	c.endRound(lossy, g.spare())
	return nil
}

// gatherSets makes the lists a graph of the open sets, and returns its vertices.
// Arcs lead to leaders already, but leave from any member. Rather than sort them again, it
// joins each such member to its leader both ways.
func (c *condensation) gatherSets(g *lists, lossy bitset.Set) bitset.Set {
	taking := bitset.New(uint32(len(c.nodes)))
	for v := range c.open.All() {
		leader := c.nodes[v].set
		c.floor[leader] = max(c.floor[leader], c.floor[v])
		if lossy.Has(v) {
			lossy.Add(leader)
		}
		if leader == v || len(g.of(v)) > 0 {
			taking.Add(v)
		}
	}
	if !c.inFirstRepair() || c.giant != none { // else there is nothing to add
		g.prepend(func(add func(tail, head uint32)) {
			for v := range taking.All() {
				c.keptArcs(v, add)
			}
		})
	}
	c.pivot = none
	return taking
}

// sortRoots puts some vertices in an order in which most come after their successors, given two
// arrays of n words. That is by their old levels, unless their ids will do.
func (c *condensation) sortRoots(vertices bitset.Set, sorted, next []uint32) []uint32 {
	clear(next)
	var total, upward uint32
	for v := range vertices.All() {
		next[c.nodes[v].level]++
		upward += bit(c.critical[v] != none && c.critical[v] > v)
	}
	for level, count := range next {
		next[level], total = total, total+count
	}
	if upward <= total/16 {
		return slices.AppendSeq(sorted[:0], vertices.All())
	}
	for v := range vertices.All() {
		sorted[next[c.nodes[v].level]] = v
		next[c.nodes[v].level]++
	}
	return sorted[:total]
}

// keptArcs gives add the arcs that were kept for v outside the sample.
func (c *condensation) keptArcs(v uint32, add func(tail, head uint32)) {
	if leader := c.nodes[v].set; leader != v {
		add(v, leader)
		add(leader, v)
		return
	}
	if !c.inFirstRepair() {
		for _, successor := range [...]uint32{c.critical[v], c.highest[v]} {
			if successor != none {
				add(v, successor)
			}
		}
	}
	if c.toGiant.Has(v) {
		add(v, c.giant)
	}
	if c.fromGiant.Has(v) {
		add(c.giant, v)
	}
}

// endRound picks the open sets, whose leaders are in lossy, and the giant among them.
func (c *condensation) endRound(lossy bitset.Set, scratch []uint32) {
	copy(c.active, c.open)
	copy(c.outside, c.open)
	c.giant = none
	others, most := scratch[:len(c.nodes)], uint32(0) // the members besides the leader
	clear(others)
	for v := range c.active.All() {
		if set := c.nodes[v].set; !lossy.Has(set) {
			c.open.Remove(v)
		} else if set != v {
			if others[set]++; others[set] > most {
				c.giant, most = set, others[set]
			}
		}
	}
	for v := range c.open.All() {
		c.outside[v/64] &^= uint64(bit(c.nodes[v].set == c.giant)) << (v % 64)
	}
}

func (c *condensation) save(e *wire.Encoder) {
	c.writeSets(e)
	for _, array := range [][]uint32{c.floor, c.critical, c.weak, c.cycle} {
		wire.Write(e, array)
	}
}

func (c *condensation) load(d *wire.Decoder, _ uint32) {
	c.readSets(d)
	for _, array := range [][]uint32{c.floor, c.critical, c.weak} {
		wire.ReadInto(d, array)
	}
	if cycle := wire.Read[uint32](d); len(cycle) > 0 {
		c.cycle = cycle
	}
}
