package binfmt

import (
	"bytes"
	"errors"
	"os"
	"slices"
	"testing"
)

// versionOneArcs are those of testdata/directed.bin, so they must not change. Their rows
// start below, next to and above their tails.
func versionOneArcs() (arcs []Edge) {
	for u := range uint32(90) {
		for v := range uint32(100) {
			if u != v && v >= u*u%97 && (u+v)%(1+u%5) == 0 {
				arcs = append(arcs, Edge{u, v})
			}
		}
	}
	return arcs
}

func encodeArcs(tb testing.TB) []byte {
	var file bytes.Buffer
	w := NewWriter(&file, 100, WriterOptions{Directed: true, BlockItems: 500})
	w.AddLoops(3)
	w.AddLoops(4)
	must(tb, errors.Join(w.WriteEdges(versionOneArcs()), w.Close()))
	return file.Bytes()
}

// A directed file must open in every later release. Never write this one again.
func TestDirectedFilesOpen(t *testing.T) {
	saved, err := os.ReadFile("testdata/directed.bin")
	must(t, err)
	for _, data := range [][]byte{saved, encodeArcs(t)} {
		f, err := OpenAny(bytes.NewReader(data), int64(len(data)))
		must(t, err)
		arcs, err := decodeBlocks(f, f.EdgeBlocks())
		must(t, errors.Join(err, f.Check(t.Context(), nil)))
		if !slices.Equal(arcs, versionOneArcs()) || f.Loops() != 7 || !slices.Contains(f.features, feature{"directed", true}) {
			t.Errorf("%d arcs, %d loops and the features %v", len(arcs), f.Loops(), f.features)
		}
		if _, err := openBytes(data); !errors.Is(err, ErrDirected) {
			t.Errorf("Open: %v", err)
		}
	}
}

func TestWriterRefusesBadArcs(t *testing.T) {
	for _, arcs := range [][]Edge{{{1, 1}}, {{3, 0}}, {{0, 3}}, {{1, 2}, {1, 0}}, {{2, 0}, {2, 0}}} {
		if NewWriter(new(bytes.Buffer), 3, WriterOptions{Directed: true}).WriteEdges(arcs) == nil {
			t.Errorf("%v was accepted", arcs)
		}
	}
}

func TestCheckComparesInDegreesWithArcs(t *testing.T) {
	var file bytes.Buffer
	w := NewWriter(&file, 3, WriterOptions{Directed: true})
	must(t, w.WriteEdges([]Edge{{2, 0}}))
	w.degrees[3], w.degrees[4] = 0, 1
	must(t, w.Close())
	f, err := OpenAny(bytes.NewReader(file.Bytes()), int64(file.Len()))
	must(t, err)
	if err := f.Check(t.Context(), nil); !errors.As(err, new(*CorruptError)) {
		t.Errorf("got %v", err)
	}
}
