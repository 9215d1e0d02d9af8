package directed

import (
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/prefetch"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
	"github.com/sdfs-big/sdfs-big/internal/driver"
	"github.com/sdfs-big/sdfs-big/internal/wire"
)

// The tentative components are sets of vertices known to be strongly connected, each with
// a level. An arc is wrong if it joins two sets and does not lead to a lower level. If
// none is, no cycle is left, so the sets are the components.
//
// Each set was put one level above its critical successor, and that arc is kept. A pass keeps the
// highest of its other successors too, so that every round raises a level or merges sets, and
// so that a rise can spread along either side of a grid. It samples the arcs to the next highest,
// which are the first to go wrong when levels rise.
//
// Two kinds of arc need no room in the sample. Of those to final sets, only the highest
// level matters. Of those between a set and a giant one, one bit each way is enough.

// node holds a vertex's set, by the name of its leader, and that set's level.
type node struct{ set, level uint32 }

// height orders sets by level, and breaks ties the same way in every worker. It is never 0.
func (at node) height() uint64 { return uint64(at.level)<<32 | uint64(at.set+1) }

// levelRule is the rule of the passes after the first.
type levelRule struct {
	nodes []node
	stages
	giant uint32 // the leader of the largest open set, or none
	// outside holds the active vertices that are not in the giant.
	outside bitset.Set
	// critical[s] is the successor that set s was put above, or none.
	critical []uint32

	// floor[v] is the least level that the arcs from v to final sets allow.
	floor []uint32
	// highest[s] is the highest other successor of set s, or none.
	highest []uint32
	// toGiant and fromGiant hold the sets with an arc to the giant, and from it.
	toGiant, fromGiant bitset.Set
}

func newLevelRule(n uint32) levelRule {
	return levelRule{
		nodes: bigmem.Records[node](int(n)), stages: newStages(n), outside: bitset.New(n), giant: none,
		critical: bigmem.Make[uint32](int(n)), floor: bigmem.Make[uint32](int(n)), highest: bigmem.Make[uint32](int(n)),
		toGiant: bitset.New(n), fromGiant: bitset.New(n),
	}
}

// nextRule clears the findings, but for the floors.
func (s *levelRule) nextRule() rule {
	clear(s.toGiant)
	clear(s.fromGiant)
	for v := range s.highest {
		s.highest[v] = none
	}
	return s
}

func (s *levelRule) kind() driver.Kind { return levelKind }

func (s *levelRule) skips(first, last uint32) bool { return hasNone(s.open, first, last) }

func (s *levelRule) sift(batch []Arc, picked *picks) {
	batch = weed(batch, s.open, func(tail uint32) bitset.Set {
		if s.outside.Has(tail) {
			return s.active
		}
		return s.outside
	})
	var heads candidates
	for fetch := (lookahead{prefetch.Of(s.nodes), batch}); len(batch) > 0; {
		tail := batch[0].U
		length, count, highest := s.sortOut(fetch.next(batch), &heads, picked)
		if batch = batch[length:]; count > 0 {
			s.offerSuccessor(s.nodes[tail].set, uint32(highest)-1)
			picked.closest(tail, uint32(highest>>32), &heads, count)
		}
	}
}

// sortOut counts the wrong arcs of the first row, and notes those that need no room in the sample.
// It makes candidates of the others, and returns the row's length, their number and their greatest height.
func (s *levelRule) sortOut(arcs []Arc, heads *candidates, picked *picks) (length, count int, highest uint64) {
	tail := arcs[0].U
	from := s.nodes[tail]
	isOpen, critical := s.open.Has(tail), s.critical[from.set]
	var floor, wrong uint32
	for ; length < len(arcs) && arcs[length].U == tail; length++ {
		head := arcs[length].V
		to := s.nodes[head]
		switch {
		case !isOpen || to.set == from.set:
			continue
		case !s.open.Has(head):
			floor = max(floor, to.level+1)
		case to.set == s.giant:
			s.toGiant.AddShared(from.set)
		case from.set == s.giant:
			s.fromGiant.AddShared(to.set)
		case to.set != critical:
			heads.set(count, to.set, to.level)
			count, highest = count+1, max(highest, to.height())
		}
		wrong += bit(to.level >= from.level)
	}
	picked.wrong += uint64(wrong)
	crew.Raise(&s.floor[tail], floor)
	return length, count, highest
}

func (s *levelRule) offerSuccessor(set, successor uint32) {
	for {
		old := atomic.LoadUint32(&s.highest[set])
		if old != none && s.nodes[old].height() >= s.nodes[successor].height() ||
			atomic.CompareAndSwapUint32(&s.highest[set], old, successor) {
			return
		}
	}
}

func (s *levelRule) freeze(e *wire.Encoder) {
	s.writeSets(e)
	wire.Write(e, s.critical)
}

func (s *levelRule) writeSets(e *wire.Encoder) {
	wire.Write(e, bigmem.Words(s.nodes))
	s.writeStages(e)
	wire.Write(e, s.outside)
	e.Uint(uint64(s.giant))
}

func (s *levelRule) readSets(d *wire.Decoder) {
	wire.ReadInto(d, bigmem.Words(s.nodes))
	s.readStages(d)
	wire.ReadInto(d, s.outside)
	s.giant = uint32(d.Uint())
}

func thawLevelRule(d *wire.Decoder, n uint32) rule {
	s := newLevelRule(n)
	s.readSets(d)
	wire.ReadInto(d, s.critical)
	return s.nextRule()
}

func (s *levelRule) emit(e *wire.Encoder) {
	wire.Write(e, s.floor)
	wire.Write(e, s.highest)
	wire.Write(e, s.toGiant)
	wire.Write(e, s.fromGiant)
}

func (s *levelRule) merge(d *wire.Decoder) {
	mergeMaxima(d, s.floor)
	wire.ReadPieces(d, func(start int, successors []uint32) {
		for i, successor := range successors {
			if successor != none {
				s.offerSuccessor(uint32(start+i), successor)
			}
		}
	})
	wire.ReadPieces(d, s.toGiant.AddWords)
	wire.ReadPieces(d, s.fromGiant.AddWords)
}
