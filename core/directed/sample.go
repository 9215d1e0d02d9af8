package directed

import (
	"errors"
	"slices"
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
	"github.com/sdfs-big/sdfs-big/internal/wire"
)

// The sample must be the same however a pass is cut among threads and tasks. So it is
// defined by the ranks alone: it is the arcs under the highest limit at which they
// fit. A count of each rank tells when the limit must fall, and any part of a pass can
// only overestimate it.
//
// Arcs come sorted by tail, so the sample needs to store only heads, and is a set of
// adjacency lists from the start. Dropping an arc leaves a dead cell. There is a
// quarter more cells than room, so that sweeping them away is rare.

var errUnsorted = errors.New("the source's arcs are not sorted by tail")

type sample struct {
	n     uint32
	m     uint64
	room  uint64          // the most arcs kept
	limit atomic.Uint32   // arcs that rank lower are kept
	live  uint64          // how many do
	count [noLimit]uint64 // the live arcs by rank

	// lossy holds the tails that lost an arc which may matter.
	lossy bitset.Set

	// The pass lays heads and ranks out in memory. Between passes the ranks are
	// void, and all after the heads is lent out through lists.
	memory  []uint32
	heads   []uint32
	ranks   []rank
	lengths []uint64 // by tail, dead cells included; lists turns them into offsets
	lastRow uint32
}

// cellsFor returns how many cells a sample of so much room has, of m arcs in all.
func cellsFor(room, m uint64) uint64 { return min(room+room/4, m) + 1 }

// sampleWords returns the memory of a sample, if its lists need spare words more.
func sampleWords(room, m, spare uint64) uint64 {
	cells := cellsFor(room, m)
	return max(cells+cells/2+1, room+spare)
}

func newSample(n uint32, room, m, spare uint64) *sample {
	cells := cellsFor(room, m)
	s := &sample{n: n, m: m, room: room, lossy: bitset.New(n), lengths: bigmem.Make[uint64](int(n) + 1)}
	s.memory = bigmem.Make[uint32](int(sampleWords(room, m, spare)))
	s.heads, s.ranks = s.memory[:0:cells], bigmem.View[rank](s.memory[cells:])[:0:cells]
	s.limit.Store(noLimit)
	return s
}

// reset empties the sample for another pass.
func (s *sample) reset(limit uint32) {
	clear(s.count[:])
	clear(s.lossy)
	clear(s.lengths)
	s.heads, s.ranks, s.live, s.lastRow = s.heads[:0], s.ranks[:0], 0, 0
	s.limit.Store(limit)
}

func (s *sample) release() {
	bigmem.Release(s.memory)
	bigmem.Release(s.lengths)
}

// add offers arcs, which follow those offered before, with their ranks.
func (s *sample) add(arcs []Arc, ranks []rank) error {
	for len(arcs) > 0 {
		if len(s.heads) == cap(s.heads) {
			s.sweep()
		}
		take := min(len(arcs), cap(s.heads)-len(s.heads))
		if err := s.store(arcs[:take], ranks[:take]); err != nil {
			return err
		}
		arcs, ranks = arcs[take:], ranks[take:]
	}
	return nil
}

// store needs a free cell for each arc.
func (s *sample) store(arcs []Arc, ranks []rank) error {
	limit, used := s.limit.Load(), len(s.heads)
	s.heads, s.ranks = s.heads[:used+len(arcs)], append(s.ranks, ranks...)
	heads, lengths, last := s.heads[used:], s.lengths, s.lastRow
	var live uint64
	for i, a := range arcs {
		if a.U < last {
			return errUnsorted
		}
		heads[i], last = a.V, a.U
		lengths[last]++
		s.count[ranks[i]%noLimit]++
		live += uint64(bit(uint32(ranks[i]) < limit))
	}
	s.lastRow, s.live = last, s.live+live
	s.lower(limit)
	return nil
}

// lower brings the limit down to most, and further until the arcs fit.
func (s *sample) lower(most uint32) {
	limit := s.limit.Load()
	for limit > most || s.live > s.room {
		limit--
		s.live -= s.count[limit]
	}
	s.limit.Store(limit)
}

// sweep frees the dead cells.
func (s *sample) sweep() {
	if s.live == uint64(len(s.heads)) {
		return
	}
	heads, ranks, limit := s.heads, s.ranks, s.limit.Load()
	var from, to uint64
	for tail, length := range s.lengths[:s.lastRow+1] {
		start := to
		for end := from + length; from < end; from++ {
			r := ranks[from]
			heads[to], ranks[to] = heads[from], r
			to += uint64(bit(uint32(r) < limit))
		}
		if to-start < length {
			s.lengths[tail] = to - start
			s.lossy.AddShared(uint32(tail))
		}
	}
	s.heads, s.ranks = heads[:to], ranks[:to]
}

// lists ends the pass, and hands the sample's memory over until the next reset.
func (s *sample) lists() *lists {
	s.sweep()
	var total uint64
	for v, length := range s.lengths {
		s.lengths[v] = total
		total += length
	}
	return &lists{first: s.lengths, heads: s.memory[:total]}
}

// pieceArcs is how many arcs write sends at a time.
const pieceArcs = 1 << 13

// write sends the sample of a part of a pass.
func (s *sample) write(e *wire.Encoder) {
	s.sweep()
	e.Uint(uint64(s.limit.Load()))
	wire.Write(e, s.lossy)
	piece, sent := make([]Arc, 0, min(pieceArcs, len(s.heads))), 0
	flush := func() {
		e.Uint(uint64(len(piece)))
		wire.Write(e, piece)
		wire.Write(e, s.ranks[sent:][:len(piece)])
		piece, sent = piece[:0], sent+len(piece)
	}
	for tail, length := range s.lengths {
		for range length {
			piece = append(piece, Arc{U: uint32(tail), V: s.heads[sent+len(piece)]})
			if len(piece) == pieceArcs {
				flush()
			}
		}
	}
	flush() // a short piece is the last
}

// merge adds what write sent for the part that comes next.
func (s *sample) merge(d *wire.Decoder) error {
	s.lower(uint32(d.Uint()))
	wire.ReadPieces(d, s.lossy.AddWords)
	var arcs []Arc
	var ranks []rank
	for more := true; more; {
		count := int(min(d.Uint(), pieceArcs))
		arcs, ranks = slices.Grow(arcs[:0], count)[:count], slices.Grow(ranks[:0], count)[:count]
		wire.ReadInto(d, arcs)
		wire.ReadInto(d, ranks)
		if err := d.Err(); err != nil {
			return err
		}
		if err := s.add(arcs, ranks); err != nil {
			return err
		}
		more = len(arcs) == pieceArcs
	}
	return nil
}
