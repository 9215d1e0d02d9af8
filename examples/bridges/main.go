// Bridges lists the bridges of any graph file that sdfs-big can read. It shows
// the library's whole path: convert, open, analyze.
//
//	go run ./examples/bridges examples/network.csv
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"os/signal"
	"path/filepath"

	"github.com/sdfs-big/sdfs-big/convert"
	"github.com/sdfs-big/sdfs-big/core/analysis"
	"github.com/sdfs-big/sdfs-big/scan"
)

func main() {
	if len(os.Args) < 2 {
		log.Fatal("usage: bridges INPUT...")
	}
	if err := listBridges(os.Args[1:]); err != nil {
		log.Fatal(err)
	}
}

func listBridges(inputs []string) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	dir, err := os.MkdirTemp("", "bridges")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()

	path := filepath.Join(dir, "graph.bin")
	if _, err := convert.Files(ctx, inputs, path, convert.Options{}); err != nil {
		return err
	}
	graph, err := scan.Open(path, scan.Options{})
	if err != nil {
		return err
	}
	defer graph.Close()
	result, err := analysis.Run(ctx, graph, analysis.Options{})
	if err != nil {
		return err
	}
	ids, err := graph.IDs()
	if err != nil {
		return err
	}
	for bridge := range result.Bridges() {
		fmt.Println(ids.Name(bridge.U), ids.Name(bridge.V), bridge.CutsOff)
	}
	return nil
}
