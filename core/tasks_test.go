package core_test

import (
	"testing"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/gen"
)

func TestTasksMakeEveryPassAndFindTheForestOfOneNode(t *testing.T) {
	core.ForceSmallPieces(t)
	for _, c := range []struct {
		gen.Graph
		k int
	}{{gen.GNM(3000, 150_000, 1).Collect("gnm"), 2}, {shuffledCliques(), 1}, {gen.Mesh(8).Collect("mesh"), 20}} {
		opt := core.Options{K: c.k, Threads: 3}
		want, wantStats := search(t, c.Name, blocks{c.Graph, 1000, 1}, opt)
		for _, tasks := range []int{1, 2, 5, 16} {
			src := onTasks(c.Graph, 1000, tasks)
			src.Threads = 4
			forest, stats, err := core.Search(t.Context(), src, opt)
			if err != nil || !sameForest(forest, want) || stats.Passes != wantStats.Passes || src.Passes != stats.Passes {
				t.Errorf("%s on %d tasks: another forest, or %d of %d passes sent; %v", c.Name, tasks, src.Passes, stats.Passes, err)
			}
		}
	}
}

func TestWhatTasksReturnDoesNotGrowWithTheEdges(t *testing.T) {
	const n, k, tasks = 3000, 2, 2
	for _, m := range []int64{20 * n, 400 * n} {
		src := onTasks(gen.GNM(n, m, 1).Collect("gnm"), 4096, tasks)
		_, stats, err := core.Search(t.Context(), src, core.Options{K: k})
		// A task has k·n edges of the sample, and a link and an anchor a vertex.
		if most := stats.Passes * tasks * 8 * (k + 2) * n; err != nil || src.ResultBytes > most {
			t.Errorf("%d edges: %d bytes came back in %d passes, of at most %d; %v", m, src.ResultBytes, stats.Passes, most, err)
		}
	}
}

// A job may be stopped on one node and resumed on several, or the other way round.
func TestResumingWithAndWithoutTasks(t *testing.T) {
	for seed := range uint64(60) {
		g, opt := gen.Mixed(40, seed), core.Options{K: 1 + int(seed%3), Seed: seed}
		sources := []core.Source{blocks{g, 30, 1}, onTasks(g, 30, 3)}
		for i, src := range sources {
			saver := new(recorder)
			opt.Checkpoint = saver
			search(t, g.Name, src, opt)
			for _, state := range saver.states {
				opt.Checkpoint = &recorder{from: state}
				search(t, g.Name, sources[1-i], opt)
			}
		}
	}
}
