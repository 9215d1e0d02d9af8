package binfmt

import (
	"cmp"
	"context"
	"slices"
)

// CopyIDs gives the vertices the ids that some vertices of another graph have. These
// must ascend; nil stands for them all. Every id space is kept, even an empty one, so
// that each id is spelled as it was.
func (w *Writer) CopyIDs(ctx context.Context, from *IDs, vertices []uint32) error {
	for i := 0; i < len(from.tables) && w.err == nil; i++ {
		t := &from.tables[i]
		space, position := t.Space, func(i uint32) uint32 { return i }
		if vertices != nil {
			first, _ := slices.BinarySearch(vertices, t.start)
			end, _ := slices.BinarySearch(vertices, t.start+t.Count)
			space.Count, position = uint32(end-first), func(i uint32) uint32 { return vertices[first:][i] - t.start }
		}
		w.err = w.copySpace(ctx, t, space, position)
	}
	return w.err
}

// copySpace writes a space whose id i has the given position in t.
func (w *Writer) copySpace(ctx context.Context, t *idTable, space Space, position func(i uint32) uint32) error {
	if space.Kind != Labels && space.Count > 0 {
		space.Kind, space.First = Integers, t.integer(position(0))
		if t.integer(position(space.Count-1))-space.First == uint64(space.Count-1) {
			space.Kind = Consecutive
		}
	}
	err := w.BeginSpace(space)
	for i := uint32(0); i < space.Count && space.Kind != Consecutive && err == nil; i++ {
		if space.Kind == Labels {
			err = w.addLabel(t.label(position(i)))
		} else {
			err = w.addInteger(t.integer(position(i)))
		}
		if i%defaultBlockItems == 0 {
			err = cmp.Or(err, ctx.Err())
		}
	}
	return err
}
