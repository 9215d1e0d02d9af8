package klev

import (
	"slices"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/sift"
	"github.com/sdfs-big/sdfs-big/internal/driver"
	"github.com/sdfs-big/sdfs-big/internal/wire"
)

// In a sampled first pass the workers do nearly everything. What is left for the
// ordered step is to copy the wanted edges, to join sets by the flagged ones, and
// now and then to tell the workers who is in the giant set. That only saves time,
// so it does not matter when it happens.

// collector is the ordered step of a sampled first pass, on the leader or a task.
type collector struct {
	crew   crew.Crew
	sample *sample
	sifter sift.First
	driver *driver.Driver

	giant     sift.TwoBits // room for the workers' Giant, or nil
	nextProbe uint64       // the position at which to look for a giant set again
}

// rule is the pass, for a graph without a trunk.
func (c *collector) rule() driver.Rule {
	return driver.Rule{
		Sift: c.sift, Take: c.take, Kind: firstKind, Freeze: c.freeze,
		Merge: func(in *wire.Decoder) error {
			c.sample.merge(in, c.sifter.Sets, c.decide)
			return nil
		},
	}
}

// sift runs in the workers.
func (c *collector) sift(batch []Edge) []Edge { return c.sifter.Sift(batch, c.sample.sampler.Load()) }

func (c *collector) take(batch []Edge) error {
	c.sample.take(batch, c.sifter.Sets, c.decide)
	if c.giant == nil || c.driver.Position < c.nextProbe || len(batch) == 0 {
		return nil
	}
	c.nextProbe = c.driver.Position + 2*uint64(len(c.sifter.Sets))
	return c.renewGiant(batch)
}

func (c *collector) decide(e Edge) {
	if c.sifter.Sets.Union(e.U, e.V) {
		c.sample.addLink(e)
	} else {
		c.sample.offer(e)
	}
}

// takeUnsifted sifts edges and takes them. They may lie where the sample grows,
// since it never overtakes them.
func (c *collector) takeUnsifted(edges []Edge) error {
	for wave := range slices.Chunk(edges, c.crew.Threads()*crew.Grain) {
		sifted, err := crew.Keep(c.crew, wave, func(piece []Edge) int { return len(c.sift(piece)) })
		if err != nil {
			return err
		}
		c.sample.take(sifted, c.sifter.Sets, c.decide)
	}
	return nil
}

// probes is how many edges are asked for their set.
const probes = 64

// renewGiant marks the giant set anew, if much of a sifted batch lies in one set and is
// not marked yet.
func (c *collector) renewGiant(batch []Edge) error {
	sets, weight := c.sifter.Sets, c.sifter.Weight
	var reps [probes]uint32
	for i := range reps {
		reps[i] = sets.Find(batch[i*len(batch)/probes].V)
	}
	slices.Sort(reps[:])
	most := reps[probes/2]
	// Those from row on are the only vertices with edges still to come.
	row, n, unknown := sift.Plain(batch[len(batch)-1]).U, uint32(len(sets)), 0
	for i := range probes {
		// An end that is nearby costs no cache miss, so marking it would not pay.
		v := sift.Plain(batch[i*len(batch)/probes]).V
		unknown += crew.Bit(v > row && v-row > uint32(crew.Grain/4) && sets.Find(v) == most && (c.sifter.Giant == nil || c.giant.Of(v) == 0))
	}
	if unknown < probes/8 {
		return nil
	}
	c.driver.Workers().Lock()
	defer c.driver.Workers().Unlock()
	c.sifter.Giant = c.giant
	return c.crew.Sweep(row, n, func(from, to uint32) {
		for v := from; v < to; v++ {
			c.giant.Set(v, c.sifter.ClassOf(weight[v])*uint32(crew.Bit(sets.Find(v) == most)))
		}
	})
}
