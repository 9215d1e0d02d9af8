package directed

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/verify"
	"github.com/sdfs-big/sdfs-big/internal/driver/drivertest"
	"github.com/sdfs-big/sdfs-big/scan"
)

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("needs larger graphs")
	}
}

// asFile opens g as a graph file with the same blocks.
func asFile(tb testing.TB, g *sliceSource, threads int) *scan.Graph {
	var data bytes.Buffer
	w := binfmt.NewWriter(&data, g.n, binfmt.WriterOptions{Directed: true, BlockItems: g.batchArcs, Threads: 1})
	path := filepath.Join(tb.TempDir(), "arcs.bin")
	must(tb, errors.Join(w.WriteEdges(g.arcs), w.Close(), os.WriteFile(path, data.Bytes(), 0o666)))
	file, err := scan.OpenAny(path, scan.Options{Threads: threads})
	must(tb, err)
	tb.Cleanup(func() { must(tb, file.Close()) })
	return file
}

type onTasks struct {
	*scan.Graph
	*drivertest.Tasks
}

func TestThreadsAndTasksChangeNothing(t *testing.T) {
	for seed := range uint64(len(shapes)) {
		g := shapes[seed%uint64(len(shapes))].make(400, 20, seed)
		g.batchArcs = 100
		opt := core.Options{K: 1 + int(seed%3), Seed: seed}
		want, err := solveAndCheck(g, opt)
		must(t, err)
		tasks := drivertest.FromEdges(g.arcs, g.batchArcs, 2+int(seed%7))
		tasks.Threads = 3
		file := asFile(t, g, 5)
		for _, src := range []Source{file, onTasks{file, tasks}} {
			if got, err := solveBoth(src, opt); err != nil || !reflect.DeepEqual(got, want) {
				t.Fatalf("seed %d: %T gives another result: %v", seed, src, err)
			}
			must(t, verify.Directed(t.Context(), src.(core.Source), want.forest.Parent, want.forest.Order))
		}
		if passes := want.forestStats.Passes + want.componentsStats.Passes + 1; tasks.Passes != passes {
			t.Fatalf("seed %d: the tasks made %d of %d passes", seed, tasks.Passes, passes)
		}
	}
}

func TestALargeSampleComesBackFromTasks(t *testing.T) {
	skipIfShort(t)
	g := band.make(3*pieceArcs/2, 6, 1)
	g.batchArcs = 4096
	want, err := solveAndCheck(g, core.Options{K: 3})
	must(t, err)
	got, err := solveBoth(onTasks{asFile(t, g, 1), drivertest.FromEdges(g.arcs, g.batchArcs, 2)}, core.Options{K: 3})
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Fatalf("another result: %v", err)
	}
}

// tape is a Checkpointer that resumes from a state, or else keeps one from every batch.
type tape struct {
	from   []byte
	states [][]byte
}

func (c *tape) Due() bool { return c.from == nil }

func (c *tape) Load(read func(io.Reader) error) error {
	if c.from == nil {
		return nil
	}
	return read(bytes.NewReader(c.from))
}

func (c *tape) Save(write func(io.Writer) error) error {
	var state bytes.Buffer
	defer func() { c.states = append(c.states, state.Bytes()) }()
	return write(&state)
}

// searches run one half of solveBoth each.
var searches = map[string]func(context.Context, Source, core.Options) (solved, error){
	"Search": func(ctx context.Context, src Source, opt core.Options) (s solved, err error) {
		s.forest, s.forestStats, err = Search(ctx, src, opt)
		return s, err
	},
	"Analyze": func(ctx context.Context, src Source, opt core.Options) (s solved, err error) {
		s.components, s.componentsStats, err = Analyze(ctx, src, opt)
		return s, err
	},
}

