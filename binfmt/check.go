package binfmt

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

// Check reads every byte of the file. Besides checksums it checks that the ids
// are in order, that the degrees are those of the edges, and that every edge
// marked parallel exists. It takes one pass and 4 bytes per vertex, or 8 in a
// directed graph. progress, if not nil, is told the number of edges checked so far.
func (f *File) Check(ctx context.Context, progress func(edges uint64)) error {
	if err := f.checkUnknownBlocks(ctx); err != nil {
		return err
	}
	if err := f.checkIDs(ctx); err != nil {
		return err
	}
	n := int(f.vertices)
	degrees := bigmem.Make[uint32](n * len(f.degreeKinds()))
	defer bigmem.Release(degrees)
	out, in := degrees[:n], degrees[len(degrees)-n:] // the same, unless directed
	for i, kind := range f.degreeKinds() {
		if err := f.readDegrees(kind, degrees[i*n:]); err != nil {
			return err
		}
	}
	if err := f.checkEdges(ctx, out, in, progress); err != nil {
		return err
	}
	if v := slices.IndexFunc(degrees, func(d uint32) bool { return d != 0 }); v >= 0 {
		return corruptf(f.blocksOf(f.degreeKinds()[v/n])[0].offset, "the degree of vertex %d does not match its edges", v%n)
	}
	return nil
}

func (f *File) checkUnknownBlocks(ctx context.Context) error {
	for i := range f.blocks {
		b := &f.blocks[i]
		if f.knows(b.kind) {
			continue
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		hash := xxhash.New()
		if _, err := io.Copy(hash, io.NewSectionReader(f.r, b.offset, int64(b.size))); err != nil {
			return fmt.Errorf("reading at byte %d: %w", b.offset, err)
		}
		if hash.Sum64() != b.checksum {
			return &CorruptError{b.offset, ErrChecksum}
		}
	}
	return nil
}

// checkEdges takes each edge off the degrees of its ends, and finds each mark
// among the edges.
func (f *File) checkEdges(ctx context.Context, out, in []uint32, progress func(uint64)) error {
	decoder := f.NewDecoder(f.r)
	blocks, markBlocks := f.EdgeBlocks(), f.blocksOf(kindParallel)
	var edges, marks []Edge
	var err error
	var checked uint64
	marksRead, marksFound := 0, 0
	for i := range blocks {
		if err := ctx.Err(); err != nil {
			return err
		}
		if edges, err = decoder.Edges(&blocks[i], edges); err != nil {
			return err
		}
		for _, e := range edges {
			out[e.U]--
			in[e.V]--
			if marksFound == len(marks) && marksRead < len(markBlocks) {
				if marks, err = decoder.Edges(&markBlocks[marksRead], marks); err != nil {
					return err
				}
				marksRead, marksFound = marksRead+1, 0
			}
			if marksFound < len(marks) && marks[marksFound] == e {
				marksFound++
			}
		}
		if checked += uint64(len(edges)); progress != nil {
			progress(checked)
		}
	}
	if marksFound < len(marks) || marksRead < len(markBlocks) {
		return corruptf(markBlocks[max(marksRead, 1)-1].offset, "an edge marked parallel is not in the graph")
	}
	return nil
}
