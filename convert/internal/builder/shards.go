package builder

import (
	"bufio"
	"context"
	"math"

	"github.com/sdfs-big/sdfs-big/convert/internal/extsort"
	"github.com/sdfs-big/sdfs-big/convert/internal/numbering"
	"github.com/sdfs-big/sdfs-big/convert/internal/ram"
)

// In a conversion in shards, each shard has a Builder of its own, and the leader's
// adopts their ids. If they all stay direct, their runs can be merged as they are.
// Otherwise each shard is renumbered, with the numbers that the leader gives it.

// Export writes the runs to w, after a Flush. More than most are merged into one,
// if they are sorted.
func (b *Builder) Export(ctx context.Context, w *bufio.Writer, most int) ([]extsort.Exported, error) {
	if b.tally.Coded && b.numbers == nil {
		most = math.MaxInt
	}
	return b.sorter.Export(ctx, w, most)
}

// Free gives back the memory of the ids. The Builder cannot be used afterwards.
func (b *Builder) Free() {
	b.budget.Return(b.reserved)
	b.forgetEnrolled()
	ram.Free(b.budget, b.numbers)
	b.bitmap.Free()
	b.table.Free()
}

// Count adds the counts of a shard, and stops being direct if that one did.
func (b *Builder) Count(shard Tally) error {
	if err := b.countEdges(shard.Edges, shard.Mirrored); err != nil {
		return err
	}
	b.tally.Loops += shard.Loops
	b.tally.Declared += shard.Declared
	if shard.Coded || shard.Edges+shard.Declared > 0 && !b.staysDirect(shard.space(), shard.space(), 0) {
		return b.startCoding()
	}
	return nil
}

// Adopt takes in the ids that a shard saved, after all shards have been counted and
// a Flush. Unless the Builder is direct, use is given its own code for each of the
// shard's.
func (b *Builder) Adopt(shard Tally, vertices uint64, ids *bufio.Reader, use func(codes []uint32) error) error {
	if !b.tally.Coded {
		if err := b.bitmap.Load(ids); err != nil {
			return err
		}
		return b.checkSize()
	}
	codes, err := ram.Make[uint32](b.budget, int(vertices))
	if err != nil {
		return err
	}
	defer ram.Free(b.budget, codes)
	bitmap := numbering.NewBitmap(b.budget)
	defer bitmap.Free()
	if err = bitmap.Load(ids); err == nil && shard.Coded {
		err = b.table.Adopt(ids, codes)
	} else if err == nil && bitmap.Count() > 0 {
		err = b.enter(b.table.Space(shard.space()), bitmap.Count(), bitmap.All(), codes)
	}
	if err == nil {
		err = b.checkSize()
	}
	if err != nil {
		return err
	}
	return use(codes)
}

// ToNumbers replaces codes with vertex numbers, after Number.
func (b *Builder) ToNumbers(codes []uint32) {
	for i, code := range codes {
		codes[i] = b.numbers[code]
	}
}

// LoadBitmap prepares a new Builder for imported runs of integer ids. It reads
// the first part of what SaveIDs wrote.
func (b *Builder) LoadBitmap(ids *bufio.Reader) error {
	if err := b.bitmap.Load(ids); err != nil {
		return err
	}
	return b.bitmap.Seal()
}

// Codes makes a new Builder one for imported runs of a shard with so many codes.
// The caller fills in the vertex number of each, for Renumber.
func (b *Builder) Codes(count uint64) (numbers []uint32, err error) {
	b.tally.Coded = true
	b.numbers, err = ram.Make[uint32](b.budget, int(count))
	return b.numbers, err
}

// StandIn makes a new Builder write the edges of a whole graph that the leader has
// counted, and reserves the memory for that.
func (b *Builder) StandIn(whole Tally, vertices uint64) error {
	b.tally, b.expected = whole, vertices
	return b.budget.Raise(&b.reserved, b.config.degreeBytes(vertices))
}
