package directed

import (
	"github.com/sdfs-big/sdfs-big/internal/bitset"
	"github.com/sdfs-big/sdfs-big/internal/spread"
)

// Most arcs of a late pass no longer matter, and looking up the state of their heads would
// cost a cache miss each. So they are first weeded out by bitmaps, which stay in cache when no
// other array does.

// stages says how far the work on each vertex has come. A vertex is open until its place or
// its level is fixed. The next pass notes what its arcs mean for the open vertices, and from
// then on it is spent.
type stages struct{ open, unspent bitset.Set }

func newStages(n uint32) stages { return stages{bitset.New(n), bitset.New(n)} }

// advance ends a round. It spends the vertices that were fixed, and leaves none open.
func (s stages) advance() {
	copy(s.unspent, s.open)
	clear(s.open)
}

func (s stages) writeStages(e *spread.Encoder) {
	spread.Write(e, s.open)
	spread.Write(e, s.unspent)
}

func (s stages) readStages(d *spread.Decoder) {
	spread.ReadInto(d, s.open)
	spread.ReadInto(d, s.unspent)
}

func hasNone(set bitset.Set, first, last uint32) bool { return set.Next(first, last+1) > last }

// weed keeps the arcs whose tail is in tails, and whose head is in the set for that tail.
func weed(batch []Arc, tails bitset.Set, headsFor func(tail uint32) bitset.Set) []Arc {
	kept := batch[:0]
	for len(batch) > 0 {
		var row []Arc
		if row, batch = cutRow(batch, markedArcs); tails.Has(row[0].U) {
			kept = headsIn(headsFor(row[0].U), row).appendTo(kept, row)
		}
	}
	return kept
}
