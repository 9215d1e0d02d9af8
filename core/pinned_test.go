package core_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cespare/xxhash/v2"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/gen"
)

var writePins = flag.Bool("write-pins", false, "record the forests that the engine gives now")

// pin sums up the forests of a group of searches.
type pin struct{ forests xxhash.Digest }

func newPin() *pin {
	p := new(pin)
	p.forests.Reset()
	return p
}

func (p *pin) add(t *testing.T, name string, src core.Source, opt core.Options) {
	forest, stats := search(t, name, src, opt)
	fmt.Fprint(&p.forests, stats)
	for _, array := range [][]uint32{forest.Parent, forest.Depth, forest.Order} {
		_, _ = p.forests.Write(bigmem.Bytes(array))
	}
}

func (p *pin) line(name string) string {
	return fmt.Sprintf("%s\t%016x\n", name, p.forests.Sum64())
}

// A change that is meant to keep every result can be held to that. One that is
// meant to find other forests records them anew, with -write-pins.
func TestForestsArePinned(t *testing.T) {
	if testing.Short() {
		t.Skip("many graphs")
	}
	var lines strings.Builder
	for _, k := range []int{1, 2, 3, 5} {
		sorted, shuffled := newPin(), newPin()
		for seed := range uint64(300) {
			g := gen.Mixed(40+160*uint32(seed%10/9), seed)
			opt := core.Options{K: k, Root: uint32(seed) % g.N, Seed: seed}
			sorted.add(t, g.Name, blocks{g, 5 + int(seed%60), int(seed % 3)}, opt)
			shuffled.add(t, g.Name, trickle{g.Shuffled(seed), 50}, opt)
		}
		lines.WriteString(sorted.line(fmt.Sprint("small sorted, k ", k)) + shuffled.line(fmt.Sprint("small shuffled, k ", k)))
	}
	for _, g := range []gen.Graph{
		gen.GNM(20_000, 500_000, 1).Collect("gnm"), gen.Mesh(24).Collect("mesh"),
		gen.RMAT(14, 20, 1).Collect("rmat"), gen.Web(20_000, 40, 1).Collect("web"), gen.Clique(500).Collect("clique"),
	} {
		for _, k := range []int{1, 2, 5, 10} {
			p := newPin()
			for seed := range uint64(2) {
				p.add(t, g.Name, blocks{g, 1 << 15, 1}, core.Options{K: k, Seed: seed})
			}
			lines.WriteString(p.line(fmt.Sprint(g.Name, ", k ", k)))
		}
	}
	path := filepath.Join("testdata", "pins.tsv")
	if *writePins {
		if err := os.WriteFile(path, []byte(lines.String()), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	want, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(lines.String()) {
		if !strings.Contains(string(want), line) {
			t.Errorf("not as pinned: %s", line)
		}
	}
}
