package verify_test

import (
	"context"
	"fmt"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/verify"
)

func ExampleForest() {
	triangle := core.FromEdges(3, []core.Edge{{U: 0, V: 1}, {U: 0, V: 2}, {U: 1, V: 2}})
	path, star := []uint32{0, 0, 1}, []uint32{0, 0, 0}
	fmt.Println(verify.Forest(context.Background(), triangle, path))
	fmt.Println(verify.Forest(context.Background(), triangle, star))
	// Output:
	// <nil>
	// not a DFS forest: (1, 2) is a cross edge: neither end is an ancestor of the other
}

func ExampleDirected() {
	arcs := core.FromEdges(3, []core.Edge{{U: 0, V: 1}, {U: 0, V: 2}, {U: 1, V: 2}})
	star := []uint32{0, 0, 0}
	// The star is right only if the search had finished with 2 when it came to 1.
	fmt.Println(verify.Directed(context.Background(), arcs, star, []uint32{0, 2, 1}) == nil)
	fmt.Println(verify.Directed(context.Background(), arcs, star, []uint32{0, 1, 2}) == nil)
	// Output:
	// true
	// false
}
