package builder

import (
	"context"
	"iter"
	"slices"

	"github.com/sdfs-big/sdfs-big/convert/internal/numbering"
	"github.com/sdfs-big/sdfs-big/convert/internal/ram"
	"github.com/sdfs-big/sdfs-big/convert/internal/record"
)

// group is scratch for looking up both ends of a few edges.
type group struct {
	ids   [2][numbering.Group]uint64
	codes [2][numbering.Group]uint32
}

// startCoding ends the direct stage. The ids of finished runs enter the table
// first and in order, so the code of each is its rank in the bitmap.
func (b *Builder) startCoding() error {
	if b.tally.Coded {
		return nil
	}
	b.tally.Coded, b.bound = true, 0
	if b.bitmap.Count() == 0 && len(b.pending) == 0 {
		return nil
	}
	g, space := &b.group, b.table.Space(b.tally.space())
	b.isRecoding = true
	if err := b.enter(space, b.bitmap.Count(), b.bitmap.All(), nil); err != nil {
		return err
	}
	for keys := range slices.Chunk(b.pending, numbering.Group) {
		for i, key := range keys {
			from, to := b.layout.listed(key)
			g.ids[0][i], g.ids[1][i] = uint64(from), uint64(to)
		}
		for side := range g.ids {
			if err := space.CodeIntegers(g.ids[side][:len(keys)], g.codes[side][:]); err != nil {
				return err
			}
		}
		b.pack(keys, g.codes[0][:], g.codes[1][:], b.layout.originBit(), 0)
	}
	b.isRecoding = false
	return nil
}

// enter adds count ids to a space, and stores their codes unless those are nil.
func (b *Builder) enter(space *numbering.Space, count uint64, all iter.Seq[uint64], stored []uint32) error {
	if err := space.Reserve(max(0, int(count)-space.Count())); err != nil {
		return err
	}
	ids, codes := b.group.ids[0][:0], b.group.codes[0][:]
	for id := range all {
		if ids = append(ids, id); len(ids) == numbering.Group {
			if err := space.CodeIntegers(ids, codes); err != nil {
				return err
			}
			ids, stored = ids[:0], stored[copy(stored, codes):]
		}
	}
	err := space.CodeIntegers(ids, codes)
	copy(stored, codes)
	return err
}

func (b *Builder) declareCoded(name string, first, count uint64) error {
	if err := b.startCoding(); err != nil {
		return err
	}
	space := b.table.Space(name)
	b.expected = max(b.expected, b.table.Count()-uint64(space.Count())+count)
	if err := b.checkSize(); err != nil {
		return err
	}
	err := b.enter(space, count, func(yield func(uint64) bool) {
		for i := uint64(0); i < count && yield(first+i); {
			i++
		}
	}, nil)
	if err != nil {
		return err
	}
	return b.checkSize()
}

// eachGroup calls use for each group of these pairs of a batch and of its labels, with
// the codes of so many sides of them.
func (b *Builder) eachGroup(batch *record.Batch, pairs []record.Pair, sides int, use func(from, to []uint32) error) error {
	if err := b.startCoding(); err != nil {
		return err
	}
	g := &b.group
	spaces := [2]*numbering.Space{b.table.Space(batch.Spaces[0]), b.table.Space(batch.Spaces[1])}
	for part := range slices.Chunk(pairs, numbering.Group) {
		for i, p := range part {
			g.ids[0][i], g.ids[1][i] = p.A, p.B
		}
		for side := range sides {
			if !batch.ByNumber {
				if err := spaces[side].CodeIntegers(g.ids[side][:len(part)], g.codes[side][:]); err != nil {
					return err
				}
				continue
			}
			for i, number := range g.ids[side][:len(part)] {
				g.codes[side][i] = b.enrolled[number]
			}
		}
		if err := use(g.codes[0][:len(part)], g.codes[1][:len(part)]); err != nil {
			return err
		}
	}
	if err := b.eachGroupOfLabels(batch, spaces[:sides], use); err != nil {
		return err
	}
	return b.checkSize()
}

// enrol looks up the vertices of a graph file, which has numbered them already. Its
// edges then take their codes from an array.
func (b *Builder) enrol(batch *record.Batch) (err error) {
	if batch.Enrol.First == 0 {
		b.forgetEnrolled()
		if b.enrolled, err = ram.Make[uint32](b.budget, int(batch.Enrol.Total)); err != nil {
			return err
		}
	}
	codes := b.enrolled[batch.Enrol.First:]
	return b.eachGroup(batch, batch.Pairs, 1, func(found, _ []uint32) error {
		codes = codes[copy(codes, found):]
		return nil
	})
}

func (b *Builder) forgetEnrolled() {
	ram.Free(b.budget, b.enrolled)
	b.enrolled = nil
}

// addGroup adds a group of edges between codes.
func (b *Builder) addGroup(from, to []uint32) error {
	if len(b.pending)+len(from) > b.runKeys() {
		if err := b.makeRoom(); err != nil {
			return err
		}
	}
	b.countLoops(b.pack(b.extend(len(from)), from, to, 0, b.origin))
	return nil
}

// pack fills keys from codes. Each keeps its bits in kept, and gains those in set.
func (b *Builder) pack(keys []uint64, from, to []uint32, kept, set uint64) (loops uint64) {
	layout := b.layout
	for i := range keys {
		keys[i] = layout.key(from[i], to[i]) | keys[i]&kept | set
		if from[i] == to[i] {
			loops++
		}
	}
	return loops
}

// Number gives each id its vertex number, after the last record and a Flush.
func (b *Builder) Number(ctx context.Context) (err error) {
	b.budget.Return(b.reserved)
	b.forgetEnrolled()
	if b.numbers, err = b.table.Finish(ctx); err != nil {
		return err
	}
	if err := b.bitmap.Seal(); err != nil {
		return err
	}
	return b.budget.Reserve(b.config.degreeBytes(b.Vertices()))
}

// Renumber sorts the runs that are not yet in the order of vertex numbers. It
// calls between after each, when the Builder can be saved.
func (b *Builder) Renumber(between func(done, total uint64) error) error {
	runs, err := b.sorter.Runs()
	if err != nil || !b.tally.Coded {
		return err
	}
	var done, total uint64
	for _, run := range runs {
		total += run.Keys
	}
	for _, run := range runs {
		if done += run.Keys; run.Tag == sortedNumbers {
			continue
		}
		err := b.sorter.Rewrite(run, sortedNumbers, func(keys []uint64) {
			if run.Tag == sortedIDs {
				b.idsToCodes(keys)
			}
			b.codesToNumbers(keys)
		})
		if err == nil {
			err = between(done, total)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (b *Builder) idsToCodes(keys []uint64) {
	for i, key := range keys {
		from, to := b.layout.listed(key)
		keys[i] = b.layout.key(b.bitmap.Rank(from), b.bitmap.Rank(to)) | key&b.layout.originBit()
	}
}

func (b *Builder) codesToNumbers(keys []uint64) {
	layout, numbers := b.layout, b.numbers
	for i, key := range keys {
		from, to := layout.listed(key)
		keys[i] = layout.key(numbers[from], numbers[to]) | key&layout.originBit()
	}
}
