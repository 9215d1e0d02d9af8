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
// anyway. That level is judged from the tail's arcs in the same block, and blocks are the
// same however a pass is shared out.
//
// Two kinds of arc need no room in the sample. Of those to fixed sets, only the highest
// level matters. Of those between a set and the largest set, one bit each way is enough.

// node holds a vertex's set, by the name of its leader, and that set's level.
type node = struct{ U, V uint32 }

func nodeOf(set, level uint32) node { return node{U: set, V: level} }
func setOf(at node) uint32          { return at.U }
func levelOf(at node) uint32        { return at.V }

// levelSieve is the sieve of the passes after the first.
type levelSieve struct {
	nodes []node
	roles roles
	giant uint32 // the leader of the largest open set, or none

	// floor[v] is the least level that the arcs from v to fixed and spent sets allow.
	floor []uint32
	// highest[s] is the known successor of set s that has the highest level, or none.
	highest []uint32
	// toGiant and fromGiant hold the sets with an arc to the giant, and from it.
	toGiant, fromGiant bitset.Set
}

func newLevelSieve(n uint32) levelSieve {
	s := levelSieve{
		nodes: bigmem.Make[node](int(n)), roles: newRoles(n), giant: none,
		floor: bigmem.Make[uint32](int(n)), highest: bigmem.Make[uint32](int(n)),
		toGiant: bitset.New(n), fromGiant: bitset.New(n),
	}
	for v := range s.highest {
		s.highest[v] = none
	}
	return s
}

var levelPairs = pair(open, open) | pair(open, inGiant) | pair(open, fixed) | pair(inGiant, open) | pair(inGiant, fixed)

func (s *levelSieve) kind() string { return levelKind }

func (s *levelSieve) skips(first, last uint32) bool { return s.roles.allFrom(fixed, first, last) }

func (s *levelSieve) sift(batch []Arc, v *verdict) []Arc {
	kept := 0
	for rest := s.roles.keep(batch, levelPairs); len(rest) > 0; {
		var row []Arc
		row, rest = cutRow(rest)
		if row = s.noteExact(row, v); len(row) > 0 {
			kept += s.siftRow(row, batch[kept:], v.ranks[kept:], v)
		}
	}
	return batch[:kept]
}

// noteExact deals with the arcs of one tail that need no room in the sample, and returns
// the others.
func (s *levelSieve) noteExact(row []Arc, v *verdict) []Arc {
	tail := row[0].U
	from, others := s.nodes[tail], row[:0]
	var floor uint32
	for _, a := range row {
		role := s.roles.of(a.V)
		if role == open && setOf(from) != s.giant {
			others = append(others, a)
			continue
		}
		head := a.V
		if role == inGiant {
			head = s.giant // whose node is in cache
		}
		to := s.nodes[head]
		v.wrong += uint64(bit(levelOf(to) >= levelOf(from)))
		switch role {
		case fixed:
			floor = max(floor, levelOf(to)+1)
		case inGiant:
			s.toGiant.AddShared(setOf(from))
		default:
			s.fromGiant.AddShared(setOf(to))
		}
	}
	crew.Raise(&s.floor[tail], floor)
	return others
}

// siftRow moves the arcs of one tail that rank under the limit into kept, with their
// heads replaced by leaders, and counts them.
func (s *levelSieve) siftRow(row, kept []Arc, ranks []rank, v *verdict) (count int) {
	tail := row[0].U
	nodes, from := s.nodes, s.nodes[tail]
	var wrong uint32
	var highest uint64
	between := 0
	for _, a := range row {
		to := nodes[a.V]
		apart := bit(setOf(to) != setOf(from))
		row[between] = to // an arc's memory holds a node just as well
		between += int(apart)
		wrong += apart & bit(levelOf(to) >= levelOf(from))
		highest = max(highest, heightOf(to)&-uint64(apart))
	}
	top := levelOf(from) - 1
	if wrong > 0 {
		v.wrong += uint64(wrong)
		s.offerSuccessor(setOf(from), uint32(highest)-1)
		top = uint32(highest >> 32)
	}
	d, limit := diceFor(tail, v.salt), v.limit
	for _, to := range row[:between] {
		r := logOf(uint64(top-levelOf(to))<<drawBits + d.draw(setOf(to)))
		kept[count], ranks[count] = Arc{U: tail, V: setOf(to)}, rank(r)
		count += int(bit(r < limit))
	}
	if count < between {
		v.lossy.AddShared(tail)
	}
	return count
}

// heightOf orders sets by level, and breaks ties the same way in every worker.
func heightOf(at node) uint64 { return uint64(levelOf(at))<<32 | uint64(setOf(at)+1) }

func (s *levelSieve) offerSuccessor(set, successor uint32) {
	for {
		old := atomic.LoadUint32(&s.highest[set])
		if old != none && heightOf(s.nodes[old]) >= heightOf(s.nodes[successor]) ||
			atomic.CompareAndSwapUint32(&s.highest[set], old, successor) {
			return
		}
	}
}

func (s *levelSieve) writeFrozen(e *spread.Encoder) {
	spread.Write(e, s.nodes)
	spread.Write(e, s.roles)
	e.Uint(uint64(s.giant))
}

func (s *levelSieve) readFrozen(d *spread.Decoder) {
	spread.ReadInto(d, s.nodes)
	spread.ReadInto(d, s.roles)
	s.giant = uint32(d.Uint())
}

func thawLevelSieve(d *spread.Decoder, n uint32) sieve {
	s := newLevelSieve(n)
	s.readFrozen(d)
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
