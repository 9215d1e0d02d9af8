package main

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/sdfs-big/sdfs-big/core/verify"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/gen"
)

func TestSearchOfAStoredCSRGivesADFSForest(t *testing.T) {
	for seed := range uint64(300) {
		g := gen.Mixed(50, seed)
		var file bytes.Buffer
		if err := buildCSR(bigmem.View[uint32](g.Edges), g.N).write(&file); err != nil {
			t.Fatal(err)
		}
		parent, roots := viewCSR(file.Bytes(), g.N).search()
		for v, p := range parent {
			if int(p) == v {
				roots--
			}
		}
		if err := verify.Forest(t.Context(), g, parent); err != nil || roots != 0 {
			t.Fatalf("%s: %v; the count of roots is off by %d", g.Name, err, roots)
		}
	}
}

func TestShuffledTextHasTheSameEdges(t *testing.T) {
	g := gen.GNM(50, 300, 1).Collect("")
	var text strings.Builder
	if err := writeShuffled(&text, bigmem.View[uint32](g.Edges)); err != nil {
		t.Fatal(err)
	}
	var edges []gen.Edge
	for line := range strings.Lines(text.String()) {
		var e gen.Edge
		if _, err := fmt.Sscan(line, &e.U, &e.V); err != nil {
			t.Fatal(err)
		}
		edges = append(edges, e)
	}
	if slices.Equal(edges, g.Edges) || !slices.Equal(gen.Simple("", g.N, edges).Edges, g.Edges) {
		t.Error("the text is not a shuffle of the edges")
	}
}
