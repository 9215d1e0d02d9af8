package packed

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"runtime"
	"slices"
	"strconv"
	"testing"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/directed"
	"github.com/sdfs-big/sdfs-big/core/verify"
	"github.com/sdfs-big/sdfs-big/internal/driver/drivertest"
)

const anyRoom = math.MaxUint32

// graph is a Source in memory.
type graph struct {
	core.BlockSource // for the methods that are not called
	n                uint32
	edges            []core.Edge
	directed         bool
	batchEdges       int
}

func (g *graph) Vertices() uint32 { return g.n }
func (g *graph) Edges() uint64    { return uint64(len(g.edges)) }
func (g *graph) Directed() bool   { return g.directed }

func (g *graph) ScanArcs(ctx context.Context, pass core.Pass) error { return g.ScanBlocks(ctx, pass) }

func (g *graph) ScanBlocks(_ context.Context, pass core.Pass) error {
	position := pass.Start
	for batch := range slices.Chunk(g.edges[position:], g.batchEdges) {
		position += uint64(len(batch))
		if err := pass.Visit(pass.Filter(slices.Clone(batch)), position); err != nil {
			return err
		}
	}
	return nil
}

func (g *graph) Sample(count int, visit func([]core.Edge)) error {
	batches := slices.Collect(slices.Chunk(g.edges, g.batchEdges))
	for i := range min(count, len(batches)) {
		visit(slices.Clone(batches[i*len(batches)/min(count, len(batches))]))
	}
	return nil
}

// rectangles draws a graph as filled rectangles of its matrix, which give runs both ways.
func rectangles(r *rand.Rand, n uint32, count int, side uint32, directed bool) *graph {
	g := &graph{n: n, directed: directed, batchEdges: 1 + r.IntN(3*int(n))}
	for range count {
		top, left, height, width := r.Uint32N(n), r.Uint32N(n), 1+r.Uint32N(side), 1+r.Uint32N(side)
		for u := top; u < min(top+height, n); u++ {
			for v := left; v < min(left+width, n); v++ {
				if u < v || u > v && directed {
					g.edges = append(g.edges, core.Edge{U: u, V: v})
				}
			}
		}
	}
	slices.SortFunc(g.edges, func(a, b core.Edge) int { return cmp.Or(cmp.Compare(a.U, b.U), cmp.Compare(a.V, b.V)) })
	g.edges = slices.Compact(g.edges)
	return g
}

// seeded returns a graph that is mostly tiny, and now and then has runs too long for a token.
func seeded(seed uint64) (*graph, core.Options) {
	r := rand.New(rand.NewPCG(seed, 0))
	n, side := 1+r.Uint32N(40), 1+r.Uint32N(4)
	count := r.IntN(3 * int(n))
	if seed%97 == 0 {
		n, count, side = 10*n, count/20+1, 150
	}
	return rectangles(r, n, count, side, seed%2 == 0), core.Options{Root: r.Uint32N(n)}
}

// plainForest is the textbook's search.
func plainForest(g *graph, root uint32) *core.Forest {
	heads := make([][]uint32, g.n)
	for _, e := range g.edges {
		if heads[e.U] = append(heads[e.U], e.V); !g.directed {
			heads[e.V] = append(heads[e.V], e.U)
		}
	}
	f, seen := &core.Forest{Parent: make([]uint32, g.n), Depth: make([]uint32, g.n)}, make([]bool, g.n)
	var visit func(v, parent, depth uint32)
	visit = func(v, parent, depth uint32) {
		if !seen[v] {
			seen[v], f.Parent[v], f.Depth[v], f.Order = true, parent, depth, append(f.Order, v)
			for _, head := range heads[v] {
				visit(head, v, depth+1)
			}
		}
	}
	visit(root, root, 0)
	for v := range g.n {
		visit(v, v, 0)
	}
	return f
}

// solver finds one kind of result in src, which holds g, and checks it.
type solver func(ctx context.Context, g *graph, src Source, room uint64, opt core.Options) (core.Stats, error)

