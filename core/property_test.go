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
	count, long := graphCount(t, 20_000), uint64(0)
	for seed := range count {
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

func TestWideOffsetsGiveTheSameForest(t *testing.T) {
	for seed := range uint64(200) {
		t.Run("", func(t *testing.T) {
			g, opt := gen.Mixed(80, seed), core.Options{K: 1 + int(seed%3)}
			narrow, _ := search(t, g.Name, g, opt)
			core.ForceWideOffsets(t)
			if wide, _ := search(t, g.Name, g, opt); !sameForest(narrow, wide) {
				t.Errorf("%s: the forests differ", g.Name)
			}
		})
	}
}
