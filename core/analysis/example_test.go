package analysis_test

import (
	"context"
	"fmt"
	"log"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/analysis"
)

func Example() {
	ctx := context.Background()
	// A triangle with a tail of two edges.
	graph := core.FromEdges(5, []core.Edge{{U: 0, V: 1}, {U: 1, V: 2}, {U: 2, V: 0}, {U: 2, V: 3}, {U: 3, V: 4}})
	forest, _, err := core.Search(ctx, graph, core.Options{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := analysis.Analyze(ctx, graph, forest, analysis.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for bridge := range result.Bridges() {
		fmt.Printf("bridge %d-%d cuts off %d\n", bridge.U, bridge.V, bridge.CutsOff)
	}
	for point := range result.ArticulationPoints() {
		fmt.Printf("vertex %d cuts off %d\n", point.Vertex, point.CutsOff)
	}
	for vertices := range result.BiconnectedComponents() {
		fmt.Println("biconnected:", vertices)
	}
	fmt.Println("odd cycle:", result.OddCycle())
	// Output:
	// bridge 2-3 cuts off 2
	// bridge 3-4 cuts off 1
	// vertex 2 cuts off 2
	// vertex 3 cuts off 1
	// biconnected: [0 1 2]
	// biconnected: [2 3]
	// biconnected: [3 4]
	// odd cycle: [0 1 2]
}

// ring is an edge source that computes its edges on each scan.
type ring uint32

func (r ring) Vertices() uint32 { return uint32(r) }

func (r ring) Scan(ctx context.Context, visit func([]core.Edge) error) error {
	batch := make([]core.Edge, 0, 4096)
	for v := range uint32(r) {
		batch = append(batch, core.Edge{U: v, V: (v + 1) % uint32(r)})
		if len(batch) == cap(batch) {
			if err := visit(batch); err != nil {
				return err
			}
			batch = batch[:0]
		}
	}
	if err := visit(batch); err != nil {
		return err
	}
	return ctx.Err()
}

func ExampleAnalyze_ownSource() {
	ctx, graph := context.Background(), ring(10001)
	forest, _, err := core.Search(ctx, graph, core.Options{})
	if err != nil {
		log.Fatal(err)
	}
	var scanned uint64
	result, err := analysis.Analyze(ctx, graph, forest, analysis.Options{
		Progress: func(p core.Progress) { scanned = p.Scanned },
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(scanned, "edges,", result.BridgeCount, "bridges, an odd cycle of", len(result.OddCycle()))
	// Output: 10001 edges, 0 bridges, an odd cycle of 10001
}

func ExampleRun() {
	// A triangle with a tail.
	graph := core.FromEdges(4, []core.Edge{{U: 0, V: 1}, {U: 1, V: 2}, {U: 2, V: 0}, {U: 2, V: 3}})
	result, err := analysis.Run(context.Background(), graph, analysis.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%+v %+v %v\n", result.CriticalBridges, result.CriticalPoints, result.OddCycle())
	// Output: [{U:2 V:3 CutsOff:1}] [{Vertex:2 CutsOff:1 Pieces:2}] [0 1 2]
}
