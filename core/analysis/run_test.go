package analysis_test

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/analysis"
	"github.com/sdfs-big/sdfs-big/internal/driver/drivertest"
	"github.com/sdfs-big/sdfs-big/internal/gen"
)

var graphs = flag.Uint64("graphs", 1500, "how many random graphs to analyze without a search")

// seeds returns how many of so many seeds to try.
func seeds(all uint64) uint64 {
	if testing.Short() {
		return all / 10
	}
	return all
}

func run(t testing.TB, src core.Source, opt analysis.Options) *analysis.Result {
	t.Helper()
	opt.Top = top
	r, err := analysis.Run(t.Context(), src, opt)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// onTasks is a source whose passes are made by tasks.
type onTasks struct {
	core.Source
	*drivertest.Tasks
}

func inRuns(g gen.Graph, blockEdges, runs int) onTasks {
	return onTasks{g, drivertest.FromEdges(g.Edges, blockEdges, runs)}
}

// everything is all that Run says, which no thread count or cut may change.
func everything(r *analysis.Result) any {
	return struct {
		answers
		cycle  []uint32
		height uint32
	}{answersOf(r), r.OddCycle(), r.Height}
}

func TestRunOnEverySmallGraph(t *testing.T) {
	for n := range uint32(6) {
		for g := range gen.All(n) {
			want := oracle(n, g.Edges)
			require(t, g, run(t, g, analysis.Options{}), want)
			require(t, g, run(t, g.Shuffled(1), analysis.Options{}), want)
		}
	}
}

// Each order of the edges gives another spanning forest.
func TestRunOnRandomGraphs(t *testing.T) {
	for seed := range seeds(*graphs) {
		g := thinned(20, seed)
		want := oracle(g.N, g.Edges)
		for order := range uint64(4) {
			require(t, g, run(t, g.Shuffled(seed+order), analysis.Options{}), want)
		}
		alone := run(t, g, analysis.Options{})
		require(t, g, alone, want)
		if got := run(t, inRuns(g, 2, 1+int(seed%16)), analysis.Options{}); !reflect.DeepEqual(everything(got), everything(alone)) {
			t.Fatalf("%v: on tasks %+v, alone %+v", g.Edges, everything(got), everything(alone))
		}
	}
}

func TestRunOnMultigraphs(t *testing.T) {
	for seed := range seeds(200) {
		g := thinned(16, seed)
		multi, repeated := withRepeats(g, seed)
		parallel := oracle(g.N, multi.Edges)
		require(t, multi, run(t, multi, analysis.Options{}), oracle(g.N, g.Edges))
		require(t, multi, run(t, multi, analysis.Options{RepeatsAreParallel: true}), parallel)
		if seed%10 == 0 {
			require(t, multi, run(t, inFile(t, g, repeated, 4, 4), analysis.Options{}), parallel)
		}
	}
}

func shuffledIDs(s gen.Stream, name string) gen.Graph {
	g, _ := s.Collect(name).Relabelled(1)
	return gen.Simple(name, g.N, g.Edges)
}

// These are wide enough for the work between the passes to be shared.
func TestRunAgreesWithTheSearchAtAnyThreadCount(t *testing.T) {
	t.Parallel()
	const n = 40_000
	shapes := []gen.Graph{
		gen.GNM(n, 5*n/4, 1).Collect("sparse"),
		gen.Road(2*n, 1).Collect("nearby ids"),
		shuffledIDs(gen.CliqueTree(n/4, 4, 1, 1), "cliques"),
		gen.GNM(n, n/2, 1).Collect("components"),
		shuffledIDs(gen.Road(n, 1), "road"),
		shuffledIDs(gen.Path(n), "path"),
		shuffledIDs(gen.Star(n), "star"),
		gen.RMAT(15, 3, 1).Collect("skewed"),
		gen.Web(n, 2, 1).Collect("web"),
		gen.Mesh(22).Collect("mesh"),
	}
	if testing.Short() {
		shapes = shapes[:1]
	}
	for _, g := range shapes {
		alone := run(t, g, analysis.Options{Threads: 1})
		if !reflect.DeepEqual(answersOf(alone), answersOf(analyze(t, g, core.Options{}, false))) {
			t.Errorf("%s: the answers differ from those of a search", g.Name)
		}
		requireCycle(t, g, alone)
		tasks := inRuns(g, 500, 5)
		tasks.Threads = 8
		want := everything(alone)
		for name, src := range map[string]core.Source{"threads": inFile(t, g, nil, 256, 64), "tasks": tasks} {
			if !reflect.DeepEqual(everything(run(t, src, analysis.Options{Threads: 64})), want) {
				t.Errorf("%s: the %s changed the answers", g.Name, name)
			}
		}
	}
}

// metered counts the pieces of work, since the context is asked before each, and calls
// the work off at a limit.
type metered struct {
	context.Context
	left   atomic.Int64
	cancel context.CancelFunc
}

func (m *metered) Done() <-chan struct{} {
	if m.left.Add(-1) == 0 {
		m.cancel()
	}
	return m.Context.Done()
}

// A path is peeled in about n rounds, so a round must not sweep more than its own leaves.
func TestRunTakesLinearTime(t *testing.T) {
	if testing.Short() {
		t.Skip("the graphs are large")
	}
	t.Parallel()
	const n = 500_000
	const limit = 4 * n
	backwards := gen.Path(n).Collect("backwards")
	slices.Reverse(backwards.Edges)
	ring := gen.Path(n).Collect("ring")
	ring.Edges = append(ring.Edges, core.Edge{U: 0, V: n - 1})
	for i, c := range []struct {
		src                        core.Source
		components, blocks, points uint32
	}{
		{gen.Path(n), 1, n - 1, n - 2}, {backwards, 1, n - 1, n - 2}, {ring, 1, 1, 0},
		{gen.Star(n), 1, n - 1, 1}, {core.FromEdges(2*n, nil), 2 * n, 0, 0},
	} {
		ctx := new(metered)
		ctx.Context, ctx.cancel = context.WithCancel(t.Context())
		ctx.left.Store(limit)
		r, err := analysis.Run(ctx, c.src, analysis.Options{})
		if ctx.cancel(); err != nil || ctx.left.Load() > limit-n/4096 {
			t.Fatalf("graph %d: %d pieces of work, of at most %d; %v", i, limit-ctx.left.Load(), limit, err)
		}
		if r.Components.Count != c.components || r.Biconnected.Count != c.blocks || r.ArticulationPointCount != c.points {
			t.Errorf("graph %d: %d components, %d blocks, %d points", i, r.Components.Count, r.Biconnected.Count, r.ArticulationPointCount)
		}
	}
}

func TestRunPrefersATriangle(t *testing.T) {
	pentagonThenTriangle := []core.Edge{{U: 0, V: 1}, {U: 1, V: 2}, {U: 2, V: 3}, {U: 3, V: 4}, {U: 0, V: 4}, {U: 5, V: 6}, {U: 5, V: 7}, {U: 6, V: 7}}
	if got := run(t, core.FromEdges(8, pentagonThenTriangle), analysis.Options{}).OddCycle(); !slices.Equal(got, []uint32{5, 6, 7}) {
		t.Errorf("got %v", got)
	}
}

func TestAnalyzeOnTasks(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	wrong := 0
	for seed := range seeds(1000) {
		g := thinned(24, seed)
		parent := search(t, g, core.Options{}).Parent
		if seed%2 == 0 {
			parent[rng.Uint32N(g.N)] = rng.Uint32N(g.N)
		}
		forest, err := core.NewForest(parent, 0)
		if err != nil {
			continue
		}
		tasks := inRuns(g, 2, 1+int(seed%16))
		want, wantErr := analysis.Analyze(t.Context(), g, forest, analysis.Options{})
		got, err := analysis.Analyze(t.Context(), tasks, forest, analysis.Options{})
		if tasks.Passes != 1 || !reflect.DeepEqual(err, wantErr) || err == nil && !reflect.DeepEqual(everything(got), everything(want)) {
			t.Fatalf("%v with parents %v: %d passes on tasks gave %v, and one node %v", g.Edges, parent, tasks.Passes, err, wantErr)
		}
		if err != nil {
			wrong++
		}
	}
	if wrong < int(seeds(100)) {
		t.Errorf("only %d forests were wrong", wrong)
	}
}

func TestWhatTasksReturnDoesNotGrowWithTheEdges(t *testing.T) {
	const n, runs = 400, 4
	g := gen.Clique(n).Collect("clique")
	twoPasses, onePass := inRuns(g, 1000, runs), inRuns(g, 1000, runs)
	run(t, twoPasses, analysis.Options{})
	if _, err := analysis.Analyze(t.Context(), onePass, search(t, g, core.Options{}), analysis.Options{}); err != nil {
		t.Fatal(err)
	}
	if twoPasses.Passes != 2 || twoPasses.ResultBytes > 25*n*runs || onePass.ResultBytes > 5*n*runs {
		t.Errorf("%d bytes in %d passes, and %d with a forest", twoPasses.ResultBytes, twoPasses.Passes, onePass.ResultBytes)
	}
}

var errStopped = errors.New("stopped")

// stopper saves after every batch. With stop set, each save ends the analysis.
type stopper struct {
	state []byte
	stop  bool
}

func (s *stopper) Due() bool { return s.stop }

func (s *stopper) Load(read func(io.Reader) error) error {
	if s.state == nil {
		return nil
	}
	return read(bytes.NewReader(s.state))
}

func (s *stopper) Save(write func(io.Writer) error) error {
	var state bytes.Buffer
	err := write(&state)
	if s.state = state.Bytes(); s.stop {
		return errStopped
	}
	return err
}

func TestRunResumesAfterEveryBlock(t *testing.T) {
	g := gen.GNM(300, 400, 1).Collect("gnm")
	file, want := inFile(t, g, nil, 16, 4), everything(run(t, g, analysis.Options{}))
	saver, stops := &stopper{stop: true}, 0
	for ; ; stops++ {
		r, err := analysis.Run(t.Context(), file, analysis.Options{Top: top, Checkpoint: saver})
		if err == nil && reflect.DeepEqual(everything(r), want) {
			break
		}
		if !errors.Is(err, errStopped) || stops > len(g.Edges) {
			t.Fatalf("after %d stops: other answers, or %v", stops, err)
		}
		if got := run(t, inRuns(g, 16, 3), analysis.Options{Checkpoint: &stopper{state: saver.state}}); !reflect.DeepEqual(everything(got), want) {
			t.Fatalf("tasks that resume after %d stops give other answers", stops)
		}
	}
	if stops < len(g.Edges)/16 {
		t.Errorf("only %d stops", stops)
	}
}

func TestRunSavesWhenCancelled(t *testing.T) {
	g := gen.GNM(300, 400, 1).Collect("gnm")
	file := inFile(t, g, nil, 16, 2)
	for _, at := range []string{"1 160", "rooting the forest", "2 160", "finding the blocks"} {
		ctx, cancel := context.WithCancel(t.Context())
		saver := &stopper{}
		reached := func(point string) {
			if point == at {
				cancel()
			}
		}
		_, err := analysis.Run(ctx, file, analysis.Options{
			Checkpoint: saver, Phase: reached, Progress: func(p core.Progress) { reached(fmt.Sprint(p.Pass, p.Scanned)) },
		})
		if cancel(); !errors.Is(err, context.Canceled) {
			t.Fatalf("cancelled at %q: got %v", at, err)
		}
		r := run(t, file, analysis.Options{Checkpoint: saver, Progress: func(p core.Progress) {
			if p.Pass == 1 && p.Scanned <= 160 {
				t.Errorf("cancelled at %q, and repeated %+v", at, p)
			}
		}})
		if !reflect.DeepEqual(everything(r), everything(run(t, g, analysis.Options{}))) {
			t.Errorf("cancelled at %q: other answers", at)
		}
	}
}

func TestSavedStateIsAsDocumented(t *testing.T) {
	const header = "spanning\x01" + "\x01" + "\x03\x00\x00\x00" + "\x02\x00\x00\x00" + "\x02\x00\x00\x00\x00\x00\x00\x00"
	const first, second = "\x00\x00\x00\x00\x01\x00\x00\x00", "\x01\x00\x00\x00\x02\x00\x00\x00"
	saver := &stopper{}
	if run(t, gen.Path(3), analysis.Options{Checkpoint: saver}); string(saver.state) != header+first+second {
		t.Errorf("saved %q", saver.state)
	}
	for state, want := range map[string]string{
		header + first:                                   "EOF",
		header + first + first:                           "no forest",
		header + first + strings.Repeat("\xff", 8):       "no forest",
		strings.Replace(header, "\x03", "\x04", 1):       "has 4 vertices",
		strings.Replace(header, "ing\x01", "ing\x02", 1): "later release",
	} {
		_, err := analysis.Run(t.Context(), gen.Path(3), analysis.Options{Checkpoint: &stopper{state: []byte(state)}})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", state, err, want)
		}
	}
}

// fickle gives other edges on each scan.
type fickle struct{ scans [][]core.Edge }

func (*fickle) Vertices() uint32 { return 4 }

func (f *fickle) Scan(_ context.Context, visit func([]core.Edge) error) error {
	edges := f.scans[0]
	f.scans = f.scans[1:]
	return visit(edges)
}

func TestRunNoticesASourceThatChanges(t *testing.T) {
	for _, second := range [][]core.Edge{nil, {{U: 0, V: 1}, {U: 1, V: 3}}} {
		_, err := analysis.Run(t.Context(), &fickle{[][]core.Edge{{{U: 0, V: 1}, {U: 2, V: 3}}, second}}, analysis.Options{})
		if err == nil || !strings.Contains(err.Error(), "different edges") {
			t.Errorf("then %v: got %v", second, err)
		}
	}
}
