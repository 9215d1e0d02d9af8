package fastbcc

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/spread"
)

// spanning is the first pass. It keeps each edge whose ends no earlier edges
// connect, so the forest depends on the order of the edges and on nothing else.
// Workers and tasks only drop edges that earlier ones have made needless.
type spanning struct {
	sets     sets
	edges    []core.Edge // with room for one per vertex
	position uint64      // how many of the source's edges have been seen
}

func newSpanning(workers crew.Crew, n uint32) *spanning {
	s := &spanning{sets: bigmem.Make[uint32](int(n)), edges: bigmem.Make[core.Edge](int(n))[:0]}
	s.sets.reset(workers)
	return s
}

// errConnected ends a scan once the forest is one tree.
var errConnected = errors.New("the forest spans the graph")

// run makes the pass, or what a checkpoint leaves of it.
func (s *spanning) run(ctx context.Context, src core.Source, saver core.Checkpointer, report func(uint64)) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if saver == nil {
		return s.scan(ctx, src, func() error {
			report(s.position)
			return nil
		})
	}
	if finished, err := s.load(saver); finished || err != nil {
		return err
	}
	var saveErr error
	err := s.scan(ctx, src, func() error {
		if report(s.position); saver.Due() {
			saveErr = s.save(saver, false)
		}
		return saveErr
	})
	if saveErr != nil || err != nil && ctx.Err() == nil {
		return err
	}
	return cmp.Or(s.save(saver, err == nil), err)
}

// scan calls advanced whenever the position has moved.
func (s *spanning) scan(ctx context.Context, src core.Source, advanced func() error) error {
	if tasks, ok := src.(spread.Source); ok {
		return tasks.Spread(ctx, s.forTasks(advanced))
	}
	return s.scanWith(func(pass core.Pass) error { return pass.Run(ctx, src) }, advanced)
}

func (s *spanning) scanWith(scan func(core.Pass) error, advanced func() error) error {
	err := scan(core.Pass{Start: s.position, Filter: s.filter, Visit: func(batch []core.Edge, position uint64) error {
		s.add(batch)
		s.position = position
		if err := advanced(); err != nil || len(s.edges) < len(s.sets)-1 {
			return err
		}
		return errConnected
	}})
	if errors.Is(err, errConnected) {
		return nil
	}
	return err
}

// add is the ordered step, and the only one that joins sets.
func (s *spanning) add(batch []core.Edge) {
	for edges := range slices.Chunk(batch, group) {
		for _, e := range edges {
			crew.Fetch(&s.sets[e.V])
		}
		for _, e := range edges {
			if s.sets.union(e.U, e.V) {
				s.edges = append(s.edges, e)
			}
		}
	}
}

func (s *spanning) filter(batch []core.Edge) []core.Edge {
	var joined recent
	kept := batch[:0]
	for edges := range slices.Chunk(batch, group) {
		for _, e := range s.sets.sift(edges, true) {
			if u, v := s.sets.find(e.U), s.sets.find(e.V); u != v && joined.union(u, v) {
				kept = append(kept, e)
			}
		}
	}
	return kept
}

const recentBits = 12

// recent is a small union-find of the sets that one batch joins. Where neighbours
// have nearby ids, a batch is the first to touch most of its vertices, and without
// this all its edges would go to the ordered step. An entry that is overwritten
// only lets a needless edge through.
type recent [1 << recentBits]struct{ from, to uint32 }

func recentSlot(v uint32) uint32 { return v * 0x9E3779B1 >> (32 - recentBits) }

func (r *recent) find(v uint32) uint32 {
	for {
		own := &r[recentSlot(v)]
		if own.from != v || v == 0 {
			return v
		}
		v = own.to
		next := r[recentSlot(v)]
		if next.from != v {
			return v
		}
		own.to, v = next.to, next.to
	}
}

// union returns false only if u and v were joined before.
func (r *recent) union(u, v uint32) bool {
	if u, v = r.find(u), r.find(v); u == v {
		return false
	}
	entry := &r[recentSlot(max(u, v))]
	entry.from, entry.to = max(u, v), min(u, v)
	return true
}
