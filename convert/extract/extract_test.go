package extract

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/convert"
	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/analysis"
	"github.com/sdfs-big/sdfs-big/internal/fault"
	"github.com/sdfs-big/sdfs-big/scan"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// plain is all that a graph file says, in its own ids.
type plain struct {
	Directed, Multigraph bool
	Vertices             map[string]bool
	Edges                map[[2]string]bool // true if parallel
}

func newPlain(directed, multigraph bool) plain {
	return plain{directed, multigraph, map[string]bool{}, map[[2]string]bool{}}
}

func (p plain) add(u, v string, parallel bool) {
	if !p.Directed && u > v {
		u, v = v, u
	}
	p.Edges[[2]string{u, v}] = parallel
}

// load checks a whole file, and reads it.
func load(t *testing.T, data []byte) plain {
	t.Helper()
	file, err := binfmt.OpenAny(bytes.NewReader(data), int64(len(data)))
	must(t, err)
	must(t, file.Check(t.Context(), nil))
	ids, err := file.IDs()
	must(t, err)
	marks, recorded := file.ParallelBlocks()
	p := newPlain(file.Directed(), recorded)
	for v := range ids.Len() {
		p.Vertices[ids.Name(v)] = true
	}
	for i, block := range slices.Concat(file.EdgeBlocks(), marks) {
		edges, err := file.NewDecoder(bytes.NewReader(data)).Edges(&block, nil)
		must(t, err)
		for _, e := range edges {
			p.add(ids.Name(e.U), ids.Name(e.V), i >= len(file.EdgeBlocks()))
		}
	}
	return p
}

func written(t *testing.T, g *Graph) []byte {
	t.Helper()
	var out bytes.Buffer
	edges, err := g.Write(t.Context(), &out)
	must(t, err)
	file, err := binfmt.OpenAny(bytes.NewReader(out.Bytes()), int64(out.Len()))
	if must(t, err); file.Edges() != edges || file.Vertices() != g.Vertices() {
		t.Fatalf("Write told of %d edges on %d vertices, and wrote %d on %d", edges, g.Vertices(), file.Edges(), file.Vertices())
	}
	return out.Bytes()
}

// sample is a graph file, and the same in memory.
type sample struct {
	*scan.Graph
	names    []string
	edges    []core.Edge
	parallel map[core.Edge]bool
}

func compareEdges(a, b core.Edge) int { return cmp.Or(cmp.Compare(a.U, b.U), cmp.Compare(a.V, b.V)) }

// newSample has ids of every kind, in one space or two, and blocks of the given size.
func newSample(t *testing.T, rng *rand.Rand, n, m int, opt binfmt.WriterOptions) *sample {
	t.Helper()
	s := &sample{parallel: map[core.Edge]bool{}}
	for range m {
		e := core.Edge{U: rng.Uint32N(uint32(n)), V: rng.Uint32N(uint32(n))}
		if !opt.Directed {
			e = core.Edge{U: min(e.U, e.V), V: max(e.U, e.V)}
		}
		if e.U != e.V {
			s.edges = append(s.edges, e)
		}
	}
	slices.SortFunc(s.edges, compareEdges)
	s.edges = slices.Compact(s.edges)
	var out bytes.Buffer
	w := binfmt.NewWriter(&out, uint32(n), opt)
	spaces := []binfmt.Space{{Count: uint32(n)}}
	if left := rng.Uint32N(uint32(n)); rng.IntN(3) == 0 && left > 0 {
		spaces = []binfmt.Space{{Name: "left", Count: left}, {Name: "right", Count: uint32(n) - left}}
	}
	for _, space := range spaces {
		space.Kind, space.First = binfmt.IDKind(rng.IntN(3)), 5
		must(t, w.BeginSpace(space))
		for i, id := uint32(0), uint64(0); i < space.Count && space.Kind != binfmt.Consecutive; i++ {
			if id += 1 + rng.Uint64N(2)<<40; space.Kind == binfmt.Integers {
				must(t, w.WriteIntegers([]uint64{id}))
			} else {
				must(t, w.WriteLabel(fmt.Appendf(nil, "v %07d", i)))
			}
		}
	}
	must(t, w.WriteEdges(s.edges))
	for _, e := range s.edges {
		if opt.Multigraph && rng.IntN(3) == 0 {
			s.parallel[e] = true
			must(t, w.MarkParallel([]core.Edge{e}))
		}
	}
	path := filepath.Join(t.TempDir(), "g.bin")
	must(t, errors.Join(w.Close(), os.WriteFile(path, out.Bytes(), 0o666)))
	var err error
	s.Graph, err = scan.OpenAny(path, scan.Options{Threads: 1 + rng.IntN(4)})
	must(t, err)
	t.Cleanup(func() { s.Close() })
	ids, err := s.IDs()
	must(t, err)
	for v := range ids.Len() {
		s.names = append(s.names, ids.Name(v))
	}
	return s
}

