package klev

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/sdfs-big/sdfs-big/core/internal/unionfind"
)

// firstPass collects a spanning forest and a sample, and regrows every
// component from them. That finishes the job when the edges fit.
func (s *search) firstPass(ctx context.Context) error {
	if s.scanner.position == 0 {
		s.sample.restart(s.slab.edges, s.opt.Seed, 1)
		if !s.slab.holds {
			unionfind.Sets(s.rep).Reset()
		}
	}
	var err error
	if s.slab.holds {
		err = s.scanner.scan(ctx, Pass{}, s.collector.keepAll)
	} else if s.src.Degrees != nil {
		err = s.collector.sampleBlocks(ctx, s.src)
	} else {
		err = s.scanner.scan(ctx, Pass{}, func(batch []Edge) error {
			s.collector.sampleByCounting(batch)
			return nil
		})
	}
	if err != nil {
		return err
	}
	s.arena.notePeak()
	switch {
	case s.trunk.length == 0:
		return s.regrower.regrow(ctx, s.sample.edges, s.regrower.rootsOfWholeGraph())
	case s.trunk.tip != none:
		return s.regrower.regrow(ctx, s.sample.edges, s.collector.rootsUnderTrunk())
	}
	s.collector.markRootsUnderTrunk()
	return s.regrower.regrow(ctx, s.sample.edges, s.blobs.rootsOfBlobs())
}

// sampleBlocks grows a trunk where that may pay, and else samples by degree.
func (s *collector) sampleBlocks(ctx context.Context, src Source) error {
	if s.trunk.length > 0 {
		return s.scanAlongTrunk(ctx)
	}
	// order is free until the regrow, which compares these with what was kept.
	if err := src.Degrees(s.order); err != nil {
		return err
	}
	for v, degree := range s.order {
		s.sample.degree[v] = uint16(min(degree, math.MaxUint16))
	}
	ends := countEndsByDegree(s.sample.degree)
	if s.scanner.position == 0 && s.trunkMayPay(src.Edges, ends) {
		s.trunk.tip = s.firstTip()
	}
	var stored []Edge
	if s.trunk.tip != none {
		if err := s.scanAlongTrunk(ctx); !errors.Is(err, errNoTrunk) {
			return err
		}
		stored = s.takeStored()
	}
	return s.sampleByKnownDegrees(ctx, src.Edges, ends, stored)
}

func (s *collector) keepAll(batch []Edge) error {
	m := s.sample
	if len(batch) > cap(m.edges)-len(m.edges) {
		return errors.New("the source has more edges than it declared")
	}
	m.edges = append(m.edges, batch...)
	return nil
}

// sampleByCounting samples by the degrees seen so far.
func (s *collector) sampleByCounting(edges []Edge) {
	sets := unionfind.Sets(s.rep)
	for batch := range slices.Chunk(edges, fetchBatch) {
		if scattered(batch) {
			s.fetchSets(batch)
		}
		for _, e := range batch {
			s.sample.count(e.U)
			s.sample.count(e.V)
			if sets.Union(e.U, e.V) {
				s.sample.addLink(e)
			} else {
				s.arena.keepOrLose(e)
			}
		}
	}
}

// fetchSets reads what sampleByCounting will need, so that the cache misses overlap.
func (s *collector) fetchSets(batch []Edge) {
	var touched uint32
	for _, e := range batch {
		touched += s.rep[s.rep[e.U]] + s.rep[s.rep[e.V]] + uint32(s.sample.degree[e.U]+s.sample.degree[e.V])
	}
	s.touched += touched
}

func (m *sample) addLink(e Edge) {
	m.edges = append(m.edges, Edge{U: e.V, V: e.U})
	m.links++
}
