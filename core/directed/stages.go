package directed

import (
	"math/bits"

	"github.com/sdfs-big/sdfs-big/internal/bitset"
	"github.com/sdfs-big/sdfs-big/internal/wire"
)

// Most arcs of a late pass no longer matter, and looking up the state of their heads would
// cost a cache miss each. So they are first weeded out by bitmaps, which stay in cache when no
// other array does.

// stages says how far the work on each vertex has come. A vertex is open until its place or
// its level is final. It is active while a pass has anything to learn from its arcs, which can
// be one pass longer.
type stages struct{ open, active bitset.Set }

func newStages(n uint32) stages { return stages{bitset.New(n), bitset.New(n)} }

func (s stages) openVertices() (count uint32) {
	for _, word := range s.open {
		count += uint32(bits.OnesCount64(word))
	}
	return count
}

func (s stages) writeStages(e *wire.Encoder) {
	wire.Write(e, s.open)
	wire.Write(e, s.active)
}

func (s stages) readStages(d *wire.Decoder) {
	wire.ReadInto(d, s.open)
	wire.ReadInto(d, s.active)
}

func hasNone(set bitset.Set, first, last uint32) bool { return set.Next(first, last+1) > last }

// weed keeps the arcs whose tail is in tails, and whose head is in the set for that tail. If a
// few probes find that to be most of them, it saves its time and keeps all.
func weed(batch []Arc, tails bitset.Set, headsFor func(tail uint32) bitset.Set) []Arc {
	const probes = 32
	var weeds uint32
	for i := 0; i < probes && len(batch) > 0; i++ {
		a := batch[i*len(batch)/probes]
		weeds += bit(!tails.Has(a.U) || !headsFor(a.U).Has(a.V))
	}
	if weeds < probes/4 {
		return batch
	}
	kept := batch[:0]
	for len(batch) > 0 {
		var row []Arc
		if row, batch = cutRow(batch); tails.Has(row[0].U) {
			kept = headsIn(headsFor(row[0].U), row).appendTo(kept, row)
		}
	}
	return kept
}
