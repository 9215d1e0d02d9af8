package core_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/sdfs-big/sdfs-big/convert"
	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/scan"
)

// The eleven graphs on which published versions of kLev have been compared.
var publishedGraphs = []string{
	"contiguous-usa", "arenas-jazz", "petster-hamster", "ca-AstroPh", "as-caida20071105", "loc-brightkite_edges",
	"wordnet-words", "douban", "loc-gowalla_edges", "com-dblp", "com-amazon",
}

func TestPassesOnPublicGraphs(t *testing.T) {
	data := os.Getenv("SDFS_TEST_DATA")
	if data == "" {
		t.Skip("SDFS_TEST_DATA is not set")
	}
	ks, most := []int{1, 2, 5, 10}, []int{18, 13, 11, 11}
	sums := make([]int, len(ks))
	for _, name := range publishedGraphs {
		path := filepath.Join(t.TempDir(), "graph.bin")
		if _, err := convert.Files(t.Context(), []string{filepath.Join(data, "graphs", "out."+name+".gz")}, path, convert.Options{}); err != nil {
			t.Fatal(err)
		}
		graph, err := scan.Open(path, scan.Options{})
		if err != nil {
			t.Fatal(err)
		}
		passes := make([]int, len(ks))
		for i, k := range ks {
			_, stats := search(t, name, graph, core.Options{K: k})
			passes[i] = stats.Passes
			sums[i] += stats.Passes
		}
		t.Log(name, passes)
		if err := graph.Close(); err != nil {
			t.Fatal(err)
		}
	}
	t.Log("sum", sums)
	for i, k := range ks {
		if sums[i] > most[i] {
			t.Errorf("k %d: %d passes in all, want at most %d", k, sums[i], most[i])
		}
	}
}
