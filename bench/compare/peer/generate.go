package main

import (
	"context"
	"fmt"
	"io"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/internal/gen"
)

// shapes are the workloads that `sdfs-big generate` does not make.
var shapes = map[string]func(n int64, seed uint64) gen.Stream{"families": gen.Families, "teams": gen.Teams, "ratings": gen.Ratings}

func generate(w io.Writer, shape string, n uint32) error {
	stream := shapes[shape]
	if stream == nil {
		return fmt.Errorf("unknown shape %q", shape)
	}
	file := binfmt.NewWriter(w, n, binfmt.WriterOptions{})
	if err := stream(int64(n), 1).Scan(context.Background(), file.WriteEdges); err != nil {
		return err
	}
	return file.Close()
}
