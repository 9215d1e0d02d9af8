package binfmt

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"
)

// TestSpecification holds the worked example of docs/file-format.md, which is
// spelled out field by field, to the golden file and to the code.
func TestSpecification(t *testing.T) {
	page, err := os.ReadFile("../docs/file-format.md")
	must(t, err)
	_, example, _ := strings.Cut(string(page), "## Worked example")
	var spelled []byte
	for _, line := range regexp.MustCompile(`(?m)^ *(\d+)  ((?:[0-9a-f]{2} )+) `).FindAllStringSubmatch(example, -1) {
		if line[1] != fmt.Sprint(len(spelled)) {
			t.Fatalf("the line for offset %s is at offset %d", line[1], len(spelled))
		}
		field, err := hex.DecodeString(strings.ReplaceAll(line[2], " ", ""))
		must(t, err)
		spelled = append(spelled, field...)
	}
	want := oneSpace(Integers, 0, []string{"10", "20", "30", "35"})
	want.edges = []Edge{{0, 1}, {0, 2}, {1, 2}, {2, 3}}
	if written := encode(t, want, WriterOptions{}); !bytes.Equal(written, spelled) {
		t.Fatalf("the writer gives\n%sand the specification\n%s", hex.Dump(written), hex.Dump(spelled))
	}
	golden, err := os.ReadFile("testdata/golden.bin")
	must(t, err)
	if !bytes.Equal(golden, spelled) {
		t.Fatal("testdata/golden.bin is not the specification's example")
	}
	requireContent(t, golden, want)
}

// everyFeature is the content of testdata/version1.bin, so it must not change.
// Its columns use every coding: packed, and tokens stored raw, by Huffman and by zstd.
func everyFeature() content {
	c := content{n: 600, multigraph: true, spaces: []Space{
		{Name: "user", Kind: Integers, Count: 200},
		{Name: "none", Kind: Labels},
		{Name: "page", Kind: Labels, Count: 300},
		{Name: "", Kind: Consecutive, Count: 100, First: 1 << 40},
	}}
	for i := range uint64(200) {
		c.ids = append(c.ids, fmt.Sprint("user:", 7+i*i*i*i*i*i*i*i))
	}
	for i := range 300 {
		c.ids = append(c.ids, fmt.Sprintf("page:https://example.org/%03d:\"é\"\t", i))
	}
	for i := range uint64(100) {
		c.ids = append(c.ids, fmt.Sprint(":", 1<<40+i))
	}
	state := uint32(1)
	for u := range uint32(590) {
		for v, i := u, 0; i < 5; i++ {
			state = state*1664525 + 1013904223
			switch {
			case u < 200:
				v += 1 + uint32(i%2*140)
			case u < 400:
				v += 1 + state>>26>>(state>>20%7)
			default:
				v += 1 + state>>28
			}
			if v < 590 {
				c.edges = append(c.edges, Edge{u, v})
			}
		}
	}
	for i := 0; i < len(c.edges); i += 97 {
		c.marks = append(c.marks, c.edges[i])
	}
	return c
}

// A file of version 1 must open in every release. Never write this one again.
func TestVersion1StillOpens(t *testing.T) {
	requireContent(t, version1(t), everyFeature())
}

func version1(tb testing.TB) []byte {
	data, err := os.ReadFile("testdata/version1.bin")
	must(tb, err)
	return data
}