// selected is the plain way to make the graph of the parts for which keep is true.
func (s *sample) selected(part []uint32, keep func(p uint32) bool) plain {
	p := newPlain(s.Directed(), s.Parallel() != nil)
	for v, name := range s.names {
		if part[v] != None && keep(part[v]) {
			p.Vertices[name] = true
		}
	}
	for _, e := range s.edges {
		if p.Vertices[s.names[e.U]] && part[e.U] == part[e.V] {
			p.add(s.names[e.U], s.names[e.V], s.parallel[e])
		}
	}
	return p
}

// wanted is the plain way to choose.
func wanted(part []uint32, c Choice) map[uint32]bool {
	members := map[uint32][]uint32{}
	for v, p := range part {
		members[p] = append(members[p], uint32(v))
	}
	var found [][]uint32
	for p, own := range members {
		contains := c.Containing == nil || slices.ContainsFunc(c.Containing, func(v uint32) bool { return part[v] == p })
		if p != None && contains && len(own) >= int(c.MinSize) && (c.MaxSize == 0 || len(own) <= int(c.MaxSize)) {
			found = append(found, own)
		}
	}
	slices.SortFunc(found, func(a, b []uint32) int { return cmp.Or(len(b)-len(a), cmp.Compare(a[0], b[0])) })
	chosen := map[uint32]bool{}
	for i, own := range found {
		if i == 0 || !c.Largest {
			chosen[part[own[0]]] = true
		}
	}
	return chosen
}

// eachSample tries small graphs of every kind, with their components or arbitrary parts.
func eachSample(t *testing.T, count int, test func(t *testing.T, rng *rand.Rand, s *sample, part []uint32)) {
	for seed := range count {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(uint64(seed), 1))
			n := 1 + rng.IntN(80)
			s := newSample(t, rng, n, rng.IntN(n*(1+seed%5)), binfmt.WriterOptions{Directed: seed&1 > 0, Multigraph: seed&2 > 0, BlockItems: 1 + rng.IntN(20)})
			part, err := analysis.Components(t.Context(), s.Graph, analysis.Options{})
			must(t, err)
			for v, count := 0, 1+rng.Uint32N(uint32(min(n, 9))); seed&4 > 0 && v < n; v++ {
				part[v] = rng.Uint32N(count+1) - 1 // may be None
			}
			test(t, rng, s, part)
		})
	}
}

func TestEverySelectionMatchesAPlainOne(t *testing.T) {
	eachSample(t, 120, func(t *testing.T, rng *rand.Rand, s *sample, all []uint32) {
		for conditions := range 16 {
			c := Choice{Largest: conditions&1 > 0, MinSize: uint32(conditions & 2), MaxSize: uint32(conditions&4) * rng.Uint32N(5)}
			for range conditions & 8 / 4 {
				if v := rng.Uint32N(s.Vertices()); all[v] != None {
					c.Containing = append(c.Containing, v)
				}
			}
			part, want := slices.Clone(all), wanted(all, c)
			parts, err := Choose(part, c)
			if len(want) == 0 && errors.Is(err, ErrEmpty) && slices.Equal(part, all) {
				continue
			}
			must(t, err)
			g, err := Subgraph(s.Graph, part, Options{Threads: 1 + conditions%3})
			must(t, err)
			if got, plain := load(t, written(t, g)), s.selected(all, func(p uint32) bool { return want[p] }); int(parts) != len(want) || !reflect.DeepEqual(got, plain) {
				t.Fatalf("%+v: %d parts, want %d:\n got %v\nwant %v", c, parts, len(want), got, plain)
			}
		}
	})
}

func TestNoPartsMeanTheWholeGraph(t *testing.T) {
	eachSample(t, 24, func(t *testing.T, _ *rand.Rand, s *sample, part []uint32) {
		g, err := Subgraph(s.Graph, nil, Options{})
		must(t, err)
		clear(part)
		if got, want := load(t, written(t, g)), s.selected(part, func(uint32) bool { return true }); !reflect.DeepEqual(got, want) {
			t.Fatalf("got %v\nwant %v", got, want)
		}
	})
}

