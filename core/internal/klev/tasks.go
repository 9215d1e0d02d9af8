package klev

import (
	"cmp"
	"context"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/sift"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
	"github.com/sdfs-big/sdfs-big/internal/driver"
	"github.com/sdfs-big/sdfs-big/internal/wire"
)

// On several machines, a task is a worker for many blocks. It sifts them as any worker
// does, and keeps a sample and sets of its own, so that what it sends
// back does not grow with the edges. An edge that its own sample cannot hold, or
// that its own links make needless, the leader would drop too. The leader gives what
// is left to its ordered step, so the forest does not depend on the tasks.
//
// A result is a list of edges, and then the cells that merge.

const (
	allKind   = "search/all"
	firstKind = "search/first"
	laterKind = "search/later"
)

func init() {
	driver.Register(allKind, thawAll)
	driver.Register(firstKind, thawFirst)
	driver.Register(laterKind, thawLater)
}

// thawAll is for a first pass whose edges all fit.
func thawAll(_ context.Context, task driver.Task) (driver.Rule, error) {
	return driver.Rule{Emit: (*wire.Encoder).EndList, Take: func(batch []Edge) error {
		wire.WritePart(task.Result, batch)
		return task.Result.Err()
	}}, nil
}

func (m *sample) freeze(out *wire.Encoder) {
	out.Uint(uint64(m.budget))
	out.Uint(uint64(m.salt))
	out.Uint(m.threshold())
	wire.Write(out, m.census[:])
	wire.Write(out, m.weight)
}

// thawSample returns a task's sample, with room for flagged edges on top of its budget.
func thawSample(task driver.Task, flaggedRoom func(n int) int) *sample {
	in := task.Frozen
	budget, salt, threshold := int(in.Uint()), uint32(in.Uint()), in.Uint()
	var c census
	wire.ReadInto(in, c[:])
	weight := wire.Read[sift.Weight](in)
	m := newSample(task.Threads, budget, weight, bitset.New(uint32(len(weight))))
	m.restart(bigmem.Make[Edge](budget+flaggedRoom(len(weight))), salt)
	m.census = c
	m.setThreshold(threshold)
	return m
}

// flush sends the edges so far. The threshold stays as it is.
func (m *sample) flush(out *wire.Encoder) {
	m.close()
	wire.WritePart(out, m.edges)
	m.edges, m.links, m.checked = m.edges[:0], 0, 0
}

func (m *sample) emit(out *wire.Encoder) {
	m.flush(out)
	out.EndList()
	out.Uint(m.threshold())
	wire.Write(out, m.dirty)
}

// merge is take for what a task's sample emitted.
func (m *sample) merge(in *wire.Decoder, sets []uint32, decide func(Edge)) {
	_ = wire.ReadList(in, func(edges []Edge) error { // in keeps the only error
		m.take(edges, sets, decide)
		return nil
	})
	m.tighten(in.Uint())
	wire.ReadPieces(in, m.dirty.AddWords)
}

func (c *collector) freeze(out *wire.Encoder) {
	c.sample.freeze(out)
	wire.Write(out, c.sifter.Floor[:])
}

func thawFirst(ctx context.Context, task driver.Task) (driver.Rule, error) {
	m := thawSample(task, func(n int) int { return n })
	n := len(m.weight)
	c := &collector{
		crew: crew.New(ctx, task.Threads), sample: m, driver: task.Driver, giant: sift.NewTwoBits(uint32(n)),
		sifter: sift.First{Weight: m.weight, Sets: bigmem.Make[uint32](n), Dirty: m.dirty},
	}
	wire.ReadInto(task.Frozen, c.sifter.Floor[:])
	return driver.Rule{Sift: c.sift, Take: c.take, Emit: m.emit}, resetSets(c.crew, c.sifter.Sets)
}

func (w *window) freeze(out *wire.Encoder, from uint32) {
	s := w.sifter
	w.sample.freeze(out)
	out.Uint(uint64(from))
	for _, array := range [][]uint32{s.Roles, s.Position, s.End[from:]} {
		wire.Write(out, array)
	}
	wire.Write(out, s.Paths.Starts)
}

func thawLater(ctx context.Context, task driver.Task) (driver.Rule, error) {
	m := thawSample(task, func(n int) int { return n/2 + 1 })
	n, from := uint32(len(m.weight)), uint32(task.Frozen.Uint())
	words := func() []uint32 { return bigmem.Make[uint32](int(n)) }
	s := &sift.Later{
		Roles: sift.NewTwoBits(n), Position: words(), End: words(), Weight: m.weight, Paths: sift.NewRuns(n),
		Sets: words(), Anchors: words(), Dirty: m.dirty,
	}
	for _, array := range [][]uint32{s.Roles, s.Position, s.End[from:]} {
		wire.ReadInto(task.Frozen, array)
	}
	wire.ReadInto(task.Frozen, s.Paths.Starts)
	s.Paths.Index()
	// Only the leader has the window, so all that touches it goes there.
	decide := func(e Edge) {
		if (s.Weight[e.U]|s.Weight[e.V])&sift.WindowBit == 0 && !s.Sets.Union(e.U, e.V) {
			m.offer(e)
			return
		}
		if m.links == m.linkRoom {
			m.flush(task.Result)
		}
		m.addLink(e)
	}
	rule := laterRule(s, m, decide, task.Result.Err)
	rule.Emit = func(out *wire.Encoder) {
		m.emit(out)
		// The anchors go as pairs, since few vertices have one.
		wire.WriteList(out, func(yield func(Edge) bool) {
			for y := from; y < n && (s.Anchors[y] == none || yield(Edge{U: s.Anchors[y], V: y})); {
				y++
			}
		})
	}
	return rule, crew.New(ctx, task.Threads).Sweep(from, n, s.Reset)
}

func (w *window) merge(in *wire.Decoder) error {
	w.sample.merge(in, w.sifter.Sets, w.insert)
	return cmp.Or(w.h.err, wire.ReadList(in, func(anchors []Edge) error {
		for _, e := range anchors {
			w.sifter.OfferAnchor(e.V, e.U)
		}
		return nil
	}))
}
