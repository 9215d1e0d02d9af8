package core_test

import (
	"os"
	"strconv"
	"testing"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/gen"
)

// graphCount returns usual, or what SDFS_TEST_GRAPHS asks for. Some faults show
// in only a few of a million graphs.
func graphCount(t *testing.T, usual uint64) uint64 {
	t.Helper()
	asked := os.Getenv("SDFS_TEST_GRAPHS")
	if asked == "" {
		if testing.Short() {
			return usual / 20
		}
		return usual
	}
	count, err := strconv.ParseUint(asked, 10, 64)
	if err != nil {
		t.Fatal("SDFS_TEST_GRAPHS:", err)
	}
	return count
}

func TestEveryGraphOfUpToSixVertices(t *testing.T) {
	largest := uint32(6)
	if testing.Short() {
		largest--
	}
	var seed uint64
	for n := range largest + 1 {
		for g := range gen.All(n) {
			for k := 1; k <= 2; k++ {
				seed++
				opt := core.Options{K: k, Root: uint32(seed/2) % max(n, 1), Seed: seed}
				search(t, g.Name, blocks{g, 2, 1}, opt)
				search(t, g.Name, g.Shuffled(seed), opt)
			}
		}
	}
}

// searchEveryWay returns the most passes that any way took.
func searchEveryWay(t *testing.T, g gen.Graph, seed uint64) int {
	t.Helper()
	opt := core.Options{K: []int{1, 1, 2, 2, 3, 4, 5}[seed%7], Root: uint32(seed/7) % g.N, Seed: seed}
	size := 1 + int(seed%29)
	prompt, stats := search(t, g.Name, blocks{g, size, 0}, opt)
	early, earlyStats := search(t, g.Name, blocks{g, size, 1 + int(seed%11)}, opt)
	if !sameForest(prompt, early) || stats != earlyStats {
		t.Fatalf("%s, %+v: filtering ahead changes the result", g.Name, opt)
	}
	if seed%2 == 0 {
		// Tasks grow no trunk, so their forest may be another than one node's.
		opt.Threads = 1 + int(seed/2%4)
		one, _ := search(t, g.Name, onTasks(g, size, 1), opt)
		if many, _ := search(t, g.Name, onTasks(g, size, 2+int(seed%17)), opt); !sameForest(one, many) {
			t.Fatalf("%s, %+v: the number of tasks changes the forest", g.Name, opt)
		}
	}
	passes, shuffled := stats.Passes, g.Shuffled(seed)
	sources := []core.Source{core.FromEdges(g.N, g.Edges), shuffled}
	if seed%5 == 0 {
		sources = append(sources, repeated(shuffled))
	}
	for _, src := range sources {
		_, stats = search(t, g.Name, src, opt)
		passes = max(passes, stats.Passes)
	}
	return passes
}

func TestRandomClusteredAndAdversarialGraphs(t *testing.T) {
	core.ForceSmallPieces(t)
	t.Run("narrow offsets", func(t *testing.T) { searchSeededGraphs(t, 0) })
	t.Run("wide offsets", func(t *testing.T) {
		core.ForceWideOffsets(t, 17)
		searchSeededGraphs(t, 1<<32)
	})
}

func searchSeededGraphs(t *testing.T, firstSeed uint64) {
	count, long := graphCount(t, 6000), uint64(0)
	for i := range count {
		seed := firstSeed + i
		maxN := uint32(40)
		if seed%100 == 0 {
			maxN = 400
		}
		if searchEveryWay(t, gen.Mixed(maxN, seed), seed) > 2 {
			long++
		}
	}
	if long < count/20 {
		t.Errorf("only %d of %d graphs took a third pass, so later passes are hardly tested", long, count)
	}
}

// Whether the trunk grows, and what is saved, must not depend on the width either.
func TestWideOffsetsGiveTheSameForest(t *testing.T) {
	for seed := range uint64(200) {
		t.Run("", func(t *testing.T) {
			g, opt := gen.Mixed(80, seed), core.Options{K: 1 + int(seed%3)}
			for _, src := range []core.Source{g.Shuffled(seed), blocks{g, 20, 1}} {
				narrow, narrowStats := search(t, g.Name, src, opt)
				t.Run("", func(t *testing.T) {
					core.ForceWideOffsets(t, 17)
					if wide, stats := search(t, g.Name, src, opt); !sameForest(narrow, wide) || stats != narrowStats {
						t.Errorf("%s as %T: the results differ", g.Name, src)
					}
				})
			}
		})
	}
}
