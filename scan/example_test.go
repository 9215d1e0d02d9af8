package scan_test

import (
	"context"
	"fmt"
	"log"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/scan"
)

// One pass prints the edges in the user's own ids.
func Example() {
	graph, err := scan.Open("../binfmt/testdata/golden.bin", scan.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer graph.Close()
	ids, err := graph.IDs()
	if err == nil {
		err = graph.Scan(context.Background(), func(batch []core.Edge) error {
			for _, e := range batch {
				fmt.Println(ids.Name(e.U), ids.Name(e.V))
			}
			return nil
		})
	}
	if err != nil {
		fmt.Println(err)
	}
	// Output:
	// 10 20
	// 10 30
	// 20 30
	// 30 35
}
