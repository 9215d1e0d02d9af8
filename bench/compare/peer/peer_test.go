package main

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/sdfs-big/sdfs-big/core/verify"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/gen"
)

func TestSearchGivesADFSForest(t *testing.T) {
	for seed := range uint64(300) {
		g := gen.Mixed(50, seed)
		parent, roots := buildCSR(bigmem.View[uint32](g.Edges), g.N).search()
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

func TestParallelBuildGivesTheSameCSR(t *testing.T) {
	graphs := []gen.Graph{gen.GNM(4096, 9000, 1).Collect("gnm"), gen.Star(5001).Collect("star"), {}}
	for seed := range uint64(100) {
		graphs = append(graphs, gen.Mixed(50, seed))
	}
	for i, g := range graphs {
		ends := bigmem.View[uint32](g.Edges)
		got, want := buildCSRInParallel(ends, g.N, 1+(i+6)%7), buildCSR(ends, g.N)
		if !slices.Equal(got.first, want.first) || !slices.Equal(got.neighbours, want.neighbours) {
			t.Fatalf("%s: the lists differ", g.Name)
		}
	}
}

func TestShuffledTextHasTheSameEdges(t *testing.T) {
	g := gen.GNM(50, 300, 1).Collect("")
	var text strings.Builder
	if err := writeShuffled(&text, g.Edges, appendInteger); err != nil {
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
