package directed

import (
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
	"github.com/sdfs-big/sdfs-big/internal/spread"
)

// The tentative components are sets of vertices known to be strongly connected, each with
// a level. An arc is wrong if it joins two sets and does not lead to a lower level. If
// none is, no cycle is left, so the sets are the components.
//
// A pass keeps each set's highest successor, so that every round raises a level or merges
// sets. It samples the arcs of the least slack, which are the first to go wrong when a level
// rises. An arc's slack is how far its head is below the level to which its tail must rise
// anyway. That level is judged from the tail's arcs in the same row, and rows are cut the
// same however a pass is shared out.
//
// Two kinds of arc need no room in the sample. Of those to fixed sets, only the highest
// level matters. Of those between a set and the largest set, one bit each way is enough.

// node holds a vertex's set, by the name of its leader, and that set's level.
type node struct{ set, level uint32 }

// height orders sets by level, and breaks ties the same way in every worker. It is never 0.
func (at node) height() uint64 { return uint64(at.level)<<32 | uint64(at.set+1) }

// levelSieve is the sieve of the passes after the first.
type levelSieve struct {
	nodes []node
	stages
	giant uint32 // the leader of the largest open set, or none
	// outside holds the unspent vertices that are not in the giant.
	outside bitset.Set

	// floor[v] is the least level that the arcs from v to fixed and spent sets allow.
	floor []uint32
	// highest[s] is the highest set that a wrong arc from set s leads to, or none.
	highest []uint32
	// toGiant and fromGiant hold the sets with an arc to the giant, and from it.
	toGiant, fromGiant bitset.Set
}

func newLevelSieve(n uint32) levelSieve {
	return levelSieve{
		nodes: bigmem.Records[node](int(n)), stages: newStages(n), outside: bitset.New(n), giant: none,
		floor: bigmem.Make[uint32](int(n)), highest: bigmem.Make[uint32](int(n)),
		toGiant: bitset.New(n), fromGiant: bitset.New(n),
	}
}

// forget clears the findings, but for the floors.
func (s *levelSieve) forget() {
	clear(s.toGiant)
	clear(s.fromGiant)
	for v := range s.highest {
		s.highest[v] = none
	}
}

func (s *levelSieve) kind() string { return levelKind }

func (s *levelSieve) skips(first, last uint32) bool { return hasNone(s.open, first, last) }

func (s *levelSieve) sift(batch []Arc, v *verdict) []Arc {
	batch = weed(batch, s.open, func(tail uint32) bitset.Set {
		if s.outside.Has(tail) {
			return s.unspent
		}
		return s.outside
	})
	kept := 0
	for row, heads := range rowsWith(batch, gatheredArcs, s.nodes) {
		tail := row[0].U
		if others := s.noteExact(row, heads, v); len(others) > 0 {
			kept += s.siftRow(tail, others, batch[kept:], v.ranks[kept:], v)
		}
	}
	return batch[:kept]
}

// noteExact deals with the arcs of a row that need no room in the sample, and returns the
// heads of the others.
func (s *levelSieve) noteExact(row []Arc, heads []node, v *verdict) []node {
	from, others := s.nodes[row[0].U], heads[:0]
	var floor uint32
	for i, to := range heads {
		switch {
		case to.set == from.set:
			continue
		case !s.open.Has(row[i].V):
			floor = max(floor, to.level+1)
		case to.set == s.giant:
			s.toGiant.AddShared(from.set)
		case from.set == s.giant:
			s.fromGiant.AddShared(to.set)
		default:
			others = append(others, to)
		}
		v.wrong += uint64(bit(to.level >= from.level))
	}
	crew.Raise(&s.floor[row[0].U], floor)
	return others
}

// siftRow stores in kept the arcs from tail to the leaders of heads that rank under the
// limit, and counts them.
func (s *levelSieve) siftRow(tail uint32, heads []node, kept []Arc, ranks []rank, v *verdict) (count int) {
	var highest uint64
	for _, to := range heads {
		highest = max(highest, to.height())
	}
	from, top := s.nodes[tail], uint32(highest>>32)
	if top >= from.level {
		s.offerSuccessor(from.set, uint32(highest)-1)
	} else {
		top = from.level - 1
	}
	d, limit := diceFor(tail, v.salt), v.limit
	for _, to := range heads {
		r := logOf(uint64(top-to.level)<<drawBits + d.draw(to.set))
		kept[count], ranks[count] = Arc{U: tail, V: to.set}, rank(r)
		count += int(bit(r < limit))
	}
	if count < len(heads) {
		v.lossy.AddShared(tail)
	}
	return count
}

func (s *levelSieve) offerSuccessor(set, successor uint32) {
	for {
		old := atomic.LoadUint32(&s.highest[set])
		if old != none && s.nodes[old].height() >= s.nodes[successor].height() ||
			atomic.CompareAndSwapUint32(&s.highest[set], old, successor) {
			return
		}
	}
}

func (s *levelSieve) writeFrozen(e *spread.Encoder) {
	spread.Write(e, bigmem.Words(s.nodes))
	s.writeStages(e)
	spread.Write(e, s.outside)
	e.Uint(uint64(s.giant))
}

func (s *levelSieve) readFrozen(d *spread.Decoder) {
	spread.ReadInto(d, bigmem.Words(s.nodes))
	s.readStages(d)
	spread.ReadInto(d, s.outside)
	s.giant = uint32(d.Uint())
}

func thawLevelSieve(d *spread.Decoder, n uint32) sieve {
	s := newLevelSieve(n)
	s.readFrozen(d)
	s.forget()
	return &s
}

func (s *levelSieve) writeFindings(e *spread.Encoder) {
	spread.Write(e, s.floor)
	spread.Write(e, s.highest)
	spread.Write(e, s.toGiant)
	spread.Write(e, s.fromGiant)
}

func (s *levelSieve) mergeFindings(d *spread.Decoder) {
	mergeMaxima(d, s.floor)
	spread.ReadPieces(d, func(start int, successors []uint32) {
		for i, successor := range successors {
			if successor != none {
				s.offerSuccessor(uint32(start+i), successor)
			}
		}
	})
	spread.ReadPieces(d, s.toGiant.AddWords)
	spread.ReadPieces(d, s.fromGiant.AddWords)
}
