// Peer is what the comparison runs beside sdfs-big: the usual ways to search a
// graph, one bare pass, and the steps that make their inputs. It is a program of
// its own so that each is timed as a whole process, with nothing else linked in.
//
//	peer csr EDGES.u32 N                    build a CSR in memory and search it
//	peer parallel-csr EDGES.u32 N THREADS   the same, building on several threads
//	peer tarjan ARCS.u32 N                  build a directed CSR, and count its strong components
//	peer pass GRAPH.bin THREADS             decode every edge once
//	peer touch memory MIB                   touch so much memory, and free it
//	peer generate SHAPE N                   write a graph file to standard output
//	peer copies GRAPH.bin COUNT             the same, of linked copies of a directed graph
//	peer write-text ARCS.u32                write the arcs there as text, shuffled
//	peer write-labels ARCS.u32              the same, with labels for ids
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strconv"

	"github.com/edsrzf/mmap-go"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/scan"
)

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "peer:", err)
		os.Exit(1)
	}
}

func run(args []string) error {
	if len(args) < 2 || len(args) > 4 {
		return errors.New("usage: peer MODE FILE [NUMBER [THREADS]]")
	}
	numbers := [2]int{0, 1}
	for i, word := range args[2:] {
		number, err := strconv.ParseUint(word, 10, 32)
		if err != nil {
			return err
		}
		numbers[i] = int(number)
	}
	number, threads := numbers[0], max(numbers[1], 1)
	switch args[0] {
	case "pass":
		return pass(args[1], number)
	case "generate":
		return generate(os.Stdout, args[1], int64(number))
	case "copies":
		return writeCopies(os.Stdout, args[1], int64(number))
	case "touch":
		memory := bigmem.Make[byte](number << 20)
		for i := 0; i < len(memory); i += os.Getpagesize() {
			memory[i] = 1
		}
		return nil
	}
	data, err := mapFile(args[1])
	if err != nil {
		return err
	}
	n, ends := uint32(number), bigmem.View[uint32]([]byte(data))
	switch args[0] {
	case "csr":
		return report(buildCSR(ends, n))
	case "parallel-csr":
		return report(buildCSRInParallel(ends, n, threads))
	case "tarjan":
		_, err := fmt.Printf("{\"vertices\": %d, \"strong_components\": %d}\n", n, buildDirectedCSR(ends, n).strongComponents())
		return err
	case "write-text":
		return writeShuffled(os.Stdout, bigmem.View[core.Edge](ends), appendInteger)
	case "write-labels":
		return writeShuffled(os.Stdout, bigmem.View[core.Edge](ends), appendLabel)
	}
	return fmt.Errorf("unknown mode %q", args[0])
}

// mapFile maps a file for the rest of the process's life.
func mapFile(path string) (mmap.MMap, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return mmap.Map(file, mmap.RDONLY, 0)
}

func report(g csr) error {
	_, roots := g.search()
	_, err := fmt.Printf("{\"components\": %d}\n", roots)
	return err
}

func pass(path string, threads int) error {
	g, err := scan.Open(path, scan.Options{Threads: threads})
	if err != nil {
		return err
	}
	defer g.Close()
	var edges int
	err = g.Scan(context.Background(), func(batch []core.Edge) error {
		edges += len(batch)
		return nil
	})
	if err != nil {
		return err
	}
	_, err = fmt.Printf("{\"edges\": %d, \"passes\": 1}\n", edges)
	return err
}
