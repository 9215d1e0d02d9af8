package scan

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/edsrzf/mmap-go"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/gen"
)

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func encode(g gen.Graph, opt binfmt.WriterOptions, marks ...core.Edge) []byte {
	var file bytes.Buffer
	w := binfmt.NewWriter(&file, g.N, opt)
	if err := errors.Join(w.WriteEdges(g.Edges), w.MarkParallel(marks), w.Close()); err != nil {
		panic(err)
	}
	return file.Bytes()
}

func open(tb testing.TB, data []byte, opt Options) *Graph {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), "graph.bin")
	must(tb, os.WriteFile(path, data, 0o666))
	g, err := Open(path, opt)
	must(tb, err)
	tb.Cleanup(func() { must(tb, g.Close()) })
	return g
}

func collect(ctx context.Context, src core.Source) (edges []core.Edge, err error) {
	err = src.Scan(ctx, func(batch []core.Edge) error {
		edges = append(edges, batch...)
		return nil
	})
	return edges, err
}

var small = gen.GNM(300, 3000, 1).Collect("small")

func openSmall(t *testing.T, threads int) *Graph {
	return open(t, encode(small, binfmt.WriterOptions{BlockItems: 50}), Options{Threads: threads})
}

// large spans several windows.
var large = sync.OnceValues(func() (gen.Graph, []byte) {
	g := gen.GNM(2_000_000, 3_500_000, 1).Collect("large")
	return g, encode(g, binfmt.WriterOptions{})
})

func TestEveryWayOfReadingGivesTheEdges(t *testing.T) {
	want, data := large()
	for _, opt := range []Options{{Threads: 1}, {Threads: 7, IO: Mmap, DropCache: true}, {Threads: 1, IO: Read, DropCache: true}, {Threads: 3, IO: Read}} {
		g := open(t, data, opt)
		for range 2 {
			rest := want.Edges
			must(t, g.Scan(t.Context(), func(batch []core.Edge) error {
				if !slices.Equal(batch, rest[:len(batch)]) {
					t.Fatalf("%+v: wrong edges, %d from the end", opt, len(rest))
				}
				rest = rest[len(batch):]
				return nil
			}))
			if len(rest) > 0 || len(g.idle.Load().file.open) > 0 {
				t.Errorf("%+v: %d edges are missing, or a window was left open", opt, len(rest))
			}
		}
	}
}

func TestStartSkipAndFilter(t *testing.T) {
	skipped := func(u uint32) bool { return u >= 40 && u < 120 }
	dropped := func(e core.Edge) bool { return skipped(e.U) || e.V%3 == 0 }
	for _, threads := range []int{1, 2, 9} {
		g := openSmall(t, threads)
		for _, start := range []uint64{0, 50, 77, 1111, 2999, 3000} {
			var got []core.Edge
			var filtered atomic.Uint64
			at := start
			must(t, g.ScanBlocks(t.Context(), core.Pass{
				Start: start,
				Skip:  func(first, last uint32) bool { return skipped(first) && skipped(last) },
				Filter: func(batch []core.Edge) []core.Edge {
					filtered.Add(uint64(len(batch)))
					runtime.Gosched()
					return slices.DeleteFunc(batch, dropped)
				},
				Visit: func(batch []core.Edge, position uint64) error {
					if position != at/50*50+50 {
						t.Fatalf("position %d after %d", position, at)
					}
					got, at = append(got, batch...), position
					return nil
				},
			}))
			want := slices.DeleteFunc(slices.Clone(small.Edges[start:]), dropped)
			if !slices.Equal(got, want) || at != g.Edges() || start == 0 && filtered.Load() > 2000 {
				t.Errorf("%d threads from %d: %d edges, want %d; %d decoded; ended at %d", threads, start, len(got), len(want), filtered.Load(), at)
			}
		}
		if g.ScanBlocks(t.Context(), core.Pass{Start: 3001}) == nil {
			t.Error("a start past the end was accepted")
		}
	}
}

