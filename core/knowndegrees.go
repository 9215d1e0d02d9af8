package core

import (
	"context"
	"math"

	"github.com/sdfs-big/sdfs-big/core/internal/unionfind"
)

// degreeSampler is pass 1 on a source that knows its degrees. Priorities are
// then fixed, so the decode workers can reject an edge that is over the
// threshold and joins nothing new. The threshold only drops and the hub's
// component only grows, so a worker that runs ahead rejects no edge that the
// pass itself would keep: the result does not depend on timing.
type degreeSampler struct {
	*search
	hub uint32 // a vertex of the greatest degree
	// class is 0 until a vertex is known to be connected to the hub, and then
	// such that its degree is at least floor[class].
	class          twoBits
	floor          [4]uint32
	firstThreshold uint32
}

func (s *search) sampleByKnownDegrees(ctx context.Context, src BlockSource) error {
	// order is free until the regrow, which compares these with what was kept.
	if err := src.Degrees(s.order); err != nil {
		return err
	}
	d := degreeSampler{search: s, class: s.roles}
	var greatest uint32
	for v, degree := range s.order {
		s.sample.degree[v] = uint16(min(degree, math.MaxUint16))
		if degree > greatest {
			d.hub, greatest = uint32(v), degree
		}
	}
	ends := countEndsByDegree(s.sample.degree)
	d.floor = [4]uint32{0, 1, ends.percentile(3), ends.percentile(25)}
	d.firstThreshold = ends.threshold(src.Edges(), s.sample.budget)
	s.sample.threshold.Store(min(s.sample.threshold.Load(), d.firstThreshold))
	return s.scan(ctx, Pass{Filter: d.filter}, d.visit)
}

// filter drops what the pass cannot need, and turns round (U > V) the edges
// that can only be links. Classes settle most edges without reading a degree,
// which would miss the cache.
func (d *degreeSampler) filter(batch []Edge) []Edge {
	threshold, salt := d.sample.threshold.Load(), d.sample.salt
	class, floor, degree := d.class, d.floor, d.sample.degree
	kept := 0
	for _, e := range batch {
		batch[kept] = e
		kept += bit(edgeHash(e, salt)*floor[min(class.of(e.U), class.of(e.V))] <= threshold)
	}
	batch = batch[:kept]
	for i, e := range batch {
		wanted := edgeHash(e, salt)*uint32(min(degree[e.U], degree[e.V])) < threshold
		turn := (e.U ^ e.V) & uint32(bit(wanted)-1)
		batch[i] = Edge{U: e.U ^ turn, V: e.V ^ turn}
	}
	return batch
}

func (d *degreeSampler) visit(batch []Edge) error {
	m := &d.sample
	if m.size()+len(batch) > m.budget || m.threshold.Load() != d.firstThreshold {
		for _, e := range batch {
			if sorted := (Edge{U: min(e.U, e.V), V: max(e.U, e.V)}); d.joins(sorted) {
				m.addLink(sorted)
			} else if e == sorted {
				d.keepOrLose(e)
			}
		}
		return nil
	}
	// There is room, and the filter's verdicts stand.
	class, sets := d.class, d.rep
	edges, count := m.edges[:cap(m.edges)], len(m.edges)
	for _, e := range batch {
		edges[count] = e
		if class.of(e.V) != 0 && class.of(e.U) != 0 || sets[e.U] == sets[e.V] && class.of(e.U) == 0 && sets[e.U] != sets[d.hub] || !d.joins(e) {
			count += bit(e.U < e.V)
			continue
		}
		edges[count] = Edge{U: max(e.U, e.V), V: min(e.U, e.V)}
		count++
		m.links++
	}
	m.edges = edges[:count]
	return nil
}

// joins puts the ends of e in one set, and reports whether they were apart.
func (d *degreeSampler) joins(e Edge) bool {
	if d.class.of(e.U) != 0 && d.class.of(e.V) != 0 {
		return false
	}
	sets := unionfind.Sets(d.rep)
	apart := sets.Union(e.U, e.V)
	if sets.Find(e.U) == sets.Find(d.hub) {
		d.classify(e.U)
		d.classify(e.V)
	}
	return apart
}

func (d *degreeSampler) classify(v uint32) {
	if d.class.of(v) == 0 {
		degree := uint32(d.sample.degree[v])
		d.class.setShared(v, uint32(1+bit(degree >= d.floor[2])+bit(degree >= d.floor[3])))
	}
}
