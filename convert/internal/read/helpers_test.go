package read

import (
	"bytes"
	"compress/gzip"
	"context"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"github.com/sdfs-big/sdfs-big/convert/internal/formats"
	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/convert/internal/watch"
)

const sampleBytes = formats.StorageBytes - 1

// Files reads a graph from start to end.
func Files(ctx context.Context, paths []string, opt Options, sink record.Sink) (watch.Report, error) {
	whole, err := Gather(ctx, paths, opt, sink)
	if err != nil {
		return watch.Report{}, err
	}
	return whole.Read()
}

// graph is a Sink that keeps the simple undirected graph.
type graph struct {
	vertices map[string]bool
	edges    map[[2]string]bool
	rows     int
	mirrored bool
}

func newGraph() *graph { return &graph{vertices: map[string]bool{}, edges: map[[2]string]bool{}} }

func spell(space, id string) string {
	if space == "" {
		return id
	}
	return space + ":" + id
}

func (g *graph) Add(batch *record.Batch) error {
	add := func(a, b string) {
		a, b = spell(batch.Spaces[0], a), spell(batch.Spaces[1], b)
		g.vertices[a], g.vertices[b] = true, true
		if a != b {
			g.edges[[2]string{min(a, b), max(a, b)}] = true
		}
		g.rows++
	}
	g.mirrored = batch.Mirrored
	for _, p := range batch.Pairs {
		add(strconv.FormatUint(p.A, 10), strconv.FormatUint(p.B, 10))
	}
	var start uint32
	for i := 0; i < len(batch.Ends); i += 2 {
		add(string(batch.Text[start:batch.Ends[i]]), string(batch.Text[batch.Ends[i]:batch.Ends[i+1]]))
		start = batch.Ends[i+1]
	}
	return nil
}

func (g *graph) DeclareRange(space string, first, count uint64) error {
	for i := range count {
		g.vertices[spell(space, strconv.FormatUint(first+i, 10))] = true
	}
	return nil
}

// String lists the edges as a~b and then the isolated vertices, each sorted.
func (g *graph) String() string {
	quote := func(id string) string {
		if quoted := strconv.Quote(id); strings.Contains(id, " ") || quoted != `"`+id+`"` {
			return quoted
		}
		return id
	}
	isolated := maps.Clone(g.vertices)
	var items []string
	for e := range g.edges {
		items = append(items, quote(e[0])+"~"+quote(e[1]))
		delete(isolated, e[0])
		delete(isolated, e[1])
	}
	slices.Sort(items)
	for _, id := range slices.Sorted(maps.Keys(isolated)) {
		items = append(items, quote(id))
	}
	return strings.Join(items, " ")
}

// discard is a Sink that only counts.
type discard struct{ rows int }

func (d *discard) Add(batch *record.Batch) error {
	d.rows += len(batch.Pairs) + len(batch.Ends)/2
	return nil
}

func (*discard) DeclareRange(string, uint64, uint64) error { return nil }

func writeFile(t testing.TB, dir, name string, content []byte) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// readContent reads one file of the given name.
func readContent(t *testing.T, name, content string, opt Options) (*graph, error) {
	t.Helper()
	g := newGraph()
	_, err := Files(t.Context(), []string{writeFile(t, t.TempDir(), name, []byte(content))}, opt, g)
	return g, err
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Fatalf("got error %v, want one with %q", err, part)
		}
	}
}

func compress(t testing.TB, kind string, content []byte) []byte {
	t.Helper()
	var out bytes.Buffer
	var w io.WriteCloser
	var err error
	switch kind {
	case "gzip":
		w, err = gzip.NewWriterLevel(&out, gzip.BestSpeed)
	case "zstd":
		w, err = zstd.NewWriter(&out, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1))
	default:
		w, err = xz.WriterConfig{DictCap: 1 << 12}.NewWriter(&out)
	}
	if err != nil {
		t.Fatal(err)
	}
	if _, err := w.Write(content); err != nil {
		t.Fatal(err)
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}
