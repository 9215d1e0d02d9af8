package binfmt

import (
	"io"
	"testing"

	"github.com/sdfs-big/sdfs-big/internal/gen"
)

func eachWorkload(b *testing.B, measure func(b *testing.B, g gen.Graph)) {
	for _, w := range []struct {
		name   string
		stream gen.Stream
	}{
		{"gnm", gen.GNM(125_000, 4_000_000, 1)},
		{"rmat", gen.RMAT(18, 16, 1)},
		{"mesh", gen.Mesh(140)},
		{"web", gen.Web(200_000, 40, 1)},
		{"road", gen.Road(3_000_000, 1)},
	} {
		b.Run(w.name, func(b *testing.B) {
			g := w.stream.Collect(w.name)
			measure(b, g)
			b.ReportMetric(float64(b.Elapsed())/float64(b.N)/float64(len(g.Edges)), "ns/edge")
		})
	}
}

func BenchmarkWrite(b *testing.B) {
	eachWorkload(b, func(b *testing.B, g gen.Graph) {
		for b.Loop() {
			w := NewWriter(io.Discard, g.N, WriterOptions{Threads: 1})
			must(b, w.WriteEdges(g.Edges))
			must(b, w.Close())
			b.ReportMetric(8*float64(w.Size())/float64(len(g.Edges)), "bits/edge")
		}
	})
}

func BenchmarkDecode(b *testing.B) {
	eachWorkload(b, func(b *testing.B, g gen.Graph) {
		f := open(b, encode(b, content{n: g.N, edges: g.Edges}, WriterOptions{}))
		decoder, blocks := f.NewDecoder(f.r), f.EdgeBlocks()
		var buffer []Edge
		var err error
		for b.Loop() {
			for i := range blocks {
				buffer, err = decoder.Edges(&blocks[i], buffer)
				must(b, err)
			}
		}
	})
}

func BenchmarkDegrees(b *testing.B) {
	eachWorkload(b, func(b *testing.B, g gen.Graph) {
		f := open(b, encode(b, content{n: g.N, edges: g.Edges}, WriterOptions{}))
		degrees := make([]uint32, g.N)
		for b.Loop() {
			must(b, f.Degrees(degrees))
		}
	})
}