func TestResumingFromEveryBatch(t *testing.T) {
	for seed := range uint64(len(shapes)) {
		g := shapes[seed].make(60, 10, seed)
		g.batchArcs = 70
		file := asFile(t, g, 3)
		sources := []Source{g, file, onTasks{file, drivertest.FromEdges(g.arcs, g.batchArcs, 3)}}
		for name, search := range searches {
			opt := core.Options{K: 1 + int(seed%2), Seed: seed}
			want, err := search(t.Context(), g, opt)
			must(t, err)
			recorded := new(tape)
			opt.Checkpoint = recorded
			for _, src := range sources[1:] {
				if got, err := search(t.Context(), src, opt); err != nil || !reflect.DeepEqual(got, want) || len(recorded.states) < 3 {
					t.Fatalf("seed %d: saving changes %s, or is not done: %v", seed, name, err)
				}
			}
			for i, state := range recorded.states {
				opt.Checkpoint = &tape{from: state}
				if got, err := search(t.Context(), sources[i%3], opt); err != nil || !reflect.DeepEqual(got, want) {
					t.Fatalf("seed %d: %s from state %d: %+v, want %+v: %v", seed, name, i, got, want, err)
				}
			}
		}
	}
}

func TestAForeignStateIsRefused(t *testing.T) {
	g, recorded := band.make(60, 10, 1), new(tape)
	_, _, err := Search(t.Context(), g, core.Options{K: 1, Checkpoint: recorded})
	must(t, err)
	state := recorded.states[2]
	for _, c := range []struct {
		search, want string
		k            int
		state        []byte
	}{
		{"Analyze", "another kind", 1, state},
		{"Search", "another one", 2, state},
		{"Search", "version", 1, append([]byte{9}, state[1:]...)},
		{"Search", "unexpected EOF", 1, state[:len(state)-1]},
	} {
		_, err := searches[c.search](t.Context(), g, core.Options{K: c.k, Checkpoint: &tape{from: c.state}})
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("want %q, got %v", c.want, err)
		}
	}
}

func TestLimitsProgressAndCancelling(t *testing.T) {
	g := totalOrder(60)
	for name, search := range searches {
		var ends []core.Progress
		opt := core.Options{K: 1, Progress: func(p core.Progress) {
			if p.Scanned == p.Total {
				ends = append(ends, p)
			}
		}}
		s, err := search(t.Context(), g, opt)
		must(t, err)
		passes := s.forestStats.Passes + s.componentsStats.Passes
		if len(ends) != passes || passes < 3 || ends[0].Wrong != 0 || ends[1].Wrong != g.Edges() || ends[2].Wrong == 0 || ends[2].Wrong >= g.Edges() {
			t.Errorf("%s: %d passes ended with %+v", name, passes, ends)
		}
		if _, err := search(t.Context(), g, core.Options{K: 1, MaxPasses: passes}); err != nil {
			t.Errorf("%s with just enough passes: %v", name, err)
		}
		if _, err := search(t.Context(), g, core.Options{K: 1, MaxPasses: passes - 1}); !errors.Is(err, core.ErrMaxPasses) {
			t.Errorf("%s with too few passes: %v", name, err)
		}
		ctx, cancel := context.WithCancel(t.Context())
		if _, err := search(ctx, g, core.Options{K: 1, Phase: func(string) { cancel() }}); !errors.Is(err, context.Canceled) {
			t.Errorf("%s, cancelled: %v", name, err)
		}
		for _, opt := range []core.Options{{K: -1}, {MaxPasses: -1}, {Root: g.n}} {
			if _, err := search(t.Context(), g, opt); err == nil {
				t.Errorf("%s accepts %+v", name, opt)
			}
		}
	}
}

func TestBadSourcesAreRefused(t *testing.T) {
	if _, err := FromArcs(2, []Arc{{U: 0, V: 2}}); err == nil {
		t.Error("an arc out of range is accepted")
	}
	g := totalOrder(5)
	slices.Reverse(g.arcs)
	if _, err := solveBoth(g, core.Options{}); !errors.Is(err, errUnsorted) {
		t.Errorf("unsorted arcs: %v", err)
	}
}

// oneBuffer relies on what core.Pass says: that Filter returns a part of its batch.
type oneBuffer struct{ *sliceSource }

func (s oneBuffer) ScanArcs(_ context.Context, pass core.Pass) error {
	buffer, position := make([]Arc, s.batchArcs), pass.Start
	for block := range slices.Chunk(s.arcs[position:], s.batchArcs) {
		position += uint64(len(block))
		buffer = pass.Filter(buffer[:copy(buffer[:len(block)], block)])
		if err := pass.Visit(buffer, position); err != nil {
			return err
		}
	}
	return nil
}

