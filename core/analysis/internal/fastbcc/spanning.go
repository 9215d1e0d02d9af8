package fastbcc

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/unionfind"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/driver"
	"github.com/sdfs-big/sdfs-big/internal/wire"
)

// spanning is the first pass. It keeps each edge whose ends no earlier edges
// connect, so the forest depends on the order of the edges and on nothing else.
// Workers and tasks only drop edges that earlier ones have made needless.
type spanning struct {
	sets  sets
	edges []core.Edge // with room for one per vertex
}

func newSpanning(workers crew.Crew, n uint32) *spanning {
	s := &spanning{sets: bigmem.Make[uint32](int(n)), edges: bigmem.Make[core.Edge](int(n))[:0]}
	s.sets.reset(workers)
	return s
}

const spanningKind = "analysis/spanning"

func init() {
	driver.Register(spanningKind, func(ctx context.Context, task driver.Task) (driver.Rule, error) {
		return newSpanning(crew.New(ctx, task.Threads), uint32(task.Frozen.Uint())).rule(), nil
	})
}

// run makes the pass, or what a checkpoint leaves of it.
func (s *spanning) run(ctx context.Context, d *driver.Driver) error {
	var finished bool
	d.State = func(w io.Writer) error { return s.write(w, finished, d.Scanned) }
	err := d.Load(func(r io.Reader) error {
		saved, err := s.read(r)
		if err != nil {
			return fmt.Errorf("the saved analysis: %w", err)
		}
		finished, d.Scanned = saved.Finished, saved.Position
		return nil
	})
	switch {
	case err != nil || finished:
		d.Passes = 1
		return err
	case d.Scanned > 0 && !d.OnTasks(): // tasks start from the first edge, which does no harm
		d.Passes, d.Position = 1, d.Scanned
	}
	if err := d.Run(ctx, s.rule()); err != nil {
		return err
	}
	finished = true
	return d.Save()
}

// rule has a task find the forest of its own edges. An edge that it drops has its
// ends connected by earlier edges, so one node would drop it too.
func (s *spanning) rule() driver.Rule {
	return driver.Rule{
		Sift: s.sift,
		Take: func(batch []core.Edge) error {
			if s.add(batch); len(s.edges) < len(s.sets)-1 {
				return nil
			}
			return driver.Enough // the forest is one tree
		},
		Kind:   spanningKind,
		Freeze: func(out *wire.Encoder) { out.Uint(uint64(len(s.sets))) },
		Emit:   func(out *wire.Encoder) { wire.Write(out, s.edges) },
		Merge: func(in *wire.Decoder) error {
			wire.ReadPieces(in, func(_ int, edges []core.Edge) { s.add(edges) })
			return nil
		},
	}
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

func (s *spanning) sift(batch []core.Edge) []core.Edge {
	var joined unionfind.Recent
	kept := batch[:0]
	for edges := range slices.Chunk(batch, group) {
		for _, e := range s.sets.sift(edges, true) {
			if u, v := s.sets.find(e.U), s.sets.find(e.V); u != v && joined.Union(u, v) {
				kept = append(kept, e)
			}
		}
	}
	return kept
}
