package packed_test

import (
	"context"
	"fmt"
	"log"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/packed"
	"github.com/sdfs-big/sdfs-big/core/verify"
	"github.com/sdfs-big/sdfs-big/scan"
)

// The graph is a triangle with a tail.
func Example() {
	graph, err := scan.OpenAny("../../binfmt/testdata/golden.bin", scan.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer graph.Close()
	room, err := packed.Estimate(graph)
	if err != nil {
		fmt.Println(err)
		return
	}
	forest, stats, err := packed.Search(context.Background(), graph, room, core.Options{})
	if err != nil {
		fmt.Println(err) // a *packed.RoomError has the room that will do
		return
	}
	fmt.Println(forest.Parent[:4], stats.Passes, verify.Forest(context.Background(), graph, forest.Parent))
	// Output: [0 0 1 2] 2 <nil>
}
