package builder

import (
	"cmp"
	"context"
	"iter"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

// Write gives w the ids and the edges, after Number and Renumber. It returns the
// number of edges that it marked as parallel.
func (b *Builder) Write(ctx context.Context, w *binfmt.Writer, progress func(done, total uint64)) (marked uint64, err error) {
	if err := b.writeIDs(ctx, w); err != nil {
		return 0, err
	}
	err = b.sorter.Merge(ctx, func(keys, spare []uint64) func() error {
		var parallel []binfmt.Edge
		if b.config.Multigraph {
			parallel = b.edges(b.repeated(spare[:0], keys))
		}
		edges := b.edges(keys)
		return func() error {
			if err := w.WriteEdges(edges); err != nil || len(parallel) == 0 {
				return err
			}
			marked += uint64(len(parallel))
			return w.MarkParallel(parallel)
		}
	}, progress)
	return marked, err
}

// repeated appends the keys that show an edge to be parallel.
func (b *Builder) repeated(found, keys []uint64) []uint64 {
	ignored := uint64(b.layout & withDirection)
	if b.tally.Mirrored {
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

func (b *Builder) writeIDs(ctx context.Context, w *binfmt.Writer) error {
	if !b.tally.Coded && b.bitmap.Count() > 0 {
		return writeIntegers(ctx, w, string(*b.tally.Space), uint32(b.bitmap.Count()), b.bitmap.All())
	}
	for _, space := range b.table.Spaces() {
		var err error
		if count := uint32(space.Count()); space.IsText() {
			err = writeLabels(ctx, w, space.Name, count, space.Labels())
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
			break
		}
		seen++
	}
	if err := w.BeginSpace(space); err != nil || space.Kind == binfmt.Consecutive {
		return err
	}
	batch := make([]uint64, 0, idsPerCheck)
	for id := range ids {
		if batch = append(batch, id); len(batch) == idsPerCheck {
			if err := cmp.Or(w.WriteIntegers(batch), ctx.Err()); err != nil {
				return err
			}
			batch = batch[:0]
		}
	}
	return w.WriteIntegers(batch)
}

func writeLabels(ctx context.Context, w *binfmt.Writer, name string, count uint32, labels iter.Seq[[]byte]) error {
	err := w.BeginSpace(binfmt.Space{Name: name, Kind: binfmt.Labels, Count: count})
	for label := range labels {
		if err != nil {
			break
		}
		if err, count = w.WriteLabel(label), count-1; err == nil && count%idsPerCheck == 0 {
			err = ctx.Err()
		}
	}
	return err
}