func TestConcurrentPasses(t *testing.T) {
	g := openSmall(t, 2)
	var passes sync.WaitGroup
	for range 8 {
		passes.Go(func() {
			if got, err := collect(t.Context(), g); err != nil || !slices.Equal(got, small.Edges) {
				t.Errorf("%d edges, %v", len(got), err)
			}
		})
	}
	passes.Wait()
}

func TestAPassStopsAtOnce(t *testing.T) {
	g := openSmall(t, 4)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	for _, c := range []struct {
		stop func() error
		want error
	}{
		{func() error { return os.ErrClosed }, os.ErrClosed},
		{func() error { cancel(); return nil }, context.Canceled},
	} {
		visits := 0
		if err := g.Scan(ctx, func([]core.Edge) error { visits++; return c.stop() }); !errors.Is(err, c.want) || visits != 1 {
			t.Errorf("%v after %d visits", err, visits)
		}
	}
}

func TestAPanicReachesTheCaller(t *testing.T) {
	g := openSmall(t, 4)
	for _, at := range []int64{1, 2, 5, 30} {
		func() {
			defer func() {
				if recover() != "filter" {
					t.Error("the panic was lost")
				}
			}()
			var calls atomic.Int64
			filter := func(batch []core.Edge) []core.Edge {
				if runtime.Gosched(); calls.Add(1) == at {
					panic("filter")
				}
				return batch
			}
			_ = g.ScanBlocks(t.Context(), core.Pass{Filter: filter, Visit: func([]core.Edge, uint64) error { return nil }})
		}()
	}
}

func TestParallelMarks(t *testing.T) {
	if openSmall(t, 1).Parallel() != nil {
		t.Error("a simple graph has marks")
	}
	for _, want := range [][]core.Edge{nil, small.Edges[100:230]} {
		g := open(t, encode(small, binfmt.WriterOptions{BlockItems: 50, Multigraph: true}, want...), Options{})
		if got, err := collect(t.Context(), g.Parallel()); err != nil || !slices.Equal(got, want) {
			t.Errorf("%d marks, want %d; %v", len(got), len(want), err)
		}
	}
}

func TestOpenRefusesOtherFiles(t *testing.T) {
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "empty"), nil, 0o666))
	must(t, os.WriteFile(filepath.Join(dir, "text"), []byte(strings.Repeat("1 2\n", 100)), 0o666))
	for name, want := range map[string]error{".": binfmt.ErrNotGraph, "empty": binfmt.ErrNotGraph, "text": binfmt.ErrNotGraph, "missing": os.ErrNotExist} {
		if _, err := Open(filepath.Join(dir, name), Options{}); !errors.Is(err, want) || !strings.Contains(err.Error(), dir) {
			t.Errorf("%s: %v", name, err)
		}
	}
	if _, err := Open(openSmall(t, 1).path, Options{IO: "direct"}); err == nil {
		t.Error("an unknown I/O mode was accepted")
	}
}

func TestDamageEndsAPassAtItsBlock(t *testing.T) {
	data := encode(small, binfmt.WriterOptions{BlockItems: 50})
	data[1000] ^= 1
	var delivered []int
	for _, threads := range []int{1, 5} {
		g := open(t, data, Options{Threads: threads})
		got, err := collect(t.Context(), g)
		if !errors.Is(err, binfmt.ErrChecksum) || !errors.Is(g.Check(t.Context(), nil), binfmt.ErrChecksum) || !slices.Equal(got, small.Edges[:len(got)]) {
			t.Errorf("%d threads: %v", threads, err)
		}
		delivered = append(delivered, len(got))
	}
	if delivered[0] != delivered[1] {
		t.Errorf("edges before the error: %v", delivered)
	}
}

