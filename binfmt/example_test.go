package binfmt_test

import (
	"bytes"
	"errors"
	"fmt"
	"log"

	"github.com/sdfs-big/sdfs-big/binfmt"
)

// A graph is written with its labels, and read back block by block.
func Example() {
	var file bytes.Buffer
	w := binfmt.NewWriter(&file, 3, binfmt.WriterOptions{})
	err := errors.Join(
		w.BeginSpace(binfmt.Space{Kind: binfmt.Labels, Count: 3}),
		w.WriteLabel([]byte("Bergen")),
		w.WriteLabel([]byte("Oslo")),
		w.WriteLabel([]byte("Trondheim")),
		w.WriteEdges([]binfmt.Edge{{U: 0, V: 1}, {U: 1, V: 2}}),
		w.Close(),
	)
	if err != nil {
		log.Fatal(err)
	}

	r := bytes.NewReader(file.Bytes())
	graph, err := binfmt.Open(r, r.Size())
	if err != nil {
		log.Fatal(err)
	}
	ids, err := graph.IDs()
	if err != nil {
		log.Fatal(err)
	}
	decoder := graph.NewDecoder(r)
	for _, block := range graph.EdgeBlocks() {
		edges, err := decoder.Edges(&block, nil)
		if err != nil {
			log.Fatal(err)
		}
		for _, e := range edges {
			fmt.Println(ids.Name(e.U), ids.Name(e.V))
		}
	}
	// Output:
	// Bergen Oslo
	// Oslo Trondheim
}
