package directed

import (
	"context"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
	"github.com/sdfs-big/sdfs-big/internal/spread"
)

// Between passes, the cycles among the arcs that were kept are contracted, and each set is
// put one level above its highest successor. That critical arc is kept for the next repair,
// so that no level falls unless sets merge. A set is fixed once none of the sets that it
// reaches has lost an arc: its members and its level are then exact.

// condensation is the tentative components.
type condensation struct {
	levelSieve
	// critical[s] is the successor that set s was put above, or none.
	critical []uint32
	weak     []uint32
	cycle    []uint32
	pivot    uint32 // where to look for a giant in the first repair; none after it
}

func newCondensation(n uint32) *condensation {
	return &condensation{
		levelSieve: newLevelSieve(n), critical: bigmem.Make[uint32](int(n)), weak: bigmem.Make[uint32](int(n)), pivot: none,
	}
}

func (c *condensation) inFirstRepair() bool { return c.pivot != none }

func (c *condensation) firstSieve(degrees *degreeSieve) {
	degrees.weak = newWeakComponents(c.weak, degrees.hub)
}

func (c *condensation) start(degrees *degreeSieve, _ bitset.Set) {
	degrees.weak.number()
	c.pivot = degrees.pivot
	for v, in := range degrees.in {
		c.nodes[v].set = uint32(v)
		c.open[v/64] |= uint64(bit(in != sink)) << (v % 64) // a sink is fixed at level 0
	}
	for v := range degrees.toSink.All() {
		c.floor[v] = 1
	}
}

func (c *condensation) nextSieve() sieve {
	c.forget()
	return &c.levelSieve
}

func (c *condensation) repair(ctx context.Context, g *lists, lossy bitset.Set, _ uint64) (sure bool, err error) {
	if c.inFirstRepair() {
		c.contractGiant(g)
	}
	c.gatherSets(g, lossy)
	// The highest successors are in the lists now, so their array can be part of the stack.
	search := tarjan{graph: g, nodes: c.nodes, floor: c.floor, critical: c.critical, lossy: lossy, done: c.highest}
	if err := search.run(ctx); err != nil {
		return false, err
	}
	for v := range c.open.All() {
		c.nodes[v] = c.nodes[c.nodes[v].set]
	}
	// Until the first merger, the lists hold the graph's own arcs.
	if len(c.cycle) == 0 && search.merged != none {
		set := c.nodes[search.merged].set
		c.cycle = shortestCycle(g, search.merged, func(v uint32) bool { return c.nodes[v].set == set })
	}
	return c.endRound(lossy, g.spare()), nil
}

// gatherSets makes the lists a graph of the open sets, and marks its vertices unvisited.
// Arcs lead to leaders already, but leave from any member. Rather than sort them again, it
// joins each such member to its leader both ways.
func (c *condensation) gatherSets(g *lists, lossy bitset.Set) {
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
	for v := range taking.All() {
		c.nodes[v] = unvisited
	}
	c.pivot = none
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

// endRound picks the giant and the open sets, and reports whether every set is fixed. lossy
// holds the leaders of the sets that are not.
func (c *condensation) endRound(lossy bitset.Set, scratch []uint32) (allFixed bool) {
	c.giant, allFixed = none, true
	others, most := scratch[:len(c.nodes)], uint32(0) // the members besides the leader
	clear(others)
	for v := range c.open.All() {
		set := c.nodes[v].set
		if !lossy.Has(set) {
			continue
		}
		allFixed = false
		if set != v {
			if others[set]++; others[set] > most {
				c.giant, most = set, others[set]
			}
		}
	}
	if allFixed {
		return true
	}
	c.advance()
	copy(c.outside, c.unspent)
	for v := range c.unspent.All() {
		if set := c.nodes[v].set; lossy.Has(set) {
			c.open.Add(v)
			c.outside[v/64] &^= uint64(bit(set == c.giant)) << (v % 64)
		}
	}
	return false
}

func (c *condensation) save(e *spread.Encoder) {
	c.writeFrozen(e)
	for _, array := range [][]uint32{c.floor, c.critical, c.weak, c.cycle} {
		spread.Write(e, array)
	}
}

func (c *condensation) load(d *spread.Decoder) {
	c.readFrozen(d)
	for _, array := range [][]uint32{c.floor, c.critical, c.weak} {
		spread.ReadInto(d, array)
	}
	if cycle := spread.Read[uint32](d); len(cycle) > 0 {
		c.cycle = cycle
	}
}
