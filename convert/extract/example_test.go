package extract_test

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/convert"
	"github.com/sdfs-big/sdfs-big/convert/extract"
	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/analysis"
	"github.com/sdfs-big/sdfs-big/core/directed"
	"github.com/sdfs-big/sdfs-big/scan"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// openText converts an edge list, and opens the result.
func openText(edges string, isDirected bool) (graph *scan.Graph, remove func()) {
	dir, err := os.MkdirTemp("", "example")
	check(err)
	path := filepath.Join(dir, "graph.bin")
	_, err = convert.Files(context.Background(), []string{"-"}, path, convert.Options{Stdin: strings.NewReader(edges), Directed: isDirected})
	check(err)
	graph, err = scan.OpenAny(path, scan.Options{})
	check(err)
	return graph, func() {
		check(graph.Close())
		check(os.RemoveAll(dir))
	}
}

// The largest component, as a graph file.
func Example() {
	ctx := context.Background()
	graph, remove := openText("10 20\n30 40\n40 50\n", false)
	defer remove()

	part, err := analysis.Components(ctx, graph, analysis.Options{})
	check(err)
	_, err = extract.Choose(part, extract.Choice{Largest: true})
	check(err)
	largest, err := extract.Subgraph(graph, part, extract.Options{})
	check(err)
	var out bytes.Buffer
	edges, err := largest.Write(ctx, &out)
	check(err)

	file, err := binfmt.Open(bytes.NewReader(out.Bytes()), int64(out.Len()))
	check(err)
	ids, err := file.IDs()
	check(err)
	fmt.Println(edges, "edges among", ids.Name(0), ids.Name(1), ids.Name(2))
	// Output: 2 edges among 30 40 50
}

func ExampleDeal() {
	ctx := context.Background()
	graph, remove := openText("1 2\n3 4\n5 6\n6 7\n", false)
	defer remove()

	part, err := analysis.Components(ctx, graph, analysis.Options{})
	check(err)
	shards, err := extract.Deal(ctx, graph, part, 2, extract.Options{})
	check(err)
	defer shards.Close()
	fmt.Println("the components' shards:", shards.Shard)
	fmt.Println("the vertices of shard 1:", shards.Graph(1).Origin)
	// Output:
	// the components' shards: [1 1 0]
	// the vertices of shard 1: [0 1 2 3]
}

func ExampleCondensation() {
	ctx := context.Background()
	graph, remove := openText("1 2\n2 1\n1 3\n2 3\n3 4\n", true)
	defer remove()

	components, _, err := directed.Analyze(ctx, graph, core.Options{})
	check(err)
	dag, err := extract.Condensation(graph, components.Strong, extract.Options{})
	check(err)
	check(dag.ScanEdges(ctx, func(arcs []core.Edge) error {
		fmt.Println(arcs)
		return nil
	}))
	// Output: [{0 1} {1 2}]
}
