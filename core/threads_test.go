package core_test

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/gen"
	"github.com/sdfs-big/sdfs-big/scan"
)

func writeGraph(t *testing.T, g gen.Graph) (path string) {
	t.Helper()
	var file bytes.Buffer
	w := binfmt.NewWriter(&file, g.N, binfmt.WriterOptions{})
	path = filepath.Join(t.TempDir(), "graph.bin")
	err := errors.Join(w.BeginSpace(binfmt.Space{Kind: binfmt.Consecutive, Count: g.N}), w.WriteEdges(g.Edges), w.Close())
	if err := errors.Join(err, os.WriteFile(path, file.Bytes(), 0o666)); err != nil {
		t.Fatal(err)
	}
	return path
}

// overlapping filters the next block while it visits one.
type overlapping struct{ blocks }

func (b overlapping) ScanBlocks(_ context.Context, pass core.Pass) error {
	var batch []core.Edge
	position := pass.Start
	for next := range slices.Chunk(slices.Clone(b.Graph.Edges[pass.Start:]), b.size) {
		size := uint64(len(next))
		var worker sync.WaitGroup
		if pass.Filter != nil {
			worker.Go(func() { next = pass.Filter(next) })
		}
		err := pass.Visit(batch, position)
		if worker.Wait(); err != nil {
			return err
		}
		batch, position = next, position+size
	}
	return pass.Visit(batch, position)
}

// Small graphs reach the turns of pass 1, such as a trunk that stops growing,
// with a filter at work. The race detector needs that.
func TestFilteringDuringAVisitChangesNothing(t *testing.T) {
	for seed := range uint64(300) {
		g, opt := gen.Mixed(60, seed), core.Options{K: 1 + int(seed%3), Seed: seed}
		want, _ := search(t, g.Name, blocks{g, 16, 0}, opt)
		if got, _ := search(t, g.Name, overlapping{blocks{g, 16, 0}}, opt); !sameForest(got, want) {
			t.Fatalf("%s: the forests differ", g.Name)
		}
	}
}

// Here the filters run on real workers, so this is the race detector's test too.
func TestAFileGivesOneForestOnAnyThreadsAndAfterAResume(t *testing.T) {
	core.ForceSmallPieces(t)
	for _, g := range []gen.Graph{
		gen.GNM(10_000, 300_000, 1).Collect("gnm"), gen.Mesh(28).Collect("mesh"),
		gen.RMAT(14, 20, 1).Collect("rmat"), gen.Web(16_000, 40, 1).Collect("web"), shuffledCliques(),
	} {
		path := writeGraph(t, g)
		for _, k := range []int{2, 5} {
			on := func(threads int, checkpoint *recorder) *core.Forest {
				graph, err := scan.Open(path, scan.Options{Threads: threads})
				if err != nil {
					t.Fatal(err)
				}
				defer graph.Close()
				forest, _ := search(t, g.Name, graph, core.Options{K: k, Threads: threads, Checkpoint: checkpoint})
				return forest
			}
			saver := new(recorder)
			want := on(1, new(recorder))
			if !sameForest(on(64, saver), want) {
				t.Errorf("%s, k %d: threads change the forest", g.Name, k)
			}
			t.Run("wide offsets", func(t *testing.T) {
				core.ForceWideOffsets(t, 10_000)
				for threads, state := range saver.states[len(saver.states)/3:][:2] {
					if !sameForest(on(2+threads, &recorder{from: state}), want) {
						t.Errorf("%s, k %d: resuming changes the forest", g.Name, k)
					}
				}
			})
			if !sameForest(on(2, &recorder{from: saver.states[len(saver.states)*2/3]}), want) {
				t.Errorf("%s, k %d: resuming changes the forest", g.Name, k)
			}
		}
	}
}

// shuffledCliques takes several passes, with most of its edges off the spine.
func shuffledCliques() gen.Graph {
	g, _ := gen.CliqueTree(255, 40, 3, 1).Collect("cliquetree").Relabelled(1)
	return g
}
