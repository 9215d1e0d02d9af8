package core_test

import (
	"context"
	"fmt"
	"log"

	"github.com/sdfs-big/sdfs-big/core"
)

func ExampleSearch() {
	triangleAndPair := core.FromEdges(5, []core.Edge{{U: 0, V: 1}, {U: 0, V: 2}, {U: 1, V: 2}, {U: 3, V: 4}})
	forest, stats, err := core.Search(context.Background(), triangleAndPair, core.Options{K: 5})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("parents", forest.Parent, "trees", forest.Components(), "passes", stats.Passes)
	// Output: parents [0 0 1 3 3] trees 2 passes 1
}

// ring is a cycle whose edges are computed, and never stored.
type ring uint32

func (r ring) Vertices() uint32 { return uint32(r) }

func (r ring) Scan(_ context.Context, visit func([]core.Edge) error) error {
	for v := range uint32(r) {
		if err := visit([]core.Edge{{U: v, V: (v + 1) % uint32(r)}}); err != nil {
			return err
		}
	}
	return nil
}

func ExampleSource() {
	forest, _, err := core.Search(context.Background(), ring(1000), core.Options{K: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("height", forest.Height())
	// Output: height 999
}
