package binfmt

import (
	"cmp"
	"fmt"
	"slices"
)

// Degrees stores the degree of vertex v in degrees[v]. The file must be undirected.
func (f *File) Degrees(degrees []uint32) error {
	if f.directed {
		return ErrDirected
	}
	return f.readDegrees(kindDegrees, degrees)
}

// ArcDegrees stores the number of arcs from vertex v in out[v], and of those to
// it in in[v]. The file must be directed.
func (f *File) ArcDegrees(out, in []uint32) error {
	if !f.directed {
		return ErrUndirected
	}
	return cmp.Or(f.readDegrees(kindDegrees, out), f.readDegrees(kindInDegrees, in))
}

func (d *directory) degreeKinds() []blockKind {
	if d.directed {
		return []blockKind{kindDegrees, kindInDegrees}
	}
	return []blockKind{kindDegrees}
}

// readDegrees checks that the degrees add up: each end of an edge counts in one kind.
func (f *File) readDegrees(kind blockKind, degrees []uint32) error {
	if uint64(len(degrees)) < uint64(f.vertices) {
		return fmt.Errorf("room for %d degrees, but the graph has %d vertices", len(degrees), f.vertices)
	}
	decoder := f.NewDecoder(f.r)
	var sum uint64
	blocks := f.blocksOf(kind)
	for i := range blocks {
		b := &blocks[i]
		if err := decoder.columns(b, degrees[:b.count]); err != nil {
			return err
		}
		for _, d := range degrees[:b.count] {
			sum += uint64(d)
		}
		if largest := slices.Max(degrees[:b.count]); largest >= f.vertices {
			return corruptf(b.offset, "a degree of %d among %d vertices", largest, f.vertices)
		}
		degrees = degrees[b.count:]
	}
	if sum != 2*f.edges/uint64(len(f.degreeKinds())) {
		return corruptf(blocks[0].offset, "the degrees add up to %d for %d edges", sum, f.edges)
	}
	return nil
}
