package directed

import (
	"math"
	"math/bits"
	"sort"

	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// Both answers put the vertices in an order, and an arc is the likelier to go wrong the closer
// its ends are in it. But what is close differs from one part of a graph to another, and to keep
// the closest arcs of all would leave whole rows with none. So after pass 1 an arc ranks by its
// place in its own row, closest head first, and each row keeps about as many.
//
// Sorting each row would cost more than the rest of the pass. Its arcs are only counted by class
// of distance, and an arc's place within its class is drawn.

// picks is what a worker has picked from one batch for the sample.
type picks struct {
	salt   uint64
	limit  uint32
	places uint16     // placesUnder(limit)
	share  int        // the room for each vertex: a row that is no longer is likely to be kept whole
	lossy  bitset.Set // shared: it takes the tails of the arcs at or over the limit

	arcs  []Arc // in the memory of the batch, so a row is void once it has been picked from
	ranks []rank
	wrong uint64 // how many arcs prove the tentative answer wrong
}

// candidates are the arcs of a row that may be sampled.
type candidates struct {
	head [rowArcs]uint32
	at   [rowArcs]uint32 // where the head is in the order, and then its class

	// How many arcs are in each class of distance, and how many in lower ones.
	size, before [classes]uint16
}

func (c *candidates) set(i int, head, at uint32) {
	c.head[uint(i)%rowArcs], c.at[uint(i)%rowArcs] = head, at
}

// There is a class for each half of an octave.
const classes = 64

// classify sorts the first count arcs into classes, and returns the set of those that have any.
//
//go:noinline
func (c *candidates) classify(count int, origin uint32) (occupied uint64) {
	c.size = [classes]uint16{}
	for i, at := range c.at[:count] {
		// This is logOf in halves of an octave. The float's sign is cut off with its high bits.
		distance := float32(2*(int64(origin)-int64(at)) + 1)
		class := min(math.Float32bits(distance)<<1>>23-2*127, classes-1)
		c.at[i] = class
		c.size[class]++
		occupied |= 1 << class
	}
	return occupied
}

// keepNear classifies count arcs, drops the classes that begin at or after a place, and counts
// the arcs that are left.
func (c *candidates) keepNear(count int, origin uint32, place uint16) (kept int) {
	var last uint32
	occupied := c.classify(count, origin)
	for before := uint16(0); occupied != 0 && before < place; occupied &= occupied - 1 {
		last = uint32(bits.TrailingZeros64(occupied)) % classes
		c.before[last], before = before, before+c.size[last]
	}
	for i, class := range c.at[:count] {
		c.set(kept, c.head[i], class)
		kept += int(bit(class <= last))
	}
	return kept
}

// closest picks those of count candidates, from tail, that are closest to origin.
func (p *picks) closest(tail, origin uint32, c *candidates, count int) (lost bool) {
	used, near := len(p.arcs), count
	if count > p.share {
		near = c.keepNear(count, origin, p.places)
	} else {
		clear(c.at[:count])
		c.before[0], c.size[0] = 0, uint16(count)
	}
	arcs, ranks := p.arcs[used:used+near], p.ranks[used:used+near]
	d, limit, kept := diceFor(tail, p.salt), p.limit, 0
	for i, class := range c.at[:near] {
		r := logOf(uint64(c.before[class%classes])<<drawBits + uint64(c.size[class%classes])*d.draw(c.head[i]))
		arcs[kept], ranks[kept] = Arc{U: tail, V: c.head[i]}, rank(r)
		kept += int(bit(r < limit))
	}
	p.arcs, p.ranks = p.arcs[:used+kept], p.ranks[:used+kept]
	if kept < count {
		p.lossy.AddShared(tail)
	}
	return kept < count
}

// placesUnder returns a place from which on no arc ranks under the limit.
func placesUnder(limit uint32) uint16 {
	return uint16(sort.Search(rowArcs, func(place int) bool { return logOf(uint64(place)<<drawBits+1) >= limit }))
}

func (p *picks) add(a Arc, r rank) {
	p.arcs, p.ranks = append(p.arcs, a), append(p.ranks, r)
}
