package directed_test

import (
	"context"
	"fmt"
	"log"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/directed"
)

var arcs = []directed.Arc{{U: 0, V: 1}, {U: 1, V: 2}, {U: 2, V: 1}, {U: 2, V: 3}, {U: 4, V: 0}}

func ExampleAnalyze() {
	graph, err := directed.FromArcs(5, arcs)
	if err != nil {
		log.Fatal(err)
	}
	found, _, err := directed.Analyze(context.Background(), graph, core.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("strong components:", found.Strong)
	fmt.Println("levels:", found.Level)
	fmt.Println("a cycle:", found.Cycle)
	// Output:
	// strong components: [1 2 2 3 0]
	// levels: [2 1 1 0 3]
	// a cycle: [1 2]
}

func ExampleSearch() {
	graph, err := directed.FromArcs(5, arcs)
	if err != nil {
		log.Fatal(err)
	}
	forest, _, err := directed.Search(context.Background(), graph, core.Options{Root: 2})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(forest.Order, forest.Parent)
	// Output: [2 1 3 0 4] [0 2 2 2 4]
}