func TestAFileThatShrinksInMidPass(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows does not let a mapped file shrink")
	}
	_, data := large()
	for _, mode := range []IO{Mmap, Read} {
		for _, size := range []int64{0, 1<<20 + 77, 5 << 20} {
			g := open(t, data, Options{Threads: 3, IO: mode})
			err := g.Scan(t.Context(), func([]core.Edge) error { return os.Truncate(g.path, size) })
			// A cut within a mapped page reads as zeros, which only the checksum sees.
			if !errors.Is(err, binfmt.ErrTruncated) && !errors.Is(err, binfmt.ErrChecksum) || !strings.Contains(err.Error(), g.path) {
				t.Errorf("%s, cut to %d bytes: %v", mode, size, err)
			}
		}
	}
}

func TestWhenMappingFails(t *testing.T) {
	data := encode(small, binfmt.WriterOptions{})
	auto, forced := open(t, data, Options{}), open(t, data, Options{IO: Mmap})
	mapRegion = func(*os.File, int, int, int, int64) (mmap.MMap, error) { return nil, errors.ErrUnsupported }
	defer func() { mapRegion = mmap.MapRegion }()
	later := open(t, data, Options{})
	for _, g := range []*Graph{auto, later} {
		if got, err := collect(t.Context(), g); err != nil || !slices.Equal(got, small.Edges) {
			t.Errorf("%d edges, %v", len(got), err)
		}
	}
	if _, err := collect(t.Context(), forced); !errors.Is(err, errors.ErrUnsupported) || later.io != Read {
		t.Errorf("forced to map: %v; chosen: %s", err, later.io)
	}
}

func TestMemoryCoversThePasses(t *testing.T) {
	_, data := large()
	g := open(t, data, Options{Threads: 2, IO: Read})
	var before, after runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&before)
	for range 3 {
		must(t, g.Scan(t.Context(), func([]core.Edge) error { return nil }))
	}
	runtime.GC()
	runtime.ReadMemStats(&after)
	if held := int64(after.HeapAlloc - before.HeapAlloc); held > int64(g.Memory()) {
		t.Errorf("the passes hold %d bytes, and %d were promised", held, g.Memory())
	}
}

func BenchmarkPass(b *testing.B) {
	graph := gen.GNM(500_000, 16_000_000, 1).Collect("")
	data := encode(graph, binfmt.WriterOptions{})
	for _, mode := range []IO{Mmap, Read} {
		b.Run(string(mode), func(b *testing.B) {
			g := open(b, data, Options{IO: mode})
			for b.Loop() {
				must(b, g.Scan(b.Context(), func([]core.Edge) error { return nil }))
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N)/float64(g.Edges()), "ns/edge")
		})
	}
}

// FuzzPass overwrites or cuts a file, before it is opened or after. A pass may
// fail, but delivers only the graph's edges, and all of them if it does not fail.
func FuzzPass(f *testing.F) {
	data := encode(small, binfmt.WriterOptions{BlockItems: 200})
	f.Add(uint16(0), []byte{}, uint8(0), false, false, false)
	f.Add(uint16(1000), []byte{1, 2}, uint8(2), true, false, true)
	f.Add(uint16(2000), []byte{}, uint8(1), false, true, true)
	f.Fuzz(func(t *testing.T, at uint16, patch []byte, threads uint8, read, cut, afterOpen bool) {
		damaged := slices.Clone(data)
		end := int(at) % len(data)
		if end += copy(damaged[end:], patch); cut {
			damaged = damaged[:end]
		}
		opt, path := Options{Threads: 1 + int(threads%4)}, filepath.Join(t.TempDir(), "graph.bin")
		if read {
			opt.IO = Read
		}
		first := damaged
		if afterOpen {
			first = data
		}
		must(t, os.WriteFile(path, first, 0o666))
		var got []core.Edge
		g, err := Open(path, opt)
		if err == nil {
			defer g.Close()
			must(t, os.WriteFile(path, damaged, 0o666))
			got, err = collect(t.Context(), g)
		}
		if !slices.Equal(got, small.Edges[:len(got)]) || err == nil && len(got) < len(small.Edges) || err != nil && bytes.Equal(damaged, data) {
			t.Fatalf("%d of %d edges, %v", len(got), len(small.Edges), err)
		}
	})
}
