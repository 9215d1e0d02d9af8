package binfmt

import (
	"bytes"
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/sdfs-big/sdfs-big/internal/gen"
)

func TestSmallGraphsRoundTrip(t *testing.T) {
	requireContent(t, encode(t, content{}, WriterOptions{}), content{})
	for seed := range uint64(300) {
		g := gen.Mixed(60, seed)
		c := content{n: g.N, edges: g.Edges, multigraph: seed%2 == 0}
		for i := int(seed % 7); i < len(g.Edges) && c.multigraph; i += 3 {
			c.marks = append(c.marks, g.Edges[i])
		}
		requireContent(t, encode(t, c, WriterOptions{Threads: 1, BlockItems: []int{0, 1, 7, 100}[seed/2%4]}), c)
	}
}

func TestLargeGraphsRoundTripAndShrink(t *testing.T) {
	const n, m = 20_000, 640_000
	for name, c := range map[string]struct {
		stream      gen.Stream
		bitsPerEdge float64
	}{
		"gnm":    {gen.GNM(n, m, 1), 1.15 * math.Log2(math.E*n*n/2/m)},
		"sparse": {gen.GNM(400_000, 1000, 1), 500},
		"rmat":   {gen.RMAT(13, 16, 1), 10},
		"mesh":   {gen.Mesh(25), 0.5},
		"web":    {gen.Web(10_000, 40, 1), 1},
		"road":   {gen.Road(100_000, 1), 8},
		"star":   {gen.Star(100_000), 1.5},
	} {
		g := c.stream.Collect(name)
		want := content{n: g.N, edges: g.Edges}
		data := encode(t, want, WriterOptions{})
		requireContent(t, data, want)
		if bits := 8 * float64(len(data)) / float64(len(g.Edges)); bits > c.bitsPerEdge {
			t.Errorf("%s: %.2f bits per edge, want at most %.2f", name, bits, c.bitsPerEdge)
		}
	}
}

func TestBytesDependOnNeitherThreadsNorBatches(t *testing.T) {
	g := gen.Road(150_000, 1).Collect("")
	want := encode(t, content{n: g.N, edges: g.Edges}, WriterOptions{Threads: 1})
	for threads, batch := range map[int]int{2: 1, 3: 1000, 8: 70_000} {
		var file bytes.Buffer
		w := NewWriter(&file, g.N, WriterOptions{Threads: threads})
		for edges := range slices.Chunk(g.Edges, batch) {
			must(t, w.WriteEdges(edges))
		}
		must(t, w.Close())
		if !bytes.Equal(file.Bytes(), want) || w.Size() != int64(len(want)) || w.Edges() != uint64(len(g.Edges)) {
			t.Errorf("%d threads and batches of %d give another file", threads, batch)
		}
	}
}

func TestWriterRefusesWhatItCannotStore(t *testing.T) {
	edges := func(edges ...Edge) func(*Writer) error {
		return func(w *Writer) error { return w.WriteEdges(edges) }
	}
	spaces := func(spaces ...Space) func(*Writer) error {
		return func(w *Writer) (err error) {
			for _, s := range spaces {
				err = w.BeginSpace(s)
			}
			return err
		}
	}
	integers := func(count uint32, ids ...uint64) func(*Writer) error {
		return func(w *Writer) error {
			return errors.Join(w.BeginSpace(Space{Kind: Integers, Count: count}), w.WriteIntegers(ids))
		}
	}
	labels := func(a, b string) func(*Writer) error {
		return func(w *Writer) error {
			return errors.Join(w.BeginSpace(Space{Kind: Labels, Count: 3}), w.WriteLabel([]byte(a)), w.WriteLabel([]byte(b)))
		}
	}
	for _, c := range []struct {
		message string
		misuse  func(*Writer) error
	}{
		{"U < V", edges(Edge{1, 1})},
		{"U < V", edges(Edge{2, 1})},
		{"U < V < 3", edges(Edge{1, 3})},
		{"repeated", edges(Edge{0, 1}, Edge{0, 1})},
		{"out of order", edges(Edge{1, 2}, Edge{0, 1})},
		{"Multigraph", func(w *Writer) error { return w.MarkParallel([]Edge{{0, 1}}) }},
		{"2 ids for 3", spaces(Space{Count: 2})},
		{"impossible", spaces(Space{Count: 3, First: math.MaxUint64 - 1})},
		{"told apart", spaces(Space{Name: "a", Count: 1}, Space{Name: "a", Count: 2})},
		{"told apart", spaces(Space{Name: "a:b", Count: 1}, Space{Name: "a0", Count: 1}, Space{Name: "a", Count: 1})},
		{"lacks 1", integers(3, 4, 5)},
		{"does not fit", integers(3, 4, 5, 6, 7)},
		{"does not fit", func(w *Writer) error { return w.WriteLabel(nil) }},
		{"out of order", integers(3, 4, 4, 5)},
		{"out of order", labels("b", "a")},
		{"the limit", labels("a", strings.Repeat("b", MaxLabel+1))},
	} {
		w := NewWriter(io.Discard, 3, WriterOptions{})
		_ = c.misuse(w) // Close repeats the error
		if err := w.Close(); err == nil || !strings.Contains(err.Error(), c.message) {
			t.Errorf("got %v, want %q", err, c.message)
		}
	}
	if NewWriter(io.Discard, MaxVertices+1, WriterOptions{}).Close() == nil {
		t.Error("too many vertices were accepted")
	}
	w := NewWriter(io.Discard, 3, WriterOptions{})
	if must(t, w.Close()); w.WriteEdges([]Edge{{0, 1}}) == nil {
		t.Error("a closed writer took an edge")
	}
}

// failingWriter fails one write, and no other.
type failingWriter struct{ left int }

func (w *failingWriter) Write(p []byte) (int, error) {
	if w.left--; w.left == -1 {
		return 0, io.ErrClosedPipe
	}
	return len(p), nil
}

func TestEveryFailedWriteIsReported(t *testing.T) {
	g := gen.Clique(12).Collect("")
	for at := 0; ; at++ {
		out := &failingWriter{at}
		w := NewWriter(out, g.N, WriterOptions{Threads: 3, BlockItems: 5})
		_ = w.WriteEdges(g.Edges) // Close repeats the error
		err := w.Close()
		if out.left >= 0 {
			must(t, err)
			return
		}
		if !errors.Is(err, io.ErrClosedPipe) {
			t.Fatalf("write %d failed, but Close returned %v", at, err)
		}
	}
}
