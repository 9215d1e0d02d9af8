package main

import (
	"bufio"
	"io"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/sdfs-big/sdfs-big/core"
)

// writeShuffled writes one arc a line, in random order.
func writeShuffled(w io.Writer, arcs []core.Edge, appendID func([]byte, uint32) []byte) error {
	arcs = slices.Clone(arcs)
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(arcs), func(i, j int) { arcs[i], arcs[j] = arcs[j], arcs[i] })
	out := bufio.NewWriterSize(w, 1<<20)
	for _, a := range arcs {
		line := append(appendID(out.AvailableBuffer(), a.U), ' ')
		if _, err := out.Write(append(appendID(line, a.V), '\n')); err != nil {
			return err
		}
	}
	return out.Flush()
}

func appendInteger(line []byte, v uint32) []byte { return strconv.AppendUint(line, uint64(v), 10) }

// appendLabel spells a vertex like an accession number, in about 13 bytes.
func appendLabel(line []byte, v uint32) []byte {
	const odd = 0x9E3779B1 // so no two vertices share a label
	return strconv.AppendUint(append(line, "node_"...), uint64(v*odd), 16)
}
