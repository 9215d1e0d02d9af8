package directed

import (
	"slices"
	"sort"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
	"github.com/sdfs-big/sdfs-big/internal/driver"
	"github.com/sdfs-big/sdfs-big/internal/wire"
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

type degreeRule struct {
	out, in []weight
	// hub is the vertex with the most arcs in, and pivot with the most both in and out.
	hub, pivot uint32
	// keepsAll reports that every arc fits, those to sinks too.
	keepsAll bool

	// mostlyToSinks reports that most arcs lead to sinks, as in a version history.
	mostlyToSinks bool
	// hubSinks holds sinks known to be in the hub's weak component. It only saves time.
	hubSinks bitset.Set

	toSink bitset.Set      // the tails of arcs to sinks
	weak   *weakComponents // nil if they are not wanted
}

// newDegreeRule borrows the memory of an empty sample, and gives the sample its first limit.
func newDegreeRule(src Source, sampled *sample) (*degreeRule, error) {
	n := src.Vertices()
	out, in := sampled.memory[:n], sampled.memory[n:][:n]
	if err := src.ArcDegrees(out, in); err != nil {
		return nil, err
	}
	s := &degreeRule{
		out: bigmem.Make[weight](int(n)), in: bigmem.Make[weight](int(n)),
		keepsAll: src.Edges() <= sampled.room, toSink: bitset.New(n), hubSinks: bitset.New(n),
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
	s.mostlyToSinks = heads[sink] > src.Edges()/2
	if src.Edges()-heads[sink] > sampled.room {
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
			kept += float64(count * float64(leastDraw(limit+1-2*w)-1) / (1 << drawBits))
		}
		return kept > float64(room)
	}))
}

func (s *degreeRule) release() {
	bigmem.Release(s.out)
	bigmem.Release(s.in)
}

func (s *degreeRule) kind() driver.Kind { return degreeKind }

func (s *degreeRule) skips(_, _ uint32) bool { return false }

func (s *degreeRule) sift(batch []Arc, picked *picks) {
	picked.wrong = uint64(len(batch)) // no arc is known to be right yet
	if s.keepsAll {
		for rest := batch; len(rest) > 0 && s.weak != nil; {
			var row []Arc
			row, rest = cutRow(rest)
			s.weak.join(row)
		}
		picked.arcs, picked.ranks = batch, picked.ranks[:len(batch)]
		clear(picked.ranks)
		return
	}
	if s.mostlyToSinks && s.weak != nil {
		batch = s.dropHubSinks(batch)
	}
	var draws drawLimits
	draws.set(picked.limit)
	var heads [rowArcs]weight
	for group := range slices.Chunk(batch, len(heads)) {
		gather(heads[:], group, s.in)
		for done := 0; done < len(group); {
			row, _ := cutRow(group[done:])
			s.siftRow(row, heads[done:], &draws, picked)
			done += len(row)
		}
	}
}

// gather is a loop that only loads, so that its cache misses overlap.
//
//go:noinline
func gather(heads []weight, arcs []Arc, in []weight) {
	heads = heads[:len(arcs)]
	for i, a := range arcs {
		heads[i] = in[a.V]
	}
}

func (s *degreeRule) siftRow(row []Arc, heads []weight, draws *drawLimits, picked *picks) {
	tail, atHub := row[0].U, s.weak != nil && s.weak.join(row)
	d, out := diceFor(tail, picked.salt), s.out[tail]
	wanted, sinks := markRow(row, heads, d, draws[out], draws)
	if sinks != 0 {
		s.noteSinks(row, sinks, atHub)
	}
	if wanted|sinks != allOf(row) {
		picked.lossy.AddShared(tail)
	}
	for i := range (wanted &^ sinks).all() {
		picked.add(row[i], rank(logOf(d.draw(row[i].V)))+2*rank(min(out, heads[i])))
	}
}

func (s *degreeRule) noteSinks(row []Arc, sinks marks, atHub bool) {
	if s.toSink.AddShared(row[0].U); atHub && s.mostlyToSinks {
		for i := range sinks.all() {
			s.hubSinks.AddShared(row[i].V)
		}
	}
}

// dropHubSinks deals with the arcs to hubSinks by one look-up each, and returns the others.
func (s *degreeRule) dropHubSinks(batch []Arc) []Arc {
	kept := batch[:0]
	for len(batch) > 0 {
		var row []Arc
		row, batch = cutRow(batch)
		known := headsIn(s.hubSinks, row)
		if known != 0 {
			s.toSink.AddShared(row[0].U)
			s.weak.atHub.AddShared(row[0].U)
		}
		kept = (allOf(row) &^ known).appendTo(kept, row)
	}
	return kept
}

// drawLimits holds, by weight, the least draw at which an arc no longer ranks under a limit.
type drawLimits [256]uint32

func (l *drawLimits) set(limit uint32) {
	for w := range int(sink) {
		l[w] = leastDraw(int(limit) - 2*w)
	}
}

// leastDraw returns the least number whose logarithm is at least limit, up to one more than
// any draw.
func leastDraw(limit int) uint32 {
	limit = min(max(limit, 0), drawRanks)
	return uint32(((octave+limit%octave)<<(limit/octave) + octave - 1) / octave)
}

// markRow marks the arcs whose draw is under the limit for their tail or their head, and those
// that lead to sinks.
//
//go:noinline
func markRow(row []Arc, heads []weight, d dice, byTail uint32, byHead *drawLimits) (wanted, sinks marks) {
	heads = heads[:len(row)]
	for i := len(row) - 1; i >= 0; i-- {
		head := heads[i]
		wanted = 2*wanted + marks(bit(uint32(d.draw(row[i].V)) < max(byHead[head], byTail)))
		sinks = 2*sinks + (marks(head)+1)>>8
	}
	return wanted, sinks
}

func (s *degreeRule) freeze(e *wire.Encoder) {
	wire.Write(e, s.out)
	wire.Write(e, s.in)
	e.Uint(uint64(s.hub))
	e.Bool(s.keepsAll)
	e.Bool(s.mostlyToSinks)
	e.Bool(s.weak != nil)
}

func thawDegreeRule(d *wire.Decoder, n uint32) rule {
	s := &degreeRule{out: wire.Read[weight](d), in: wire.Read[weight](d), toSink: bitset.New(n)}
	s.hub, s.keepsAll, s.mostlyToSinks = uint32(d.Uint()), d.Bool(), d.Bool()
	s.hubSinks = bitset.New(n)
	if d.Bool() {
		s.weak = newWeakComponents(bigmem.Make[uint32](int(n)), s.hub)
	}
	return s
}

func (s *degreeRule) emit(e *wire.Encoder) {
	wire.Write(e, s.toSink)
	if s.weak != nil {
		s.weak.write(e)
	}
}

func (s *degreeRule) merge(d *wire.Decoder) {
	wire.ReadPieces(d, s.toSink.AddWords)
	if s.weak != nil {
		s.weak.merge(d)
	}
}
