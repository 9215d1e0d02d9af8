package klev

import (
	"context"
	"slices"

	"github.com/sdfs-big/sdfs-big/core/internal/unionfind"

	"github.com/sdfs-big/sdfs-big/core/internal/sift"
)

// degreeSampler is pass 1 on a source that knows its degrees. Priorities are
// then fixed, so the decode workers can reject an edge that is over the
// threshold and joins nothing new. The threshold only drops and the hub's
// component only grows, so a worker that runs ahead rejects no edge that the
// pass itself would keep: the result does not depend on timing.
type degreeSampler struct {
	*collector
	hub uint32 // a vertex of the greatest degree
	// class is 0 until a vertex is known to be connected to the hub, and then
	// such that its degree is at least floor[class].
	class          sift.TwoBits
	floor          [4]uint32
	firstThreshold uint32
	classifiedAt   uint64 // the position in the pass
}

// sampleByKnownDegrees samples the edges that were stored, then the rest of the pass.
func (s *collector) sampleByKnownDegrees(ctx context.Context, m uint64, ends endsByDegree, stored []Edge) error {
	d := degreeSampler{
		collector: s, class: s.roles, hub: uint32(slices.Index(s.order, slices.Max(s.order))),
		floor:          [4]uint32{0, 1, ends.percentile(3), ends.percentile(25)},
		firstThreshold: ends.threshold(m, s.sample.budget),
	}
	s.sample.threshold.Store(min(s.sample.threshold.Load(), d.firstThreshold))
	d.visitEach(stored)
	return s.scanner.scan(ctx, Pass{Filter: d.filter}, d.visit)
}

func (d *degreeSampler) visit(batch []Edge) error {
	// Classes spare cache misses, of which a graph with local structure has few.
	local := len(batch) > 0 && !scattered(batch)
	if !local && d.scanner.position >= max(uint64(d.n), 2*d.classifiedAt) {
		d.classify()
	}
	m, sets := d.sample, unionfind.Sets(d.rep)
	if m.size()+len(batch) > m.budget || m.threshold.Load() != d.firstThreshold {
		d.visitEach(batch)
		return nil
	}
	// There is room, and the filter's verdicts stand.
	for len(batch) > 0 {
		read, count := keepUntilLink(m.edges[len(m.edges):cap(m.edges)], batch, sets, d.class, local)
		m.edges, batch = m.edges[:len(m.edges)+count], batch[read:]
		if len(batch) == 0 {
			break
		}
		if e := batch[0]; sets.Union(e.U, e.V) {
			m.addLink(lowerFirst(e))
		} else if e.U < e.V {
			m.edges = append(m.edges, e)
		}
		batch = batch[1:]
	}
	return nil
}

func (d *degreeSampler) visitEach(edges []Edge) {
	for _, e := range edges {
		if sorted := lowerFirst(e); unionfind.Sets(d.rep).Union(e.U, e.V) {
			d.sample.addLink(sorted)
		} else if e == sorted {
			d.arena.keepOrLose(e)
		}
	}
}

// keepUntilLink copies the wanted edges up to the first that may join two sets.
func keepUntilLink(kept, edges []Edge, sets []uint32, class sift.TwoBits, local bool) (read, count int) {
	for i, e := range edges {
		if (local || class.Of(e.V) == 0 || class.Of(e.U) == 0) && sets[e.U] != sets[e.V] {
			return i, count
		}
		kept[count] = e
		count += bit(e.U < e.V)
	}
	return len(edges), count
}

// classify tells the workers who is connected to the hub by now.
func (d *degreeSampler) classify() {
	d.filtering.Lock()
	defer d.filtering.Unlock()
	d.classifiedAt = d.scanner.position
	sets := unionfind.Sets(d.rep)
	hub := sets.Find(d.hub)
	for v, degree := range d.sample.degree {
		class := 1 + bit(uint32(degree) >= d.floor[2]) + bit(uint32(degree) >= d.floor[3])
		d.class.Set(uint32(v), uint32(class*bit(sets[sets[v]] == hub)))
	}
}

func (d *degreeSampler) filter(batch []Edge) []Edge {
	d.filtering.RLock()
	defer d.filtering.RUnlock()
	m := d.sample
	return sift.Degrees{Degree: m.degree, Class: d.class, Floor: d.floor, Salt: m.salt, Threshold: m.threshold.Load()}.Sift(batch)
}
