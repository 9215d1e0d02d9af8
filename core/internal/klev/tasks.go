package klev

import (
	"context"
	"errors"
	"sync"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/sift"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
	"github.com/sdfs-big/sdfs-big/internal/spread"
)

// On several machines, a task is a worker for many blocks. It sifts them as any worker
// does, and keeps a sample and sets of its own, so that what it sends
// back does not grow with the edges. An edge that its own sample cannot hold, or
// that its own links make needless, the leader would drop too. The leader gives what
// is left to its ordered step, so the forest does not depend on the tasks.
//
// A result is its edges in frames, an empty frame, and then the cells that merge.

const (
	allKind   = "search/all"
	firstKind = "search/first"
	laterKind = "search/later"
)

func init() {
	spread.Register(allKind, sendAll)
	spread.Register(firstKind, workOnFirst)
	spread.Register(laterKind, workOnLater)
}

func writeEdges(out *spread.Encoder, edges []Edge) {
	if len(edges) > 0 {
		spread.Write(out, edges)
	}
}

func endEdges(out *spread.Encoder) { spread.Write[Edge](out, nil) }

func readEdges(in *spread.Decoder, take func([]Edge) error) (err error) {
	for more := true; more && err == nil; {
		more = false
		spread.ReadPieces(in, func(_ int, edges []Edge) {
			if more = true; err == nil {
				err = take(edges)
			}
		})
	}
	return err
}

// sendAll is a task of a first pass whose edges all fit.
func sendAll(ctx context.Context, task spread.Task) error {
	out := spread.NewEncoder(task.Result)
	err := task.Scan(ctx, Pass{Visit: func(batch []Edge, _ uint64) error {
		writeEdges(out, batch)
		return out.Err()
	}})
	endEdges(out)
	return errors.Join(err, out.Err())
}

func (m *sample) freeze(out *spread.Encoder) {
	out.Uint(uint64(m.budget))
	out.Uint(uint64(m.salt))
	out.Uint(m.threshold())
	spread.Write(out, m.census[:])
	spread.Write(out, m.weight)
}

// thawSample returns a task's sample, with room for flagged edges on top of its budget.
func thawSample(in *spread.Decoder, threads int, flaggedRoom func(n int) int) *sample {
	budget, salt, threshold := int(in.Uint()), uint32(in.Uint()), in.Uint()
	var c census
	spread.ReadInto(in, c[:])
	weight := spread.Read[sift.Weight](in)
	m := newSample(threads, budget, weight, bitset.New(uint32(len(weight))))
	m.restart(bigmem.Make[Edge](budget+flaggedRoom(len(weight))), salt)
	m.census = c
	m.setThreshold(threshold)
	return m
}

// flush sends the edges so far. The rule stays as it is.
func (m *sample) flush(out *spread.Encoder) {
	m.close()
	writeEdges(out, m.edges)
	m.edges, m.links, m.checked = m.edges[:0], 0, 0
}

func (m *sample) send(out *spread.Encoder) {
	m.flush(out)
	endEdges(out)
	out.Uint(m.threshold())
	spread.Write(out, m.dirty)
}

func (m *sample) receive(in *spread.Decoder, take func([]Edge) error) error {
	if err := readEdges(in, take); err != nil {
		return err
	}
	m.tighten(in.Uint())
	spread.ReadPieces(in, m.dirty.AddWords)
	return nil
}

func (c *collector) freeze(out *spread.Encoder) {
	c.sample.freeze(out)
	spread.Write(out, c.sifter.Floor[:])
}

func workOnFirst(ctx context.Context, task spread.Task) error {
	in, out := spread.NewDecoder(task.Frozen), spread.NewEncoder(task.Result)
	m := thawSample(in, task.Threads, func(n int) int { return n })
	n := len(m.weight)
	c := collector{
		crew: crew.New(ctx, task.Threads), sample: m, filters: new(sync.RWMutex), sieve: sift.NewTwoBits(uint32(n)),
		sifter: sift.First{Weight: m.weight, Sets: bigmem.Make[uint32](n), Dirty: m.dirty},
	}
	spread.ReadInto(in, c.sifter.Floor[:])
	if err := errors.Join(in.Err(), resetSets(c.crew, c.sifter.Sets)); err != nil {
		return err
	}
	if err := task.Scan(ctx, Pass{Filter: holding(c.filters, c.sift), Visit: c.take}); err != nil {
		return err
	}
	m.send(out)
	return out.Err()
}

