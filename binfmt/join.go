package binfmt

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/sdfs-big/sdfs-big/binfmt/internal/column"
)

// EndBlock makes the next edge, and the next mark, start a new block.
func (w *Writer) EndBlock() error {
	if w.err == nil {
		w.err = cmp.Or(w.flushEdges(&w.edges), w.flushEdges(&w.marks))
	}
	return w.err
}

// Append adds the edges and the marks of other files, block by block and without
// decoding them. So several writers can each encode a range of one graph's edges.
// The parts must have this graph's vertices, whatever their ids, and be in order.
func (w *Writer) Append(parts ...*File) error {
	if w.EndBlock() == nil {
		w.err = w.append(parts)
	}
	return w.err
}

func (w *Writer) append(parts []*File) error {
	if err := cmp.Or(w.flushIDs(), w.out.drain()); err != nil {
		return err
	}
	for _, part := range parts {
		marks, _ := part.ParallelBlocks()
		if part.vertices != w.dir.vertices || part.directed != w.dir.directed || len(marks) > 0 && !w.multigraph {
			return errors.New("a part differs from the graph in its vertices, its direction or its marks")
		}
		if err := w.addDegrees(part); err != nil {
			return err
		}
		w.dir.edges += part.edges
	}
	for _, s := range []*edgeStream{&w.edges, &w.marks} {
		for _, part := range parts {
			if err := w.copyBlocks(s, part); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w *Writer) addDegrees(part *File) error {
	decoder, sums := part.NewDecoder(part.r), w.degrees
	var degrees []uint32
	for _, kind := range part.degreeKinds() {
		for _, b := range part.blocksOf(kind) {
			degrees = column.Resize(degrees, int(b.count))
			if err := decoder.columns(&b, degrees); err != nil {
				return err
			}
			for v, degree := range degrees {
				sums[v] += degree
			}
			sums = sums[len(degrees):]
		}
	}
	return nil
}

func (w *Writer) copyBlocks(s *edgeStream, part *File) error {
	decoder := part.NewDecoder(part.r)
	for _, b := range part.blocksOf(s.kind) {
		if b.first <= s.last {
			return fmt.Errorf("a part's edge (%d, %d) is repeated or out of order", b.first>>32, uint32(b.first))
		}
		data, err := decoder.read(&b)
		if err != nil {
			return err
		}
		if err := w.out.write(data); err != nil {
			return err
		}
		s.last, w.out.blocks = b.last, append(w.out.blocks, b)
	}
	return nil
}
