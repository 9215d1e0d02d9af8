package core_test

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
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

// Here the filters run on real workers, so this is the race detector's test too.
func TestAFileGivesOneForestOnAnyThreadsAndAfterAResume(t *testing.T) {
	for _, g := range []gen.Graph{
		gen.GNM(10_000, 300_000, 1).Collect("gnm"), gen.Mesh(28).Collect("mesh"),
		gen.RMAT(14, 20, 1).Collect("rmat"), gen.Web(16_000, 40, 1).Collect("web"),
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
			if !sameForest(on(4, saver), want) {
				t.Errorf("%s, k %d: threads change the forest", g.Name, k)
			}
			if !sameForest(on(2, &recorder{from: saver.states[len(saver.states)*2/3]}), want) {
				t.Errorf("%s, k %d: resuming changes the forest", g.Name, k)
			}
		}
	}
}
