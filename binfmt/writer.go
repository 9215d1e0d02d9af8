package binfmt

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"sort"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

const (
	// defaultBlockItems keeps a decoded block of edges, 256 KiB, within the
	// second-level cache.
	defaultBlockItems = 1 << 15
	// maxEncoders can keep up with any one goroutine that feeds a Writer.
	maxEncoders = 8
)

var errClosed = errors.New("the graph writer is closed")

// WriterOptions tune a Writer. The zero value is ready to use.
type WriterOptions struct {
	// Threads limits the blocks encoded at once; 0 means GOMAXPROCS. It never
	// changes the bytes written.
	Threads int
	// Multigraph records that the edges given to MarkParallel, and no others,
	// stand for several parallel edges.
	Multigraph bool
	// BlockItems is the number of edges, degrees or ids in a block, at most
	// 65536; 0 means 32768.
	BlockItems int
	// Directed makes each edge an arc from U to V.
	Directed bool
}

func encoderCount(threads int) int {
	if threads <= 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	return min(threads, maxEncoders)
}

// WriterMemory returns the bytes that a Writer needs for n vertices: 4 per
// vertex, and buffers. Arcs take 4 more per vertex, and the directory adds
// about 4 KiB per million edges.
func WriterMemory(n uint32, threads int) uint64 {
	const perEncoder, shared = 4 << 20, 2 << 20
	return 4*uint64(n) + perEncoder*uint64(encoderCount(threads)) + shared
}

// Writer streams a graph to a file that it never seeks in. Edges, marks and ids
// may be given in any interleaving. If no ids are given, vertices go by their
// numbers. After an error, every call returns that error. A Writer may be
// dropped without Close: it writes only during its methods.
type Writer struct {
	out        *pipeline
	dir        directory
	blockItems int
	multigraph bool
	degrees    []uint32 // the out-degrees and then the in-degrees, if directed
	edges      edgeStream
	marks      edgeStream
	ids        idStream
	err        error
}

// edgeStream gathers sorted edges into blocks.
type edgeStream struct {
	kind    blockKind
	last    uint64
	pending []Edge
}

// NewWriter starts a graph of n vertices.
func NewWriter(out io.Writer, n uint32, opt WriterOptions) *Writer {
	w := &Writer{
		out:        newPipeline(out, encoderCount(opt.Threads)),
		dir:        directory{vertices: n, directed: opt.Directed},
		blockItems: cmp.Or(opt.BlockItems, defaultBlockItems),
		multigraph: opt.Multigraph,
		edges:      edgeStream{kind: kindEdges},
		marks:      edgeStream{kind: kindParallel},
	}
	switch {
	case n > MaxVertices:
		w.err = fmt.Errorf("%d vertices; a graph file holds at most %d", n, uint32(MaxVertices))
	case w.blockItems < 1 || w.blockItems > maxBlockItems:
		w.err = fmt.Errorf("%d items in a block; a block holds 1 to %d", w.blockItems, maxBlockItems)
	default:
		w.degrees = bigmem.Make[uint32](int(n) * len(w.dir.degreeKinds()))
		w.err = w.out.write(header())
	}
	return w
}

// WriteEdges adds edges. Over all calls they must be distinct, have U < V < n,
// and be sorted by U, then V. Arcs may also have V < U < n. The caller may reuse
// the slice.
func (w *Writer) WriteEdges(edges []Edge) error {
	if w.err = w.add(&w.edges, edges); w.err != nil {
		return w.err
	}
	w.dir.edges += uint64(len(edges))
	out, in := w.degrees, w.degrees[len(w.degrees)-int(w.dir.vertices):]
	for _, e := range edges {
		out[e.U]++
		in[e.V]++
	}
	return nil
}

// AddLoops counts loops that were left out. Only a directed file records them.
func (w *Writer) AddLoops(count uint64) { w.dir.loops += count }

