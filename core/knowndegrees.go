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
	classifiedAt   uint64 // the position in the pass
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
// that can only be links.
func (d *degreeSampler) filter(batch []Edge) []Edge {
	d.filtering.RLock()
	defer d.filtering.RUnlock()
	threshold, kept := d.sample.threshold.Load(), 0
	for i := 0; i < len(batch); {
		u := batch[i].U
		key, degree := rowKey(u, d.sample.salt), uint32(d.sample.degree[u])
		if d.class.of(u) == 0 {
			end := i + markRow(batch[i:], key, degree, threshold, d.sample.degree)
			if kept != i {
				copy(batch[kept:], batch[i:end])
			}
			kept, i = kept+end-i, end
			continue
		}
		floors := [4]uint32{0, 1, min(degree, d.floor[2]), min(degree, d.floor[3])}
		read, count := siftRow(batch[kept:], batch[i:], key, threshold, &floors, d.class)
		if count > 0 {
			markRow(batch[kept:kept+count], key, degree, threshold, d.sample.degree)
		}
		kept, i = kept+count, i+read
	}
	return batch[:kept]
}

// siftRow copies, of the leading edges that share their U, those that the class
// of V cannot rule out. That spares reading V's degree, a cache miss.
func siftRow(kept, edges []Edge, key, threshold uint32, floors *[4]uint32, class twoBits) (read, count int) {
	u := edges[0].U
	for i, e := range edges {
		if e.U != u {
			return i, count
		}
		kept[count] = e
		count += bit(edgeHash(key, e.V)*floors[class.of(e.V)] <= threshold)
	}
	return len(edges), count
}

// markRow turns round, of the leading edges that share their U, those that are
// over the threshold.
func markRow(edges []Edge, key, degree, threshold uint32, degrees []uint16) (read int) {
	u := edges[0].U
	for i, e := range edges {
		if e.U != u {
			return i
		}
		hash := edgeHash(key, e.V)
		turn := (u ^ e.V) & -uint32(bit(hash*degree >= threshold))
		// If U's degree lets the edge in, reading it again is cheaper than V's.
		turn &= -uint32(bit(hash*uint32(degrees[u^turn]) >= threshold))
		edges[i] = Edge{U: u ^ turn, V: e.V ^ turn}
	}
	return len(edges)
}

func (d *degreeSampler) visit(batch []Edge) error {
	if d.position >= max(uint64(d.n), 2*d.classifiedAt) {
		d.classify()
	}
	m, sets := &d.sample, unionfind.Sets(d.rep)
	if m.size()+len(batch) > m.budget || m.threshold.Load() != d.firstThreshold {
		for _, e := range batch {
			if sorted := (Edge{U: min(e.U, e.V), V: max(e.U, e.V)}); sets.Union(e.U, e.V) {
				m.addLink(sorted)
			} else if e == sorted {
				d.keepOrLose(e)
			}
		}
		return nil
	}
	// There is room, and the filter's verdicts stand.
	for len(batch) > 0 {
		read, count := keepUntilLink(m.edges[len(m.edges):cap(m.edges)], batch, d.class, sets)
		m.edges, batch = m.edges[:len(m.edges)+count], batch[read:]
		if len(batch) == 0 {
			break
		}
		if e := batch[0]; sets.Union(e.U, e.V) {
			m.addLink(Edge{U: min(e.U, e.V), V: max(e.U, e.V)})
		} else if e.U < e.V {
			m.edges = append(m.edges, e)
		}
		batch = batch[1:]
	}
	return nil
}

// keepUntilLink copies the wanted edges up to the first that may join two sets.
func keepUntilLink(kept, edges []Edge, class twoBits, sets []uint32) (read, count int) {
	for i, e := range edges {
		if (class.of(e.V) == 0 || class.of(e.U) == 0) && sets[e.U] != sets[e.V] {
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
	d.classifiedAt = d.position
	sets := unionfind.Sets(d.rep)
	hub := sets.Find(d.hub)
	for v, degree := range d.sample.degree {
		class := 1 + bit(uint32(degree) >= d.floor[2]) + bit(uint32(degree) >= d.floor[3])
		d.class.set(uint32(v), uint32(class*bit(sets[sets[v]] == hub)))
	}
}
