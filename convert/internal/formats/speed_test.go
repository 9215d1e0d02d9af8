package formats

import (
	"fmt"
	"testing"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
)

func BenchmarkRead(b *testing.B) {
	const edges = 200_000
	for _, c := range []struct {
		name                string
		read                reader
		before, edge, after string
	}{
		{"adjlist", readAdjList, "0", " %d %d", "\n"},
		{"gfa", readGFA, "", "L\t%d\t+\t%d\t-\t0M\n", ""},
		{"paf", readPAF, "", "read%d\t9000\t10\t4000\t+\tread%d\t9000\t5000\t8990\t3500\t3990\t60\ttp:A:S\tcm:i:300\n", ""},
		{"ntriples", readNTriples, "", "<http://example.org/%d> <http://example.org/knows> <http://example.org/%d> .\n", ""},
		{"graphml", readGraphML, "<graphml><graph>", "<edge source=\"n%d\" target=\"n%d\"/>\n", "</graph></graphml>"},
		{"gml", readGML, "graph [\n", "  edge [\n    source %d\n    target %d\n  ]\n", "]"},
	} {
		text := []byte(c.before)
		for i := range edges {
			text = fmt.Appendf(text, c.edge, i, i*i%1_000_003)
		}
		whole := string(text) + c.after
		b.Run(c.name, func(b *testing.B) {
			b.SetBytes(int64(len(whole)))
			b.ReportAllocs()
			for b.Loop() {
				if err := c.read(Input{}.file(whole, record.Tap{})); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