// checkShards compares each shard and each part's row with a plain selection.
func checkShards(t *testing.T, s *sample, part []uint32, count int) (files []string) {
	t.Helper()
	dir := t.TempDir()
	shards, err := Deal(t.Context(), s.Graph, part, count, Options{TempDir: dir})
	must(t, err)
	defer shards.Close()
	for shard := range count {
		data := written(t, shards.Graph(shard))
		if !reflect.DeepEqual(load(t, data), s.selected(part, func(p uint32) bool { return shards.Shard[p] == uint32(shard) })) {
			t.Fatalf("shard %d of %d is not its parts", shard, count)
		}
		files = append(files, filepath.Join(dir, fmt.Sprint(shard, ".bin")))
		must(t, os.WriteFile(files[shard], data, 0o666))
	}
	for p, size := range shards.Size {
		want := s.selected(part, func(own uint32) bool { return own == uint32(p) })
		if int(size) != len(want.Vertices) || int(shards.Edges[p]) != len(want.Edges) || size > 0 && int(shards.First[p]) != slices.Index(part, uint32(p)) {
			t.Fatalf("part %d has %d vertices from %d on and %d edges, want %v", p, size, shards.First[p], shards.Edges[p], want)
		}
	}
	return files
}

func TestShardsMergeToTheSelection(t *testing.T) {
	eachSample(t, 48, func(t *testing.T, rng *rand.Rand, s *sample, part []uint32) {
		files := checkShards(t, s, part, 1+rng.IntN(7))
		want, merged := s.selected(part, func(uint32) bool { return true }), filepath.Join(t.TempDir(), "merged.bin")
		_, err := convert.Files(t.Context(), files, merged, convert.Options{Directed: want.Directed, Multigraph: want.Multigraph, Memory: 128 << 20})
		must(t, err)
		data, err := os.ReadFile(merged)
		must(t, err)
		if got := load(t, data); !reflect.DeepEqual(got, want) {
			t.Fatalf("got %v\nwant %v", got, want)
		}
	})
}

func TestShardsThatOutgrowTheirBuffers(t *testing.T) {
	s := newSample(t, rand.New(rand.NewPCG(1, 2)), 2000, 5*batchEdges, binfmt.WriterOptions{Directed: true, Multigraph: true})
	part := make([]uint32, 2000)
	for v := range part {
		part[v] = uint32(v % 2)
	}
	checkShards(t, s, part, 2)
}

func TestBalance(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 3))
	for trial := range 200 {
		weights, load := make([]uint64, 1+rng.IntN(5000)), make([]uint64, 1+rng.IntN(12))
		for p := range weights {
			weights[p] = rng.Uint64N(2 << rng.IntN(1+trial%40))
		}
		shard, sums := make([]uint32, len(weights)), make([]uint64, len(load))
		balance(shard, load, func(p uint32) uint64 { return weights[p] })
		for p, weight := range weights {
			sums[shard[p]] += weight
		}
		slack := slices.Max(weights)
		if !slices.Equal(sums, load) || slices.Max(sums)-slices.Min(sums) > slack {
			t.Fatalf("trial %d: the loads %v are given as %v, and may differ by %d", trial, sums, load, slack)
		}
	}
	load := make([]uint64, 2)
	if balance(make([]uint32, 4), load, func(p uint32) uint64 { return 3 + uint64(p) }); load[0] != 9 || load[1] != 9 {
		t.Errorf("3, 4, 5 and 6 are dealt as %v", load)
	}
	load = make([]uint64, 4)
	giantAndDust := []uint64{1, 1, 1e9, 1, 1, 1, 1}
	if balance(make([]uint32, 7), load, func(p uint32) uint64 { return giantAndDust[p] }); !slices.Equal(load, []uint64{1e9, 2, 2, 2}) {
		t.Errorf("%v are dealt as %v", giantAndDust, load)
	}
}

func TestIsolatedVerticesAreSpreadToo(t *testing.T) {
	s := newSample(t, rand.New(rand.NewPCG(1, 4)), 4000, 40, binfmt.WriterOptions{})
	part, err := analysis.Components(t.Context(), s.Graph, analysis.Options{})
	must(t, err)
	shards, err := Deal(t.Context(), s.Graph, part, 4, Options{})
	must(t, err)
	defer shards.Close()
	for shard := range 4 {
		if n := shards.Graph(shard).Vertices(); n < 990 || n > 1010 {
			t.Errorf("shard %d has %d of the 4000 vertices", shard, n)
		}
	}
}

