package builder

import (
	"hash/maphash"
	"maps"
	"math/bits"

	"github.com/sdfs-big/sdfs-big/convert/internal/numbering"
	"github.com/sdfs-big/sdfs-big/convert/internal/record"
)

const (
	// censusIDs is the most ids that a Census keeps. Half as many give estimates
	// within about 1%, and censusMargin is five times that.
	censusIDs, censusMargin = 1 << 14, 1.05
	// labelWeight is about the bytes that a label takes besides its text.
	labelWeight = 32
)

// Census takes the records that a Builder has no memory for, and finds how much it
// would need. It samples the distinct ids by their hash, each with a chance in
// proportion to its size, so that a few long labels are not missed.
type Census struct {
	config Config
	seed   maphash.Seed
	// weights has the size of each id in the sample. One of the size sureAt is certain
	// to be in it.
	weights map[uint64]float64
	sureAt  float64

	// ranges has the last range that was declared in each space, and declared the ids
	// of all ranges, which are not sampled.
	ranges             map[string][2]uint64
	declared, enrolled uint64
	// known is how many vertices the Builder was sure of.
	records, known uint64
	// bound is above all ids so far as they could be in a bitmap, and isCoded says that
	// others followed.
	bound   uint64
	isCoded bool
	// integers is how many ids there were before the first label.
	integers  float64
	hasLabels bool
}

// NewCensus starts with the ids of b, which may be nil or have failed for lack of memory.
func NewCensus(config Config, b *Builder) *Census {
	c := &Census{config: config, seed: maphash.MakeSeed(), weights: map[uint64]float64{}, sureAt: 1, ranges: map[string][2]uint64{}}
	if b == nil {
		return c
	}
	space := b.tally.space()
	for id := range b.bitmap.All() {
		c.addIntegers(space, 0, record.Pair{A: id})
	}
	b.table.Each(func(space string, id uint64) { c.addIntegers(space, 0, record.Pair{A: id}) }, c.addLabel)
	if !b.tally.Coded || b.isRecoding {
		for _, key := range b.pending {
			u, v := b.layout.ends(key)
			c.addIntegers(space, 0, record.Pair{A: uint64(u)}, record.Pair{A: uint64(v)})
		}
	}
	c.records, c.known, c.enrolled = b.tally.Edges+b.tally.Declared, b.Vertices(), uint64(len(b.enrolled))
	return c
}

// Add is that of record.Sink.
func (c *Census) Add(batch *record.Batch) {
	c.records, c.enrolled = c.records+batch.Len(), max(c.enrolled, uint64(batch.Enrol.Total))
	if batch.ByNumber {
		return
	}
	for side, space := range batch.Spaces {
		c.addIntegers(space, side, batch.Pairs...)
	}
	for from, to := range batch.Labels {
		c.addLabel(batch.Spaces[0], from)
		c.addLabel(batch.Spaces[1], to)
	}
}

// DeclareRange is that of record.Sink.
func (c *Census) DeclareRange(space string, first, count uint64) {
	if c.ranges[space] != [2]uint64{first, count} {
		c.ranges[space], c.declared, c.records = [2]uint64{first, count}, c.declared+count, c.records+count
		c.raiseBound(first + count - 1)
	}
}

func (c *Census) raiseBound(highest uint64) {
	if c.isCoded = c.isCoded || len(c.ranges) > 1 || highest >= c.config.layout().maxVertices(); !c.isCoded {
		c.bound = max(c.bound, highest+1)
	}
}

// addIntegers adds one side of some pairs.
func (c *Census) addIntegers(space string, side int, pairs ...record.Pair) {
	if len(pairs) == 0 {
		return
	}
	declared, salt := c.ranges[space], maphash.String(c.seed, space)
	c.ranges[space] = declared
	for _, p := range pairs {
		id := [2]uint64{p.A, p.B}[side]
		if c.raiseBound(id); id-declared[0] >= declared[1] {
			c.offer(maphash.Comparable(c.seed, id)^salt, bits.Len64(id)/3+1)
		}
	}
}

func (c *Census) addLabel(space string, label []byte) {
	if !c.hasLabels {
		c.integers, _ = c.estimate()
		c.hasLabels, c.isCoded = true, true
	}
	c.offer(maphash.Bytes(c.seed, label)^maphash.String(c.seed, space), len(label))
}

func (c *Census) offer(hash uint64, length int) {
	isIn := func(hash uint64, weight float64) bool { return float64(hash>>11)*c.sureAt < weight*(1<<53) }
	weight := float64(labelWeight + length)
	if !isIn(hash, weight) {
		return
	}
	for c.weights[hash] = weight; len(c.weights) > censusIDs; {
		c.sureAt *= 2
		maps.DeleteFunc(c.weights, func(hash uint64, weight float64) bool { return !isIn(hash, weight) })
	}
}

// estimate returns the number of distinct ids outside the ranges, and their text.
func (c *Census) estimate() (count, textBytes float64) {
	for _, weight := range c.weights {
		standsFor := max(1, c.sureAt/weight)
		count, textBytes = count+standsFor, textBytes+standsFor*(weight-labelWeight)
	}
	return count, textBytes
}

// Vertices returns the number of distinct ids, exactly if they are few or declared.
func (c *Census) Vertices() uint64 {
	count, _ := c.estimate()
	return max(c.known, c.declared+uint64(count))
}

// IsDeclared reports whether a header has accounted for all the ids.
func (c *Census) IsDeclared() bool { return c.declared > 0 && c.declared == c.Vertices() }

// Bytes bounds the memory of the ids at any step, if the input is growth times what
// was seen. isPipe says that the Builder will not know its size.
func (c *Census) Bytes(growth float64, isPipe bool) (bytes uint64) {
	_, textBytes := c.estimate()
	most := c.declared + uint64(censusMargin*growth*float64(c.Vertices()-c.declared))
	bytes = c.config.degreeBytes(most)
	bitmap := numbering.BitmapBytes(c.bound) * 9 / 8
	// A Builder judges a bitmap by a guess at the edges, which may be far too low.
	sure := uint64(growth * float64(c.records) / 8)
	if isPipe {
		sure = min(sure, unknownGrowth*min(most/256, 1<<21))
	}
	if !c.isCoded && c.enrolled == 0 && numbering.BitmapBytes(c.bound) <= fairBytes(float64(sure+c.declared)) {
		return max(bytes+2*bitmap, 3*bitmap)
	}
	table := numbering.TableBytes(most)
	if c.hasLabels {
		const digits = 10
		table = numbering.LabelBytes(most, uint64(censusMargin*growth*textBytes)+digits*c.declared) + numbering.TableBytes(uint64(c.integers)+c.declared)
	}
	bytes += table + 4*c.enrolled
	return bytes + min(bitmap, bytes, fairBytes(unknownGrowth*growth*float64(c.records)))
}
