package directed

import (
	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
	"github.com/sdfs-big/sdfs-big/internal/spread"
)

// A forest in preorder is a depth-first forest when no arc leads ahead: to a vertex that is
// entered after the arc's tail is left. All that comes before the first place where one does
// is final. Arcs to final vertices no longer matter, and of the arcs from final vertices to
// an open one only the deepest does, its anchor.
//
// Of the arcs among open vertices, a pass keeps two for each vertex: its captor, the arc that
// leads ahead to it from the tail that is left first, and its nearest arc back to a vertex
// that was left before it was entered. The sample takes the arcs that lead ahead, and then
// those whose ends are left close together. When a captor pulls a subtree forward, these
// are the arcs that it turns round.

// place is where a vertex is in the tentative forest. It holds all that an arc needs to
// know of its head, so that an arc costs one cache miss.
type place struct {
	entered, left uint32 // its positions in preorder and in postorder
	parent        uint32
	weights       uint32 // the in-weight, and above it the out-weight
}

func (p place) in() uint32  { return p.weights & 0xFF }
func (p place) out() uint32 { return p.weights >> 8 }

// forestSieve is the sieve of the passes after the first. Each finding is a maximum, and is
// 0 if there is none.
type forestSieve struct {
	places []place
	stages

	anchor  []uint32 // 1 + where the tail is entered
	captor  []uint32 // the complement of where the tail is left
	nearest []uint32 // 1 + where the head is left
	// firstWrong is the complement of where the first tail of an arc that leads ahead is left.
	firstWrong uint32
}

func newForestSieve(n uint32) forestSieve {
	return forestSieve{
		places: bigmem.Records[place](int(n)), stages: newStages(n),
		anchor: bigmem.Make[uint32](int(n)), captor: bigmem.Make[uint32](int(n)), nearest: bigmem.Make[uint32](int(n)),
	}
}

const (
	// downwardRanks holds back the arcs to descendants, which tree arcs lead to as well.
	downwardRanks = 18 * octave
	// toSinkRanks puts the arcs to sinks after all others. A sink needs only its captor.
	toSinkRanks = noLimit - drawRanks
)

func (s *forestSieve) kind() string { return forestKind }

func (s *forestSieve) skips(first, last uint32) bool { return hasNone(s.unspent, first, last) }

func (s *forestSieve) sift(batch []Arc, v *verdict) []Arc {
	batch = weed(batch, s.unspent, func(uint32) bitset.Set { return s.open })
	kept := 0
	for row, heads := range rowsWith(batch, gatheredArcs, s.places) {
		if s.noteAhead(row, heads, v); s.open.Has(row[0].U) {
			kept += s.siftRow(row, heads, batch[kept:], v.ranks[kept:], v)
		}
	}
	return batch[:kept]
}

// noteAhead counts the arcs of one tail that lead ahead, and offers them as captors. If the
// tail is final, it offers every arc as an anchor instead.
func (s *forestSieve) noteAhead(row []Arc, heads []place, v *verdict) {
	from, final := s.places[row[0].U], !s.open.Has(row[0].U)
	var wrong uint32
	for i, to := range heads[:len(row)] {
		ahead := bit(to.entered > from.entered) & bit(to.left > from.left)
		wrong += ahead
		if final {
			crew.Raise(&s.anchor[row[i].V], from.entered+1)
		} else if ahead != 0 {
			crew.Raise(&s.captor[row[i].V], ^from.left)
		}
	}
	if wrong > 0 {
		v.wrong += uint64(wrong)
		crew.Raise(&s.firstWrong, ^from.left)
	}
}

// siftRow moves the arcs of one open tail that rank under the limit into kept, and counts them.
func (s *forestSieve) siftRow(row []Arc, heads []place, kept []Arc, ranks []rank, v *verdict) (count int) {
	tail := row[0].U
	from, d, limit := s.places[tail], diceFor(tail, v.salt), v.limit
	var nearest, offered uint32
	for i, a := range row {
		to := &heads[i]
		offTree := bit(to.parent != tail)
		offered += offTree
		if to.in() == uint32(sink) && limit <= toSinkRanks {
			continue
		}
		later, outlasts, toSink := bit(to.entered > from.entered), bit(to.left > from.left), bit(to.in() == uint32(sink))
		nearest = max(nearest, (to.left+1)&((later|outlasts|toSink)-1))
		// The rank is of a draw, times the lesser degree squared, times the distance cubed.
		distance := max(to.left, from.left) - min(to.left, from.left)
		r := 4*min(from.out(), to.in()) + 3*logOf(uint64(distance))*(1-later&outlasts)
		r += later * (1 - outlasts) * downwardRanks
		r = max(r, toSink*toSinkRanks) + logOf(d.draw(a.V))
		kept[count], ranks[count] = a, rank(r)
		count += int(offTree & bit(r < limit))
	}
	crew.Raise(&s.nearest[tail], nearest)
	if count < int(offered) {
		v.lossy.AddShared(tail)
	}
	return count
}

func (s *forestSieve) writeFrozen(e *spread.Encoder) {
	spread.Write(e, bigmem.Words(s.places))
	s.writeStages(e)
}

func (s *forestSieve) readFrozen(d *spread.Decoder) {
	spread.ReadInto(d, bigmem.Words(s.places))
	s.readStages(d)
}

func thawForestSieve(d *spread.Decoder, n uint32) sieve {
	s := newForestSieve(n)
	s.readFrozen(d)
	return &s
}

func (s *forestSieve) writeFindings(e *spread.Encoder) {
	e.Uint(uint64(s.firstWrong))
	for _, maxima := range [][]uint32{s.anchor, s.captor, s.nearest} {
		spread.Write(e, maxima)
	}
}

func (s *forestSieve) mergeFindings(d *spread.Decoder) {
	s.firstWrong = max(s.firstWrong, uint32(d.Uint()))
	for _, maxima := range [][]uint32{s.anchor, s.captor, s.nearest} {
		mergeMaxima(d, maxima)
	}
}
