package builder

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

// Range is the keys from Low up to, but not including, High. The blocks of its
// edges also end at each of Cuts, so that they do not depend on which ranges were
// written together.
type Range struct {
	Low, High uint64
	Cuts      []uint64
}

// AllKeys is the Range of a whole graph.
func AllKeys() Range { return Range{High: math.MaxUint64} }

// WriteEdges gives w the edges in a range, after Number and Renumber. It returns
// the number of edges that it marked as parallel.
func (b *Builder) WriteEdges(ctx context.Context, w *binfmt.Writer, within Range, progress func(done, total uint64)) (marked uint64, err error) {
	written := 0 // the cuts before the last edge written
	err = b.sorter.Merge(ctx, func(keys, spare []uint64) func() error {
		stretches := b.divide(keys, spare, within)
		return func() error {
			for _, s := range stretches {
				if s.cutsBefore > written {
					_ = w.EndBlock() // the next call returns its error too
				}
				if err := cmp.Or(w.WriteEdges(s.edges), w.MarkParallel(s.parallel)); err != nil {
					return err
				}
				written, marked = s.cutsBefore, marked+uint64(len(s.parallel))
			}
			return nil
		}
	}, progress)
	return marked, err
}

// stretch is some edges between two cuts.
type stretch struct {
	cutsBefore      int
	edges, parallel []binfmt.Edge
}

// divide turns the sorted keys that are within a range into edges. These overwrite
// the keys, and the parallel ones go into spare.
func (b *Builder) divide(keys, spare []uint64, within Range) (stretches []stretch) {
	below := func(key uint64) int {
		count, _ := slices.BinarySearch(keys, key)
		return count
	}
	for keys = keys[below(within.Low):below(within.High)]; len(keys) > 0; {
		var s stretch
		count := len(keys)
		if s.cutsBefore, _ = slices.BinarySearch(within.Cuts, keys[0]+1); s.cutsBefore < len(within.Cuts) {
			count = below(within.Cuts[s.cutsBefore])
		}
		if b.config.Multigraph {
			s.parallel = b.edges(b.repeated(spare[:0], keys[:count]))
		}
		s.edges = b.edges(keys[:count])
		stretches, keys, spare = append(stretches, s), keys[count:], spare[count:]
	}
	return stretches
}

// repeated appends the keys that show an edge to be parallel.
func (b *Builder) repeated(found, keys []uint64) []uint64 {
	ignored := uint64(b.layout & withDirection)
	if b.tally.Mirrored || b.layout == withOrigin {
		ignored = 0
	}
	for i := 1; i < len(keys); i++ {
		if keys[i]|ignored == keys[i-1]|ignored {
			found = append(found, keys[i])
		}
	}
	return found
}

// edges overwrites sorted keys with their distinct edges, less the loops.
func (b *Builder) edges(keys []uint64) []binfmt.Edge {
	edges := bigmem.View[binfmt.Edge](keys)[:0]
	layout, bitmap, direct := b.layout, b.bitmap, !b.tally.Coded
	var last binfmt.Edge
	for _, key := range keys {
		u, v := layout.ends(key)
		if direct {
			u, v = bitmap.Rank(u), bitmap.Rank(v)
		}
		if e := (binfmt.Edge{U: u, V: v}); u != v && e != last {
			edges, last = append(edges, e), e
		}
	}
	return edges
}

// WriteIDs gives w the ids, after Number.
func (b *Builder) WriteIDs(ctx context.Context, w *binfmt.Writer) error {
	if !b.tally.Coded && b.bitmap.Count() > 0 {
		return writeIntegers(ctx, w, b.tally.space(), uint32(b.bitmap.Count()), b.bitmap.All())
	}
	for _, space := range b.table.Spaces() {
		var err error
		if count := uint32(space.Count()); space.IsText() {
			err = writeSpace(ctx, w, binfmt.Space{Name: space.Name, Kind: binfmt.Labels, Count: count}, space.Labels(), w.WriteLabel)
		} else {
			err = writeIntegers(ctx, w, space.Name, count, space.Integers())
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// idsPerCheck is how many ids are written between looks at the context.
const idsPerCheck = 1 << 12

func writeIntegers(ctx context.Context, w *binfmt.Writer, name string, count uint32, ids iter.Seq[uint64]) error {
	space := binfmt.Space{Name: name, Kind: binfmt.Consecutive, Count: count}
	var seen uint64
	for id := range ids {
		if seen == 0 {
			space.First = id
		}
		if id != space.First+seen {
			space.Kind = binfmt.Integers
			return writeSpace(ctx, w, space, ids, func(id uint64) error { return w.WriteIntegers([]uint64{id}) })
		}
		seen++
	}
	return w.BeginSpace(space)
}

func writeSpace[ID any](ctx context.Context, w *binfmt.Writer, space binfmt.Space, ids iter.Seq[ID], write func(ID) error) error {
	err, left := w.BeginSpace(space), space.Count
	for id := range ids {
		if err != nil {
			break
		}
		if err, left = write(id), left-1; err == nil && left%idsPerCheck == 0 {
			err = ctx.Err()
		}
	}
	return err
}
