package main

import (
	"bufio"
	"io"
	"math/rand/v2"
	"strconv"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

// writeShuffled writes one edge a line, in random order and, unless they are
// directed, in random direction.
func writeShuffled(w io.Writer, ends []uint32, directed bool) error {
	r, edges := rand.New(rand.NewPCG(1, 1)), bigmem.Make[uint64](len(ends)/2)
	for i := range edges {
		j, flip := r.IntN(i+1), r.IntN(2)
		if directed {
			flip = 0
		}
		edges[i] = edges[j]
		edges[j] = uint64(ends[2*i+flip])<<32 | uint64(ends[2*i+1-flip])
	}
	out := bufio.NewWriterSize(w, 1<<20)
	for _, e := range edges {
		line := append(strconv.AppendUint(out.AvailableBuffer(), e>>32, 10), ' ')
		if _, err := out.Write(append(strconv.AppendUint(line, uint64(uint32(e)), 10), '\n')); err != nil {
			return err
		}
	}
	return out.Flush()
}
