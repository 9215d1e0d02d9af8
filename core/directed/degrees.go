package directed

import (
	"sort"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
	"github.com/sdfs-big/sdfs-big/internal/spread"
)

// Pass 1 knows only the degrees. A uniform sample would leave most vertices of low degree
// without an arc in or out. So an arc ranks by a draw times the lesser of its tail's
// out-degree and its head's in-degree: sparse regions keep everything, and dense ones a
// few arcs per vertex. An arc to a sink is on no cycle and leads nowhere, so it is only
// noted that its tail has one.

// weight is the logarithm of a degree, in eighths of an octave.
type weight = uint8

// sink stands in place of the in-weight of a vertex that no arc leaves.
const sink weight = 255

func weightOf(degree uint32) weight {
	return weight(min(logOf(uint64(max(degree, 1)))/2, uint32(sink)-1))
}

type degreeSieve struct {
	out, in []weight
	// hub is the vertex with the most arcs in, and pivot with the most both in and out.
	hub, pivot uint32
	// keepsAll reports that every arc fits, those to sinks too.
	keepsAll bool

	toSink bitset.Set      // the tails of arcs to sinks
	weak   *weakComponents // nil if they are not wanted
}

// newDegreeSieve borrows the memory of an empty sample, and gives the sample its first limit.
func newDegreeSieve(src Source, sampled *sample) (*degreeSieve, error) {
	n := src.Vertices()
	out, in := sampled.memory[:n], sampled.memory[n:][:n]
	if err := src.ArcDegrees(out, in); err != nil {
		return nil, err
	}
	s := &degreeSieve{
		out: bigmem.Make[weight](int(n)), in: bigmem.Make[weight](int(n)),
		keepsAll: src.Edges() <= sampled.room, toSink: bitset.New(n),
	}
	var tails, heads arcsByWeight
	var mostIn, mostBoth uint32
	for v := range n {
		s.out[v], s.in[v] = weightOf(out[v]), weightOf(in[v])|sink*weight(bit(out[v] == 0))
		tails[s.out[v]] += uint64(out[v])
		heads[s.in[v]] += uint64(in[v])
		if in[v] > mostIn {
			s.hub, mostIn = v, in[v]
		}
		if both := min(in[v], out[v]); both > mostBoth {
			s.pivot, mostBoth = v, both
		}
	}
	if src.Edges()-heads[sink] > 2*sampled.room {
		sampled.lower(guessLimit(&tails, &heads, src.Edges(), sampled.room))
	}
	return s, nil
}

// arcsByWeight counts the arcs by the weight of one of their ends.
type arcsByWeight [256]uint64

// guessLimit returns a limit at which the sample should end about full, so that it is
// rarely swept. It takes the two ends of an arc to be independent. A wrong guess costs
// time, or up to half the room.
func guessLimit(tails, heads *arcsByWeight, m, room uint64) uint32 {
	// The conversions forbid fused multiply-adds, so that all machines agree.
	var arcs [sink]float64 // by the lesser weight
	tailsAbove, headsAbove := m, m-heads[sink]
	for w := range sink {
		before := float64(float64(tailsAbove) * float64(headsAbove))
		tailsAbove, headsAbove = tailsAbove-tails[w], headsAbove-heads[w]
		arcs[w] = (before - float64(float64(tailsAbove)*float64(headsAbove))) / float64(m)
	}
	return uint32(sort.Search(noLimit, func(limit int) bool {
		var kept float64
		for w, count := range arcs {
			kept += float64(count * shareUnder(limit+1-2*w))
		}
		return kept > float64(room)
	}))
}

// shareUnder returns the share of the draws whose logarithm is under limit.
func shareUnder(limit int) float64 {
	limit = min(max(limit, 0), drawBits*octave)
	return float64((octave+limit%octave)<<(limit/octave)) / (octave << drawBits)
}

func (s *degreeSieve) release() {
	bigmem.Release(s.out)
	bigmem.Release(s.in)
}

func (s *degreeSieve) kind() string { return degreeKind }

func (s *degreeSieve) skips(_, _ uint32) bool { return false }

func (s *degreeSieve) sift(batch []Arc, v *verdict) []Arc {
	v.wrong = uint64(len(batch)) // no arc is known to be right yet
	if s.weak != nil {
		s.weak.join(batch)
	}
	if s.keepsAll {
		clear(v.ranks)
		return batch
	}
	kept := 0
	for rest := batch; len(rest) > 0; {
		var row []Arc
		row, rest = cutRow(rest)
		tail := row[0].U
		count, sinks := s.siftRow(row, batch[kept:], v.ranks[kept:], diceFor(tail, v.salt), v.limit)
		if sinks > 0 {
			s.toSink.AddShared(tail)
		}
		if count+sinks < len(row) {
			v.lossy.AddShared(tail)
		}
		kept += count
	}
	return batch[:kept]
}

// siftRow moves the arcs of one tail that rank under limit into kept, and counts those
// that lead to sinks.
func (s *degreeSieve) siftRow(row, kept []Arc, ranks []rank, d dice, limit uint32) (count, sinks int) {
	in, out := s.in, uint32(s.out[row[0].U])
	for _, a := range row {
		head := uint32(in[a.V])
		toSink := (head + 1) >> 8
		r := logOf(d.draw(a.V)) + 2*min(out, head) + toSink*noLimit
		kept[count], ranks[count] = a, rank(r)
		count += int(bit(r < limit))
		sinks += int(toSink)
	}
	return count, sinks
}

func (s *degreeSieve) writeFrozen(e *spread.Encoder) {
	spread.Write(e, s.out)
	spread.Write(e, s.in)
	e.Uint(uint64(s.hub))
	e.Uint(uint64(bit(s.keepsAll)))
	e.Uint(uint64(bit(s.weak != nil)))
}

func thawDegreeSieve(d *spread.Decoder, n uint32) sieve {
	s := &degreeSieve{out: spread.Read[weight](d), in: spread.Read[weight](d), toSink: bitset.New(n)}
	s.hub, s.keepsAll = uint32(d.Uint()), d.Uint() != 0
	if d.Uint() != 0 {
		s.weak = newWeakComponents(bigmem.Make[uint32](int(n)), s.hub)
	}
	return s
}

func (s *degreeSieve) writeFindings(e *spread.Encoder) {
	spread.Write(e, s.toSink)
	if s.weak != nil {
		s.weak.write(e)
	}
}

func (s *degreeSieve) mergeFindings(d *spread.Decoder) {
	spread.ReadPieces(d, s.toSink.AddWords)
	if s.weak != nil {
		s.weak.merge(d)
	}
}