func findForest(ctx context.Context, g *graph, src Source, room uint64, opt core.Options) (core.Stats, error) {
	f, stats, err := Search(ctx, src, room, opt)
	switch {
	case err != nil:
		return stats, err
	case !reflect.DeepEqual(f, plainForest(g, opt.Root)):
		return stats, fmt.Errorf("got %v, want %v", f, plainForest(g, opt.Root))
	case g.directed:
		return stats, verify.Directed(context.Background(), core.FromEdges(g.n, g.edges), f.Parent, f.Order)
	}
	return stats, verify.Forest(context.Background(), core.FromEdges(g.n, g.edges), f.Parent)
}

func findComponents(ctx context.Context, g *graph, src Source, room uint64, opt core.Options) (core.Stats, error) {
	got, stats, err := Analyze(ctx, src, room, opt)
	arcs, arcsErr := directed.FromArcs(g.n, g.edges)
	if err := cmp.Or(err, arcsErr); err != nil {
		return stats, err
	}
	want, _, err := directed.Analyze(context.Background(), arcs, core.Options{})
	if err == nil && len(got.Cycle) > 0 && len(want.Cycle) > 0 {
		want.Cycle = got.Cycle // the tests of package directed follow it
	}
	if err == nil && !reflect.DeepEqual(got, want) {
		err = fmt.Errorf("got %v, want %v", got, want)
	}
	return stats, err
}

func solversFor(g *graph) []solver {
	if g.directed {
		return []solver{findForest, findComponents}
	}
	return []solver{findForest}
}

func eachSeeded(t *testing.T, count uint64, check func(g *graph, opt core.Options, solve solver) error) {
	t.Helper()
	for seed := range count {
		g, opt := seeded(seed)
		for _, solve := range solversFor(g) {
			if err := check(g, opt, solve); err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
		}
	}
}

func TestSeededGraphs(t *testing.T) {
	count, err := strconv.ParseUint(cmp.Or(os.Getenv("SDFS_TEST_GRAPHS"), "2000"), 10, 64)
	if err != nil {
		t.Fatal(err)
	}
	eachSeeded(t, count, func(g *graph, opt core.Options, solve solver) error {
		_, err := solve(t.Context(), g, g, anyRoom, opt)
		return err
	})
}

func TestNoVertices(t *testing.T) {
	g := &graph{directed: true, batchEdges: 1}
	forest, _, searchErr := Search(t.Context(), g, 0, core.Options{})
	components, _, analyzeErr := Analyze(t.Context(), g, 0, core.Options{})
	if err := cmp.Or(searchErr, analyzeErr); err != nil || len(forest.Order) != 0 || components.StrongCount != 0 {
		t.Errorf("got %v and %v: %v", forest, components, err)
	}
}

func TestTasksChangeNothing(t *testing.T) {
	eachSeeded(t, 100, func(g *graph, opt core.Options, solve solver) error {
		opt.Threads = 1 + int(opt.Root)%3
		_, err := solve(t.Context(), g, struct {
			*graph
			*drivertest.Tasks
		}{g, drivertest.FromEdges(g.edges, g.batchEdges, 1+int(opt.Root)%5)}, anyRoom, opt)
		return err
	})
}

func TestTooLittleRoomTellsTheExactSize(t *testing.T) {
	eachSeeded(t, 200, func(g *graph, opt core.Options, solve solver) error {
		var first, second *RoomError
		if stats, err := solve(t.Context(), g, g, 0, opt); !errors.As(err, &first) || stats.Passes != 1 {
			return fmt.Errorf("without room: %+v, %w", stats, err)
		}
		if _, err := solve(t.Context(), g, g, first.Bytes-1, opt); !errors.As(err, &second) || *first != *second {
			return fmt.Errorf("with a byte too few: %w", err)
		}
		_, err := solve(t.Context(), g, g, first.Bytes, opt)
		return err
	})
}

// tape is a Checkpointer that resumes from a state, or else keeps every one that it can.
type tape struct {
	from   []byte
	states [][]byte
	onDue  func() bool
}

func (c *tape) Due() bool { return c.from == nil && (c.onDue == nil || c.onDue()) }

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

func takeFewSteps(t *testing.T) {
	usual := stepsAtOnce
	stepsAtOnce = 7
	t.Cleanup(func() { stepsAtOnce = usual })
}

