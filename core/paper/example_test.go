package paper_test

import (
	"context"
	"fmt"
	"log"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/paper"
	"github.com/sdfs-big/sdfs-big/core/verify"
)

func ExampleSearch() {
	ring := core.FromEdges(6, []core.Edge{{U: 0, V: 1}, {U: 0, V: 5}, {U: 1, V: 2}, {U: 2, V: 3}, {U: 3, V: 4}, {U: 4, V: 5}})
	for _, algorithm := range paper.Algorithms() {
		forest, stats, err := paper.Search(context.Background(), algorithm, ring, core.Options{K: 2})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(algorithm, "passes:", stats.Passes, "height:", forest.Height())
	}
	// Output:
	// klev-eager passes: 3 height: 5
	// klev-plain passes: 4 height: 5
	// kpath passes: 2 height: 5
	// imprv passes: 6 height: 5
	// simp passes: 1 height: 5
	// simp-plain passes: 5 height: 5
}

func ExampleSearchDirected() {
	ctx := context.Background()
	arcs := core.FromEdges(4, []core.Edge{{U: 0, V: 2}, {U: 0, V: 1}, {U: 1, V: 2}, {U: 3, V: 0}})
	forest, _, err := paper.SearchDirected(ctx, paper.Simp, arcs, core.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("parents:", forest.Parent, "order:", forest.Order)
	fmt.Println("fault:", verify.Directed(ctx, arcs, forest.Parent, forest.Order))
	// Output:
	// parents: [0 0 0 3] order: [0 2 1 3]
	// fault: <nil>
}

// counter wraps a procedure to count the edges that reach it.
type counter struct {
	paper.Restructurer
	edges int
}

func (c *counter) Insert(ctx context.Context, e core.Edge) error {
	c.edges++
	return c.Restructurer.Insert(ctx, e)
}

func ExampleSearchWith() {
	triangle := core.FromEdges(3, []core.Edge{{U: 0, V: 1}, {U: 0, V: 2}, {U: 1, V: 2}})
	procedure := &counter{Restructurer: paper.NewBaswanaKhan()}
	forest, _, err := paper.SearchWith(context.Background(), paper.KLevEager, procedure, triangle, core.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(forest.Parent, procedure.edges)
	// Output: [0 0 1] 3
}
