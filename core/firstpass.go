package core

import (
	"context"
	"errors"
	"math"

	"github.com/sdfs-big/sdfs-big/core/internal/unionfind"
)

// firstPass collects a spanning forest and a sample, and regrows every
// component from them. That finishes the job when the edges fit.
func (s *search) firstPass(ctx context.Context) error {
	if s.position == 0 {
		s.sample.restart(s.slab.edges, s.opt.Seed, 1)
		if !s.slab.holds {
			unionfind.Sets(s.rep).Reset()
		}
	}
	var err error
	if blocks, ok := s.src.(BlockSource); s.slab.holds {
		err = s.scan(ctx, Pass{}, s.keepAll)
	} else if ok {
		err = s.sampleByKnownDegrees(ctx, blocks)
	} else {
		err = s.scan(ctx, Pass{}, s.sampleByCounting)
	}
	if err != nil {
		return err
	}
	s.notePeak()
	return s.regrow(ctx, s.sample.edges)
}

func (s *search) keepAll(batch []Edge) error {
	m := &s.sample
	if len(batch) > cap(m.edges)-len(m.edges) {
		return errors.New("the source has more edges than it declared")
	}
	m.edges = append(m.edges, batch...)
	return nil
}

func (s *search) sampleByCounting(batch []Edge) error {
	for _, e := range batch {
		if unionfind.Sets(s.rep).Union(e.U, e.V) {
			s.sample.count(e.U)
			s.sample.count(e.V)
			s.sample.addLink(e)
		} else {
			s.offer(e.U, e.V)
		}
	}
	return nil
}

func (m *sample) addLink(e Edge) {
	m.edges = append(m.edges, Edge{U: e.V, V: e.U})
	m.links++
}

// degreeSampler is pass 1 on a source that knows its degrees. Priorities are
// then fixed, so the decode workers can reject an edge that is over the
// threshold and joins nothing new. The threshold only drops and the hub's
// component only grows, so a worker that runs ahead rejects no edge that the
// pass itself would keep: the result does not depend on timing.
type degreeSampler struct {
	*search
	hub            uint32 // a vertex of the greatest degree
	withHub        bitset // vertices known to be connected to it
	firstThreshold uint32
}

func (s *search) sampleByKnownDegrees(ctx context.Context, src BlockSource) error {
	// order is free until the regrow, which compares these with what was kept.
	if err := src.Degrees(s.order); err != nil {
		return err
	}
	d := degreeSampler{search: s, withHub: newBitset(s.n)}
	var greatest uint32
	for v, degree := range s.order {
		s.sample.degree[v] = uint16(min(degree, math.MaxUint16))
		if degree > greatest {
			d.hub, greatest = uint32(v), degree
		}
	}
	d.firstThreshold = estimateThreshold(s.sample.degree, src.Edges(), s.sample.budget)
	s.sample.threshold.Store(min(s.sample.threshold.Load(), d.firstThreshold))
	return s.scan(ctx, Pass{Filter: d.filter}, d.visit)
}

// filter drops what the pass cannot need, and turns round (U > V) the edges
// that can only be links.
func (d *degreeSampler) filter(batch []Edge) []Edge {
	threshold, salt, degree, withHub := d.sample.threshold.Load(), d.sample.salt, d.sample.degree, d.withHub
	kept := 0
	for _, e := range batch {
		wanted := edgeHash(e, salt)*uint32(min(degree[e.U], degree[e.V])) < threshold
		apart := 1 ^ withHub.sharedBit(e.U)&withHub.sharedBit(e.V)
		turn := (e.U ^ e.V) & uint32(bit(wanted)-1)
		batch[kept] = Edge{U: e.U ^ turn, V: e.V ^ turn}
		kept += bit(wanted) | int(apart)
	}
	return batch[:kept]
}

func (d *degreeSampler) visit(batch []Edge) error {
	m, sets := &d.sample, unionfind.Sets(d.rep)
	hubLeader := sets.Find(d.hub)
	for _, e := range batch {
		wanted := e.U < e.V
		e = Edge{U: min(e.U, e.V), V: max(e.U, e.V)}
		if d.withHub.sharedBit(e.U)&d.withHub.sharedBit(e.V) == 0 {
			linked := sets[e.U] != sets[e.V] && sets.Union(e.U, e.V)
			if sets[e.V] == hubLeader && d.withHub.sharedBit(e.V) == 0 {
				d.withHub.addShared(e.V)
			}
			if sets[e.U] == hubLeader && d.withHub.sharedBit(e.U) == 0 {
				d.withHub.addShared(e.U)
			}
			if linked {
				m.addLink(e)
				continue
			}
		}
		if count := len(m.edges); m.size() < m.budget && m.threshold.Load() == d.firstThreshold {
			m.edges[:count+1][count] = e
			m.edges = m.edges[:count+bit(wanted)]
		} else if wanted && m.priority(e) < m.threshold.Load() {
			d.keepOrLose(e)
		}
	}
	return nil
}