func TestResumingFromEveryState(t *testing.T) {
	takeFewSteps(t)
	eachSeeded(t, 60, func(g *graph, opt core.Options, solve solver) error {
		recorded := new(tape)
		opt.Checkpoint = recorded
		want, err := solve(t.Context(), g, g, anyRoom, opt)
		for i := 0; i < len(recorded.states) && err == nil; i += 1 + len(recorded.states)/40 {
			var got core.Stats
			opt.Checkpoint = &tape{from: recorded.states[i]}
			if got, err = solve(t.Context(), g, g, anyRoom, opt); err == nil && got != want {
				err = fmt.Errorf("from state %d: got %+v, want %+v", i, got, want)
			}
		}
		return err
	})
}

func TestCancellingSavesFirst(t *testing.T) {
	takeFewSteps(t)
	for _, directed := range []bool{false, true} {
		g := rectangles(rand.New(rand.NewPCG(1, 1)), 60, 60, 3, directed)
		for _, solve := range solversFor(g) {
			for stopAt := 1; stopAt < 15; stopAt++ {
				ctx, cancel := context.WithCancel(t.Context())
				asked := 0
				saved := &tape{onDue: func() bool {
					if asked++; asked == stopAt {
						cancel()
					}
					return false
				}}
				_, err := solve(ctx, g, g, anyRoom, core.Options{Checkpoint: saved, Threads: 1})
				if cancel(); !errors.Is(err, context.Canceled) || len(saved.states) != 1 {
					t.Fatalf("stopping at %d gave %d states and %v", stopAt, len(saved.states), err)
				}
				if _, err := solve(t.Context(), g, g, anyRoom, core.Options{Checkpoint: &tape{from: saved.states[0]}}); err != nil {
					t.Fatal(err)
				}
			}
		}
	}
}

var writeStates = flag.Bool("write-states", false, "record the saved states of a new version")

// The states are from the middle of each pass and of each walk, on a little-endian machine.
func TestSavedStatesOfVersion1(t *testing.T) {
	takeFewSteps(t)
	for _, c := range []struct {
		name     string
		directed bool
		solve    solver
		state    int
	}{
		{"sizing", false, findForest, 0}, {"mirroring", false, findForest, 3}, {"forest", false, findForest, 8},
		{"packing", true, findComponents, 1}, {"components", true, findComponents, 5},
	} {
		g, path := rectangles(rand.New(rand.NewPCG(1, 1)), 30, 40, 3, c.directed), "testdata/v1-"+c.name+".state"
		g.batchEdges = len(g.edges)/3 + 1
		if recorded := new(tape); *writeStates {
			_, err := c.solve(t.Context(), g, g, anyRoom, core.Options{Checkpoint: recorded})
			if err := cmp.Or(err, os.WriteFile(path, recorded.states[c.state], 0o666)); err != nil {
				t.Fatal(err)
			}
		}
		state, err := os.ReadFile(path)
		if err == nil {
			_, err = c.solve(t.Context(), g, g, anyRoom, core.Options{Checkpoint: &tape{from: state}})
		}
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
		}
		if _, err := c.solve(t.Context(), g, g, anyRoom, core.Options{Checkpoint: &tape{from: state}, Root: 1}); err == nil {
			t.Errorf("%s: a search from another root resumed it", c.name)
		}
	}
}

func TestTheEstimateAndThePredictionHold(t *testing.T) {
	for _, directed := range []bool{false, true} {
		g := rectangles(rand.New(rand.NewPCG(1, 1)), 100_000, 50_000, 4, directed)
		g.batchEdges = 1000
		room, err := Estimate(g)
		var exact *RoomError
		if _, _, noRoom := Search(t.Context(), g, 0, core.Options{}); err != nil || !errors.As(noRoom, &exact) {
			t.Fatal(err, noRoom)
		}
		if room < exact.Bytes || room > 2*exact.Bytes {
			t.Errorf("estimated %d bytes for %d", room, exact.Bytes)
		}
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		want, copied := SearchMemory(g.n, room), 2*8*g.Edges() // by the source, in two passes
		if directed {
			want, copied = AnalyzeMemory(g.n, room), 8*g.Edges()
			_, _, err = Analyze(t.Context(), g, room, core.Options{})
		} else {
			_, _, err = Search(t.Context(), g, room, core.Options{})
		}
		runtime.ReadMemStats(&after)
		if got := after.TotalAlloc - before.TotalAlloc - copied; err != nil || got > want+100<<10 || got < want*3/4 {
			t.Errorf("allocated %d bytes, and predicted %d: %v", got, want, err)
		}
	}
}
