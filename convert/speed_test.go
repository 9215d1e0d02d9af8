package convert

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
)

// BenchmarkIDs converts one graph with each kind of id. It is like a graph of citations:
// the rows of a vertex are together, and its neighbours lie anywhere among the ids.
func BenchmarkIDs(b *testing.B) {
	const vertices, degree = 1_000_000, 10
	for _, c := range []struct{ name, row string }{
		{"integers", "%d %d\n"},
		{"labels", "W%d W%d\n"},
		{"links", "https://example.org/paper/%d\thttps://example.org/paper/%d\n"},
	} {
		b.Run(c.name, func(b *testing.B) {
			random, dir := rand.New(rand.NewPCG(1, 2)), b.TempDir()
			ids, text := random.Perm(vertices), []byte(nil)
			for i := range vertices * degree {
				text = fmt.Appendf(text, c.row, ids[i/degree], ids[random.IntN(i/degree+1)])
			}
			input := filepath.Join(dir, "edges.txt")
			check(b, os.WriteFile(input, text, 0o666))
			for b.Loop() {
				_, err := Files(b.Context(), []string{input}, filepath.Join(dir, "graph.bin"), Options{Directed: true})
				check(b, err)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*vertices*degree), "ns/edge")
		})
	}
}
