package core

import (
	"context"
	"errors"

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