func (c *collector) merge(in *spread.Decoder) error {
	return c.sample.receive(in, func(edges []Edge) error {
		c.sample.take(edges, c.sifter.Sets, c.decide)
		return nil
	})
}

func (p laterPass) freeze(out *spread.Encoder) {
	s := p.sifter
	p.sample.freeze(out)
	out.Uint(uint64(p.from))
	for _, array := range [][]uint32{s.Roles, s.Position, s.End[p.from:]} {
		spread.Write(out, array)
	}
	spread.Write(out, s.Paths.Starts)
}

func thawLater(c crew.Crew, in *spread.Decoder, m *sample) (s *sift.Later, from uint32, err error) {
	n := len(m.weight)
	words := func() []uint32 { return bigmem.Make[uint32](n) }
	s = &sift.Later{
		Roles: sift.NewTwoBits(uint32(n)), Position: words(), End: words(), Weight: m.weight, Paths: sift.NewRuns(uint32(n)),
		Sets: words(), Holds: words(), Dirty: m.dirty,
	}
	from = uint32(in.Uint())
	for _, array := range [][]uint32{s.Roles, s.Position, s.End[from:]} {
		spread.ReadInto(in, array)
	}
	spread.ReadInto(in, s.Paths.Starts)
	s.Paths.Index()
	return s, from, errors.Join(in.Err(), c.Sweep(from, uint32(n), func(first, end uint32) {
		for p := first; p < end; p++ {
			s.Sets[p], s.Holds[p] = p, none
		}
	}))
}

func workOnLater(ctx context.Context, task spread.Task) error {
	in, out := spread.NewDecoder(task.Frozen), spread.NewEncoder(task.Result)
	m := thawSample(in, task.Threads, func(n int) int { return n/2 + 1 })
	s, from, err := thawLater(crew.New(ctx, task.Threads), in, m)
	if err != nil {
		return err
	}
	// Only the leader has the window, so all that touches it goes there.
	decide := func(e Edge) {
		if (s.Weight[e.U]|s.Weight[e.V])&sift.Tag == 0 && !s.Sets.Union(e.U, e.V) {
			m.offer(e)
			return
		}
		if m.links == m.linkRoom {
			m.flush(out)
		}
		m.addLink(e)
	}
	err = task.Scan(ctx, Pass{
		Skip:   s.Roles.AllZero,
		Filter: func(batch []Edge) []Edge { return s.Sift(batch, m.rule.Load()) },
		Visit: func(batch []Edge, _ uint64) error {
			m.take(batch, s.Sets, decide)
			return out.Err()
		},
	})
	if err != nil {
		return err
	}
	m.send(out)
	sendPairs(out, len(s.Holds)-int(from), func(i uint32) (Edge, bool) {
		return Edge{U: from + i, V: s.Holds[from+i]}, s.Holds[from+i] != none
	})
	return out.Err()
}

func sendPairs(out *spread.Encoder, count int, pair func(i uint32) (Edge, bool)) {
	frame := make([]Edge, 0, min(count, 1<<13))
	for i := range uint32(count) {
		if e, ok := pair(i); ok {
			if frame = append(frame, e); len(frame) == cap(frame) {
				writeEdges(out, frame)
				frame = frame[:0]
			}
		}
	}
	writeEdges(out, frame)
	endEdges(out)
}

func (p laterPass) merge(in *spread.Decoder) error {
	eachPair := func(merge func(at, value uint32)) error {
		return readEdges(in, func(pairs []Edge) error {
			for _, pair := range pairs {
				merge(pair.U, pair.V)
			}
			return nil
		})
	}
	if err := p.sample.receive(in, p.take); err != nil {
		return err
	}
	return eachPair(p.sifter.Hold)
}