func TestASourceMayReuseWhatFilterReturned(t *testing.T) {
	g := band.make(60, 10, 1)
	g.batchArcs = 70
	want, err := solveAndCheck(g, core.Options{K: 1})
	must(t, err)
	if got, err := solveBoth(oneBuffer{g}, core.Options{K: 1}); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("another result: %v", err)
	}
}

func TestMemoryIsAsPredicted(t *testing.T) {
	skipIfShort(t)
	g := clusters.make(40_000, 6, 1)
	g.batchArcs = 1000
	for _, k := range []int{1, 5, 7} {
		for name, predict := range map[string]func(uint32, uint64, int) uint64{"Search": SearchMemory, "Analyze": AnalyzeMemory} {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			_, err := searches[name](t.Context(), g, core.Options{K: k, MaxPasses: 2})
			runtime.ReadMemStats(&after)
			used, predicted := after.TotalAlloc-before.TotalAlloc, predict(g.n, g.Edges(), k)
			if err != nil && !errors.Is(err, core.ErrMaxPasses) || used > predicted || used < predicted*8/10 {
				t.Errorf("%s, k=%d: %d bytes allocated, %d predicted: %v", name, k, used, predicted, err)
			}
		}
	}
	const n = 1 << 30
	for k := uint64(1); k < 100; k++ {
		most := (8*k+60-16*uint64(bit(k >= 5)))*n + 1<<20
		if max(SearchMemory(n, 1<<50, int(k)), AnalyzeMemory(n, 1<<50, int(k))) > most {
			t.Errorf("k=%d needs more than the documents say", k)
		}
	}
}

// The verifier reads a file in parallel, or through tasks, and must name the same arc.
func TestAWrongForestHasOneVerdict(t *testing.T) {
	for seed := range uint64(len(shapes)) {
		g, other := shapes[seed].make(200, 5, seed), shapes[seed].make(200, 5, seed)
		g.batchArcs = 50
		if seed%2 == 0 {
			other.arcs = other.arcs[:len(other.arcs)/2]
		} else {
			g.arcs = g.arcs[:len(g.arcs)/2]
		}
		f, _, err := Search(t.Context(), other, core.Options{})
		must(t, err)
		want, wrong := errors.AsType[*verify.Error](verify.Directed(t.Context(), core.FromEdges(g.n, g.arcs), f.Parent, f.Order))
		file := asFile(t, g, 4)
		for _, src := range []core.Source{file, onTasks{file, drivertest.FromEdges(g.arcs, g.batchArcs, 4)}} {
			if got := verify.Directed(t.Context(), src, f.Parent, f.Order); !wrong || !reflect.DeepEqual(got, error(want)) {
				t.Errorf("seed %d, %T: got %v, want %v", seed, src, got, want)
			}
		}
	}
}

// The states in testdata are named for the search, the passes that had ended and the arcs of the
// next that had been read. Every later release must finish them. Never write them again.
func TestSavedStates(t *testing.T) {
	if binary.NativeEndian.Uint16([]byte{1, 0}) != 1 {
		t.Skip("the states are little-endian")
	}
	paths, err := filepath.Glob("testdata/version*/*.state")
	if err != nil || len(paths) < 14 {
		t.Fatalf("%d states: %v", len(paths), err)
	}
	g := savedGraph()
	for _, path := range paths {
		state, err := os.ReadFile(path)
		must(t, err)
		name, _, _ := strings.Cut(filepath.Base(path), "-")
		s, err := searches[name](t.Context(), g, core.Options{K: 1, Checkpoint: &tape{from: state}})
		switch {
		case err != nil:
		case name == "Search":
			err = checkForest(g, s.forest, 0)
		default:
			err = checkComponents(g, s.components)
		}
		if err != nil {
			t.Errorf("%s: %v", path, err)
		}
	}
}

// savedGraph is the graph of those states, so it must not change.
func savedGraph() *sliceSource {
	var arcs []Arc
	for u := range uint32(60) {
		for i := range uint32(6) {
			arcs = append(arcs, Arc{U: u * 7 % 60, V: (u*u + 13*i) % (u/10*10 + 10) * 7 % 60})
		}
	}
	g := graphOf(60, arcs)
	g.batchArcs = 100
	return g
}
