package directed

import (
	"math"
	"math/bits"

	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// Both answers put the vertices in an order, and an arc is the likelier to go wrong the closer
// its ends are in it. But what is close differs from one part of a graph to another, and to keep
// the closest arcs of all would leave whole rows with none. So after pass 1 an arc ranks by how
// many in its own row are closer, and each row keeps about as many.
//
// Sorting each row would cost more than the rest of the pass. Its arcs are only counted by class
// of distance, and a draw says how many of an arc's own class come before it.

// picks is what a worker has picked from one batch for the sample.
type picks struct {
	salt  uint64
	limit uint32
	share int        // the room for each vertex: a row that is no longer is likely to be kept whole
	lossy bitset.Set // shared: it takes the tails of the arcs at or over the limit

	arcs  []Arc // in the memory of the batch, so a row is void once it has been picked from
	ranks []rank
	wrong uint64 // how many arcs prove the tentative answer wrong
}

// candidates are the arcs of a row that may be sampled.
type candidates struct {
	head [rowArcs]uint32
	at   [rowArcs]uint32 // where the head is in the order, then its class, and then its rank

	// How many arcs are in each class of distance, and how many in lower ones.
	size, before [classes]uint16
}

func (c *candidates) set(i int, head, at uint32) {
	c.head[uint(i)%rowArcs], c.at[uint(i)%rowArcs] = head, at
}

// There is a class for each half of an octave.
const classes = 64

// classify puts the first count arcs in classes, and returns the set of those that have any.
//
//go:noinline
func (c *candidates) classify(count int, origin uint32) (occupied uint64) {
	for i, at := range c.at[:count] {
		// This is logOf in halves of an octave. The float's sign is cut off with its high bits.
		distance := float32(2*(int64(origin)-int64(at)) + 1)
		c.at[i] = min(math.Float32bits(distance)<<1>>23-2*127, classes-1)
		occupied |= 1 << (c.at[i] % classes)
	}
	return occupied
}

// keepNear drops the classes that are sure to rank at or over the limit, and counts the arcs left.
//
//go:noinline
func (c *candidates) keepNear(count int, occupied uint64, limit uint32) (kept int) {
	far := occupied
	// Each class has an arc, which counts as much as the greatest draw against those after it.
	for range min(classes, (leastDraw(int(limit)-(drawBits-8)*octave)+255)>>8) {
		far &= far - 1
	}
	c.size = [classes]uint16{}
	end := uint32(bits.TrailingZeros64(far))
	for i, class := range c.at[:count] {
		c.size[class%classes]++
		c.set(kept, c.head[i], class)
		kept += int(bit(class < end))
	}
	for near, before := occupied^far, uint16(0); near != 0; near &= near - 1 {
		class := bits.TrailingZeros64(near) % classes
		c.before[class], before = before, before+c.size[class]
	}
	return kept
}

// closest picks those of count candidates, from tail, that are closest to origin. It reports
// whether any is left out.
func (p *picks) closest(tail, origin uint32, c *candidates, count int) (lost bool) {
	used, near := len(p.arcs), count
	if count > p.share {
		near = c.keepNear(count, c.classify(count, origin), p.limit)
	} else {
		clear(c.at[:count])
		c.before[0], c.size[0] = 0, uint16(count)
	}
	arcs, ranks := p.arcs[used:used+near], p.ranks[used:used+near]
	d, limit, kept := diceFor(tail, p.salt), p.limit, 0
	for i, class := range c.at[:near] {
		c.at[i] = logOf(uint64(c.before[class%classes])<<drawBits + uint64(c.size[class%classes])*d.draw(c.head[i]))
	}
	for i, r := range c.at[:near] {
		arcs[kept], ranks[kept] = Arc{U: tail, V: c.head[i]}, rank(r)
		kept += int(bit(r < limit))
	}
	p.arcs, p.ranks = p.arcs[:used+kept], p.ranks[:used+kept]
	if kept < count {
		p.lossy.AddShared(tail)
	}
	return kept < count
}

func (p *picks) add(a Arc, r rank) {
	p.arcs, p.ranks = append(p.arcs, a), append(p.ranks, r)
}
