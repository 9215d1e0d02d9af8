package klev

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/prefetch"
	"github.com/sdfs-big/sdfs-big/core/internal/sift"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/spread"
)

// The paper's first pass finds only a spanning forest. This one keeps as much as
// it can, and often finishes the job. It takes one of four ways:
//
//   - Edges that fit are all kept.
//   - Where a few paths hold most of the edges, a trunk grows (trunk.go).
//   - Otherwise, or when the trunk stops growing, the workers pick a sample and
//     the ordered step a spanning forest (collector.go).
//   - A source that does not know its degrees is sampled by those seen so far.

// firstPass is the phase firstScan.
type firstPass struct {
	src    Source
	opt    Options
	crew   crew.Crew
	scan   *scanner
	sample *sample
	trunk  *trunk
	fits   bool

	room   []Edge
	degree []uint32
	weight []sift.Weight
	sets   sift.Sets
	sieve  sift.TwoBits // the trunk's roles, if there is a trunk
}

func (p *firstPass) run(ctx context.Context) error {
	fresh, err := p.scan.begin()
	if err != nil {
		return err
	}
	if fresh {
		p.sample.restart(p.room, saltOf(p.opt.Seed, 1))
	}
	// The ordered step is one thread, and should not be the first to touch its pages.
	if fresh && p.src.Degrees != nil {
		if err := touch(p.crew, bigmem.View[uint32](p.room[:p.sample.budget])); err != nil {
			return err
		}
	}
	switch {
	case p.fits:
		err = p.keepAll(ctx)
	case p.src.Degrees == nil:
		err = p.sampleByCounting(ctx, fresh)
	default:
		err = p.sampleByDegrees(ctx, fresh)
	}
	p.sample.close()
	return err
}

func (p *firstPass) keepAll(ctx context.Context) error {
	m := p.sample
	keep := func(batch []Edge) error {
		if len(batch) > m.room() {
			return errMoreThanDeclared
		}
		m.edges = append(m.edges, batch...)
		return nil
	}
	if !p.scan.onTasks() {
		return p.scan.run(ctx, Pass{}, keep)
	}
	return p.scan.spread(ctx, allKind, nil, func(*spread.Encoder) {}, func(in *spread.Decoder) error { return readEdges(in, keep) })
}

func (p *firstPass) sampleByCounting(ctx context.Context, fresh bool) error {
	if fresh {
		if err := resetSets(p.crew, p.sets); err != nil {
			return err
		}
	}
	p.sample.recount = func() (c census) {
		for _, w := range p.weight {
			c[w]++
		}
		return c
	}
	c := collector{sample: p.sample, sifter: sift.First{Sets: p.sets}}
	// There is a trunk only after a state of version 1.
	return p.scan.run(ctx, Pass{Filter: p.trunk.siftUnsorted}, func(batch []Edge) error {
		for edges := range slices.Chunk(batch, fetchBatch) {
			prefetch.Of(p.sets).AtEnds(edges)
			prefetch.Of(p.degree).AtEnds(edges)
			prefetch.Of(p.weight).AtEnds(edges)
			for _, e := range edges {
				p.count(e.U)
				p.count(e.V)
				c.decide(e)
			}
		}
		return nil
	})
}

func (p *firstPass) count(v uint32) {
	p.degree[v] += uint32(crew.Bit(p.degree[v] != math.MaxUint32))
	p.weight[v] = sift.WeightOf(p.degree[v])
}

func (p *firstPass) sampleByDegrees(ctx context.Context, fresh bool) error {
	degrees, err := p.weigh()
	if err != nil {
		return err
	}
	m, t := p.sample, p.trunk
	m.census = degrees.vertices
	if fresh && t.length == 0 && !p.scan.onTasks() {
		t.plan(p.opt.Root, degrees)
	}
	// The sampling may have to start from edges that the trunk had stored.
	startSampling := func(stored []Edge) error {
		if t.length == 0 {
			m.setThreshold(degrees.firstThreshold(m.budget))
		}
		if err := resetSets(p.crew, p.sets); err != nil {
			return err
		}
		return p.collector(degrees).takeUnsifted(stored)
	}
	if t.tip != none {
		err := p.scan.run(ctx, Pass{Filter: t.sift}, func(batch []Edge) error {
			rest, err := t.take(batch)
			if err != nil || t.tip != none {
				return err
			}
			stored := m.edges
			m.edges = stored[:0]
			if err := errors.Join(startSampling(stored), p.collector(degrees).takeUnsifted(rest)); err != nil {
				return err
			}
			return errPause
		})
		if !errors.Is(err, errPause) {
			return err
		}
	} else if fresh {
		if err := startSampling(nil); err != nil {
			return err
		}
	}
	c := p.collector(degrees)
	if p.scan.onTasks() && t.length == 0 {
		return p.scan.spread(ctx, firstKind, nil, c.freeze, c.merge)
	}
	filter := func(batch []Edge) []Edge { return c.sift(t.sift(batch)) }
	return p.scan.run(ctx, Pass{Filter: filter}, func(batch []Edge) error { return c.take(batch, p.scan.taken) })
}

// weigh reads the degrees and rounds them to weights.
func (p *firstPass) weigh() (*degreeCensus, error) {
	if err := p.src.Degrees(p.degree); err != nil {
		return nil, err
	}
	all := new(degreeCensus)
	var adding sync.Mutex
	return all, p.crew.Sweep(0, uint32(len(p.degree)), func(from, to uint32) {
		var own degreeCensus
		for v := from; v < to; v++ {
			w := sift.WeightOf(p.degree[v])
			p.weight[v] = w
			own.vertices[w]++
			own.ends[w] += uint64(p.degree[v])
		}
		adding.Lock()
		defer adding.Unlock()
		all.add(&own)
	})
}

func (p *firstPass) collector(degrees *degreeCensus) *collector {
	c := &collector{
		crew: p.crew, sample: p.sample, filters: &p.scan.filters,
		sifter: sift.First{
			Weight: p.weight, Sets: p.sets, Dirty: p.sample.dirty,
			Floor: [4]sift.Weight{0, 1, degrees.percentile(3), degrees.percentile(25)},
		},
	}
	if p.trunk.length == 0 {
		c.sieve = p.sieve
	}
	return c
}
