package passes

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/scan"
)

// A hub's row spans blocks, so the vertices of a block do not tell whose it is.
func TestASpanFiltersOnlyItsOwnEdges(t *testing.T) {
	var edges []core.Edge
	for u := range uint32(3) {
		for v := u + 1; v < 30; v++ {
			edges = append(edges, core.Edge{U: u, V: v})
		}
	}
	var content bytes.Buffer
	w := binfmt.NewWriter(&content, 30, binfmt.WriterOptions{BlockItems: 8})
	_ = w.WriteEdges(edges) // Close repeats an error
	path := filepath.Join(t.TempDir(), "g.bin")
	if w.Close() != nil || os.WriteFile(path, content.Bytes(), 0o666) != nil {
		t.Fatal("cannot write the graph")
	}
	g, err := scan.Open(path, scan.Options{Threads: 4})
	if err != nil {
		t.Fatal(err)
	}
	defer g.Close()
	starts := blockStarts(g)
	for i, start := range starts {
		for _, end := range starts[i+1:] {
			var filtered atomic.Uint64
			var visited []core.Edge
			err := scanner(g.ScanBlocks).between(t.Context(), start, end, core.Pass{
				Filter: func(batch []core.Edge) []core.Edge {
					filtered.Add(uint64(len(batch)))
					return batch
				},
				Visit: func(batch []core.Edge, _ uint64) error {
					visited = append(visited, batch...)
					return nil
				},
			})
			if err != nil || filtered.Load() != end-start || !slices.Equal(visited, edges[start:end]) {
				t.Errorf("edges %d to %d: %d filtered, %d visited: %v", start, end, filtered.Load(), len(visited), err)
			}
		}
	}
}
