package klev

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/prefetch"
	"github.com/sdfs-big/sdfs-big/core/internal/sift"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/driver"
	"github.com/sdfs-big/sdfs-big/internal/wire"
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
	driver  *driver.Driver
	degrees func([]uint32) error // may be nil
	opt     Options
	crew    crew.Crew
	sample  *sample
	trunk   *trunk
	fits    bool

	room   []Edge
	degree []uint32
	weight []sift.Weight
	sets   sift.Sets
	giant  sift.TwoBits // the memory of the trunk's roles, if there is no trunk
}

func (p *firstPass) run(ctx context.Context) error {
	fresh := p.driver.Position == 0
	if fresh {
		p.sample.restart(p.room, saltOf(p.opt.Seed, 1))
	}
	// The ordered step is one thread, and should not be the first to touch its pages.
	if fresh && p.degrees != nil {
		if err := touch(p.crew, bigmem.View[uint32](p.room[:p.sample.budget])); err != nil {
			return err
		}
	}
	var err error
	switch {
	case p.fits:
		err = p.driver.Run(ctx, p.keepAll())
	case p.degrees == nil:
		err = p.sampleByCounting(ctx, fresh)
	default:
		err = p.sampleByDegrees(ctx, fresh)
	}
	p.sample.close()
	return err
}

func (p *firstPass) keepAll() driver.Rule {
	m := p.sample
	keep := func(batch []Edge) error {
		if len(batch) > m.room() {
			return errors.New("the source has more edges than it declared")
		}
		m.edges = append(m.edges, batch...)
		return nil
	}
	return driver.Rule{Take: keep, Kind: allKind, Merge: func(in *wire.Decoder) error { return wire.ReadList(in, keep) }}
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
	// There is a trunk only after a state of version 1, and any batch may touch it.
	p.trunk.highest = uint32(len(p.degree) - 1)
	return p.driver.Run(ctx, driver.Rule{Sift: p.trunk.sift, Take: func(batch []Edge) error {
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
	}})
}

func (p *firstPass) count(v uint32) {
	p.degree[v] += uint32(crew.Bit(p.degree[v] != math.MaxUint32))
	p.weight[v] = sift.WeightOf(p.degree[v])
}

func (p *firstPass) sampleByDegrees(ctx context.Context, fresh bool) error {
	if err := p.degrees(p.degree); err != nil {
		return err
	}
	degrees := weigh(p.degree, p.weight)
	m, t := p.sample, p.trunk
	c := &collector{crew: p.crew, sample: m, driver: p.driver, sifter: sift.First{
		Weight: p.weight, Sets: p.sets, Dirty: m.dirty, Floor: [4]sift.Weight{0, 1, degrees.percentile(3), degrees.percentile(25)},
	}}
	m.census = degrees.vertices
	if fresh && t.length == 0 && !p.driver.OnTasks() {
		t.plan(p.opt.Root, degrees)
	}
	// The sampling may have to start from edges that the trunk had stored.
	startSampling := func(stored, rest []Edge) error {
		if m.edges = stored[:0]; t.length == 0 {
			m.setThreshold(degrees.firstThreshold(m.budget))
		}
		return errors.Join(resetSets(p.crew, p.sets), c.takeUnsifted(stored), c.takeUnsifted(rest))
	}
	if t.tip != none {
		err := p.driver.Run(ctx, driver.Rule{Sift: t.sift, Take: func(batch []Edge) error {
			rest, err := t.take(batch)
			if err != nil || t.tip != none {
				return err
			}
			return cmp.Or(startSampling(m.edges, rest), driver.Pause)
		}})
		if !errors.Is(err, driver.Pause) {
			return err
		}
	} else if fresh {
		if err := startSampling(m.edges, nil); err != nil {
			return err
		}
	}
	if t.length > 0 {
		return p.driver.Run(ctx, driver.Rule{Sift: func(batch []Edge) []Edge { return c.sift(t.sift(batch)) }, Take: c.take})
	}
	c.giant = p.giant
	return p.driver.Run(ctx, c.rule())
}