func checkCondensation(t *testing.T, s *sample, part []uint32) {
	t.Helper()
	arcs := map[core.Edge]bool{}
	for _, e := range s.edges {
		if u, v := part[e.U], part[e.V]; u != v && u != None && v != None {
			arcs[core.Edge{U: u, V: v}] = true
		}
	}
	g, err := Condensation(s.Graph, part, Options{TempDir: t.TempDir()})
	must(t, err)
	var got []core.Edge
	must(t, g.ScanEdges(t.Context(), func(batch []core.Edge) error {
		got = append(got, batch...)
		return nil
	}))
	if want := slices.SortedFunc(maps.Keys(arcs), compareEdges); !slices.Equal(got, want) {
		t.Fatalf("%d arcs, want %d", len(got), len(want))
	}
	if file := load(t, written(t, g)); !file.Directed || len(file.Edges) != len(got) || len(got) > 0 && !file.Vertices[fmt.Sprint(got[0].V)] {
		t.Fatalf("the file holds %v", file)
	}
}

func TestCondensationMatchesAPlainOne(t *testing.T) {
	eachSample(t, 64, func(t *testing.T, _ *rand.Rand, s *sample, part []uint32) {
		if s.Directed() {
			checkCondensation(t, s, part)
		} else if _, err := Condensation(s.Graph, part, Options{}); !errors.Is(err, binfmt.ErrUndirected) {
			t.Errorf("an undirected graph gives %v", err)
		}
	})
}

func TestCondensationThatSpills(t *testing.T) {
	defer func(usual uint64) { sortBuffers = usual }(sortBuffers)
	sortBuffers = 128 << 10
	spilled := false
	defer fault.Inject(func(_ fault.Op, path string) error {
		spilled = spilled || strings.HasPrefix(path, "scratch")
		return nil
	})()
	rng := rand.New(rand.NewPCG(1, 5))
	s, part := newSample(t, rng, 1000, 120_000, binfmt.WriterOptions{Directed: true}), make([]uint32, 1000)
	for v := range part {
		part[v] = rng.Uint32N(500)
	}
	if checkCondensation(t, s, part); !spilled {
		t.Error("the arcs fitted in memory")
	}
}

func TestWrongArgumentsAreErrors(t *testing.T) {
	s := newSample(t, rand.New(rand.NewPCG(1, 6)), 3, 3, binfmt.WriterOptions{Directed: true})
	for _, part := range [][]uint32{{}, {0, 0}, {0, 0, 0, 0}, {0, 3, 0}} {
		_, subgraph := Subgraph(s.Graph, part, Options{})
		_, condensation := Condensation(s.Graph, part, Options{})
		if _, deal := Deal(t.Context(), s.Graph, part, 2, Options{}); subgraph == nil || condensation == nil || deal == nil {
			t.Errorf("the parts %v give %v, %v and %v", part, subgraph, condensation, deal)
		}
	}
	for _, shards := range []int{0, MaxShards + 1} {
		if _, err := Deal(t.Context(), s.Graph, []uint32{0, 1, 2}, shards, Options{}); err == nil {
			t.Errorf("%d shards are accepted", shards)
		}
	}
	for _, v := range []uint32{1, 3} {
		if _, err := Choose([]uint32{0, None, 2}, Choice{Containing: []uint32{v}}); err == nil {
			t.Errorf("vertex %d is taken to have a part", v)
		}
	}
}

func TestFailuresAreReturned(t *testing.T) {
	s, part := newSample(t, rand.New(rand.NewPCG(1, 7)), 4, 30, binfmt.WriterOptions{Directed: true, Multigraph: true}), []uint32{0, 0, 1, 1}
	for n, reached := 0, true; reached; n++ {
		var shards *Shards
		var err error
		if reached = fault.FailAt(n, func() { shards, err = Deal(t.Context(), s.Graph, part, 2, Options{}) }); reached != errors.Is(err, fault.ErrInjected) {
			t.Fatalf("write %d: %v", n, err)
		}
		if reached {
			continue
		}
		subgraph, _ := Subgraph(s.Graph, part, Options{})
		condensation, _ := Condensation(s.Graph, part, Options{})
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		for i, g := range []*Graph{shards.Graph(0), subgraph, condensation} {
			if _, err := g.Write(ctx, io.Discard); !errors.Is(err, context.Canceled) {
				t.Errorf("graph %d, cancelled, gives %v", i, err)
			}
		}
		shards.Close()
	}
}
