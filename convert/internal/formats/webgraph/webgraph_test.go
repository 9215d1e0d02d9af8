package webgraph

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/convert/internal/record/recordtest"
)

const class = "graphclass=it.unimi.dsi.webgraph.BVGraph\n"

func read(t *testing.T, properties string, graph []byte) (*recordtest.Sink, error) {
	sink := new(recordtest.Sink)
	p, err := ParseProperties(strings.NewReader(properties))
	if err == nil {
		err = Read(t.Context(), iotest.DataErrReader(bytes.NewReader(graph)), p, sink)
	}
	return sink, err
}

func sample(e *encoder) (properties string, graph []byte, arcs []record.Pair) {
	const nodes = 90
	random, lists := rand.New(rand.NewPCG(1, e.k)), make([][]int, nodes)
	for node := range lists {
		density := []int{0, 5, 70, 100}[random.IntN(4)]
		for v := range nodes {
			if random.IntN(100) < density {
				lists[node], arcs = append(lists[node], v), append(arcs, record.Pair{A: uint64(node), B: uint64(v)})
			}
		}
	}
	flags := strings.ReplaceAll("OUTDEGREES_* | REFERENCES_* | BLOCK_COUNT_*|BLOCKS_*|INTERVALS_* | RESIDUALS_* | OFFSETS_DELTA", "*", e.code)
	return fmt.Sprintf("#BVGraph properties\r\n%snodes=%d\narcs = %d\nzetak:%d\nwindowsize=%d\nminintervallength=%d\ncompressionflags=%s\n",
		class, nodes, len(arcs), e.k, e.window, e.minimumInterval, flags), e.encode(lists, random), arcs
}

func TestEveryCode(t *testing.T) {
	for _, code := range []string{"UNARY", "GAMMA", "DELTA", "ZETA", "GOLOMB", "NIBBLE", "PI2"} {
		for _, e := range []*encoder{{k: 1}, {k: 2, window: 1}, {k: 3, window: 7, minimumInterval: 4}, {k: 5, minimumInterval: 2}} {
			e.code = code
			properties, graph, arcs := sample(e)
			if sink, err := read(t, properties, graph); err != nil || !slices.Equal(sink.Pairs, arcs) || sink.Declared != 90 {
				t.Errorf("%s gives %d of %d arcs, and the error %v", properties, len(sink.Pairs), len(arcs), err)
			}
		}
	}
}

func TestBlockCountFollowsTheWriter(t *testing.T) {
	for _, c := range []struct{ writersKey, countCode string }{
		{"endianness=big", "DELTA"}, {"bitsforblocks=9", "GAMMA"}, {"", "DELTA"}, {"", "GAMMA"},
	} {
		properties, graph, arcs := sample(&encoder{code: "DELTA", countCode: c.countCode, k: 3, window: 7})
		properties = strings.Replace(properties, "BLOCK_COUNT_DELTA|", "", 1) + c.writersKey
		if sink, err := read(t, properties, graph); err != nil || !slices.Equal(sink.Pairs, arcs) {
			t.Errorf("%+v gives %d of %d arcs, and the error %v", c, len(sink.Pairs), len(arcs), err)
		}
	}
}

// The default codes, bit by bit.
func TestWorkedExample(t *testing.T) {
	graph := packBits(strings.ReplaceAll(""+
		"00110 1 010 011 1 0100101"+ // 5 successors, no reference, the interval 1 to 4, residual 0+6
		"011 01 010 011"+ // 2 successors, from 1 back, 1 block, which copies 2
		"1 1 1 1"+ // four nodes with none
		"010 1 1 0100100", // 1 successor, no reference, no interval, residual 6-6
		" ", ""))
	sink, err := read(t, class+"nodes=7\narcs=8\nwindowsize=7\nminintervallength=4\n", graph)
	if want := "[{0 1} {0 2} {0 3} {0 4} {0 6} {1 1} {1 2} {6 0}] []"; err != nil || sink.String() != want {
		t.Errorf("got %v, %v; want %s", sink, err, want)
	}
}

func TestRefusals(t *testing.T) {
	properties, graph, arcs := sample(&encoder{code: "GAMMA", k: 3, window: 7, minimumInterval: 4})
	for change, want := range map[string]string{
		fmt.Sprint("arcs=", len(arcs)+1):               fmt.Sprint(len(arcs)+1, " arcs, but the graph has ", len(arcs)),
		fmt.Sprint("arcs=", len(arcs)-1):               "too many",
		"nodes=200":                                    "cut off",
		"nodes=5000000000":                             "nodes",
		"windowsize=4000000000":                        "windowsize",
		"windowsize=2":                                 "inconsistent",
		"version=2":                                    "version 2",
		"endianness=little":                            "little-endian",
		"compressionflags=RESIDUALS_OMEGA":             "RESIDUALS_OMEGA",
		"graphclass=it.unimi.dsi.webgraph.EFGraph":     "EFGraph",
		"graphclass=org.example.SomethingElseEntirely": ErrNotBV.Error(),
	} {
		if _, err := read(t, properties+change, graph); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives the error %v, which lacks %q", change, err, want)
		}
	}
	for size := range graph {
		if _, err := read(t, properties, graph[:size]); !errors.Is(err, errCutOff) {
			t.Fatalf("the first %d bytes give the error %v", size, err)
		}
	}
	if _, err := read(t, properties, append(graph, 0, 0, 1)); err == nil {
		t.Error("data after the last node is accepted")
	}
}

func FuzzRead(f *testing.F) {
	for _, code := range []string{"GAMMA", "ZETA", "NIBBLE"} {
		properties, graph, _ := sample(&encoder{code: code, k: 3, window: 3, minimumInterval: 2})
		f.Add(properties, graph)
	}
	f.Add(class+"nodes=3\narcs=1\nwindowsize=0\nminintervallength=0\n", packBits("010101111"))
	f.Fuzz(func(t *testing.T, properties string, graph []byte) {
		sink, _ := read(t, properties, graph)
		for i, arc := range sink.Pairs {
			if before := sink.Pairs[max(0, i-1)]; arc.B >= sink.Declared || i > 0 && before.A == arc.A && before.B >= arc.B {
				t.Fatalf("arc %v follows %v in a graph of %d nodes", arc, before, sink.Declared)
			}
		}
	})
}
