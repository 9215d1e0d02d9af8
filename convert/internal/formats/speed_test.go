package formats

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
)

type discard struct{}

func (discard) Add(*record.Batch) error                   { return nil }
func (discard) DeclareRange(string, uint64, uint64) error { return nil }

func BenchmarkRead(b *testing.B) {
	const edges = 200_000
	for _, c := range []struct {
		name                string
		read                reader
		before, edge, after string
	}{
		{"adjlist", ReadAdjList, "0", " %d %d", "\n"},
		{"gfa", ReadGFA, "", "L\t%d\t+\t%d\t-\t0M\n", ""},
		{"paf", ReadPAF, "", "read%d\t9000\t10\t4000\t+\tread%d\t9000\t5000\t8990\t3500\t3990\t60\ttp:A:S\tcm:i:300\n", ""},
		{"ntriples", ReadNTriples, "", "<http://example.org/%d> <http://example.org/knows> <http://example.org/%d> .\n", ""},
		{"graphml", ReadGraphML, "<graphml><graph>", "<edge source=\"n%d\" target=\"n%d\"/>\n", "</graph></graphml>"},
		{"gml", ReadGML, "graph [\n", "  edge [\n    source %d\n    target %d\n  ]\n", "]"},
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
				out := Output{Sink: discard{}, Describe: func(...string) {}, HasLocalIDs: func() {}}
				if err := c.read(Input{Content: strings.NewReader(whole), Start: sampleOf(whole)}, out); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
