package convert_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert"
)

func ExampleFiles() {
	edges := "7 3000000000\n3000000000 7\n7 12\n5 5\n"
	report, err := convert.Files(context.Background(), []string{"-"}, os.DevNull, convert.Options{Stdin: strings.NewReader(edges)})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(report.Vertices, "vertices,", report.Edges, "edges,", report.Loops, "loop,", report.Repeats, "repeat")
	// Output: 4 vertices, 2 edges, 1 loop, 1 repeat
}

func ExampleFiles_columns() {
	trades := "day,buyer,seller\n1,Ada,Bo\n2,Bo,Ada\n2,Bo,Cy\n"
	report, err := convert.Files(context.Background(), []string{"-"}, os.DevNull, convert.Options{
		Reading:    convert.Reading{Columns: []string{"buyer", "seller"}},
		Multigraph: true,
		Memory:     256 << 20,
		Stdin:      strings.NewReader(trades),
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(report.Edges, "edges, of which", report.ParallelEdges, "is parallel")
	// Output: 2 edges, of which 1 is parallel
}
