package klev

import (
	"slices"
	"sync"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/sift"
)

// In a sampled first pass the workers do nearly everything. What is left for the
// ordered step is to copy the wanted edges, to join sets by the flagged ones, and
// now and then to tell the workers who is in the giant set, for their sieve. The
// sieve only saves time, so it does not matter when that happens.

// collector is the ordered step of a sampled first pass, on the leader or a task.
type collector struct {
	crew    crew.Crew
	sample  *sample
	sifter  sift.First
	filters *sync.RWMutex

	sieve     sift.TwoBits // room for it, or nil
	nextProbe uint64       // the position at which to look for a giant set again
	outside   int          // how many probes missed the giant set when the sieve was made
}

// sift runs in the workers.
func (c *collector) sift(batch []Edge) []Edge { return c.sifter.Sift(batch, c.sample.rule.Load()) }

// take takes the sifted batch that starts at a position.
func (c *collector) take(batch []Edge, position uint64) error {
	c.sample.take(batch, c.sifter.Sets, c.decide)
	if c.sieve == nil || position < c.nextProbe || len(batch) == 0 {
		return nil
	}
	c.nextProbe = position + uint64(len(c.sifter.Sets)/2)
	return c.renewSieve(sift.Plain(batch[len(batch)-1]).U)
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

// probes is how many vertices are asked for their set.
const probes = 256

// renewSieve makes the sieve anew if that halves the vertices that it must let
// through. Only those from row on have edges still to come.
func (c *collector) renewSieve(row uint32) error {
	sets, weight, n := c.sifter.Sets, c.sifter.Weight, uint32(len(c.sifter.Sets))
	var buffer [probes]uint32
	leaders := buffer[:0]
	for v := uint64(row); v < uint64(n); v += uint64(n-row)/probes + 1 {
		if weight[v] > 0 {
			leaders = append(leaders, sets.Find(uint32(v)))
		}
	}
	if len(leaders) == 0 {
		return nil
	}
	slices.Sort(leaders)
	giant, outside := leaders[len(leaders)/2], 0
	for _, leader := range leaders {
		outside += crew.Bit(leader != giant)
	}
	if c.sifter.Class == nil {
		c.outside = len(leaders)
	}
	if 2*outside >= c.outside {
		return nil
	}
	c.filters.Lock()
	defer c.filters.Unlock()
	c.sifter.Class, c.outside = c.sieve, outside
	floor := c.sifter.Floor
	return c.crew.Sweep(row, n, func(from, to uint32) {
		for v := from; v < to; v++ {
			class := 1 + crew.Bit(weight[v] >= floor[2]) + crew.Bit(weight[v] >= floor[3])
			c.sieve.Set(v, uint32(class*crew.Bit(sets.Find(v) == giant)))
		}
	})
}