// MarkParallel marks edges, which must also be given to WriteEdges, as
// parallel. Over all calls they obey the same order.
func (w *Writer) MarkParallel(edges []Edge) error {
	if w.err == nil && !w.multigraph && len(edges) > 0 {
		w.err = errors.New("parallel edges are marked, but Multigraph is not set")
	}
	w.err = w.add(&w.marks, edges)
	return w.err
}

func (w *Writer) add(s *edgeStream, edges []Edge) error {
	if w.err != nil {
		return w.err
	}
	last, n := s.last, w.dir.vertices
	for _, e := range edges {
		if w.dir.directed {
			if e.U == e.V || max(e.U, e.V) >= n {
				return fmt.Errorf("arc (%d, %d) does not join two of the %d vertices", e.U, e.V, n)
			}
		} else if e.U >= e.V || e.V >= n {
			return fmt.Errorf("edge (%d, %d) does not have U < V < %d", e.U, e.V, n)
		}
		if edgeKey(e) <= last {
			return fmt.Errorf("edge (%d, %d) is repeated or out of order after (%d, %d)", e.U, e.V, last>>32, uint32(last))
		}
		last = edgeKey(e)
	}
	s.last = last
	for len(edges) > 0 {
		take := min(len(edges), w.blockItems-len(s.pending))
		first := edges[0].U
		if len(s.pending) > 0 {
			first = s.pending[0].U
		}
		fit := sort.Search(take, func(i int) bool { return edges[i].U-first >= maxBlockRows })
		s.pending, edges = append(s.pending, edges[:fit]...), edges[fit:]
		if fit < take || len(s.pending) == w.blockItems {
			if err := w.flushEdges(s); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w *Writer) flushEdges(s *edgeStream) error {
	if len(s.pending) == 0 {
		return nil
	}
	first, last := s.pending[0], s.pending[len(s.pending)-1]
	b := Block{kind: s.kind, count: uint32(len(s.pending)), first: edgeKey(first), last: edgeKey(last)}
	return w.out.submit(b, func(e *encoder) {
		e.edges, s.pending = s.pending, e.edges[:0]
		e.rows.Directed = w.dir.directed
	})
}

// Edges returns the number of edges written so far.
func (w *Writer) Edges() uint64 { return w.dir.edges }

// Size returns the bytes written so far: after Close, the size of the file.
func (w *Writer) Size() int64 { return w.out.written }

// Close writes the degrees and the directory. It does not close the io.Writer.
func (w *Writer) Close() error {
	if w.err == nil {
		w.err = w.finish()
	}
	w.out.encoders.Close()
	bigmem.Release(w.degrees)
	w.degrees = nil
	err := w.err
	w.err = cmp.Or(err, errClosed)
	return err
}

func (w *Writer) finish() error {
	if err := w.endSpace(); err != nil {
		return err
	}
	if len(w.dir.spaces) == 0 {
		w.dir.spaces = []Space{{Count: w.dir.vertices}}
	}
	if err := validateSpaces(w.dir.spaces, w.dir.vertices); err != nil {
		return err
	}
	if w.multigraph {
		w.dir.features = []feature{{name: featureParallel}}
	}
	if w.dir.directed {
		w.dir.features = append(w.dir.features, feature{featureDirected, true})
	}
	if err := w.EndBlock(); err != nil {
		return err
	}
	n := int(w.dir.vertices)
	for i, kind := range w.dir.degreeKinds() {
		for degrees := range slices.Chunk(w.degrees[i*n:][:n], w.blockItems) {
			b := Block{kind: kind, count: uint32(len(degrees))}
			if err := w.out.submit(b, func(e *encoder) { e.numbers = append(e.numbers[:0], degrees...) }); err != nil {
				return err
			}
		}
	}
	if err := w.out.drain(); err != nil {
		return err
	}
	w.dir.blocks = w.out.blocks
	return w.out.write(w.dir.marshal())
}
