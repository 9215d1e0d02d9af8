package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/progress"
	"github.com/sdfs-big/sdfs-big/internal/atomicfile"
	"github.com/sdfs-big/sdfs-big/internal/gen"
	"github.com/sdfs-big/sdfs-big/internal/limits"
)

func init() { register(newGenerateCommand) }

// shape is a kind of graph. stream gets the parameters' values in their order.
type shape struct {
	name, short, example string
	parameters           []parameter
	bytesPerVertex       uint64 // besides the writer's
	stream               func(p []int64, seed uint64) gen.Stream
}

// parameter is a whole-number flag, required if its preset is 0.
type parameter struct {
	name, letter, usage string
	preset              int64
}

var vertexCount = parameter{"vertices", "n", "number of vertices", 0}

var shapes = []shape{
	{
		"rmat", "Skewed degrees, with Graph500's parameters and permuted ids", "--scale 23 --edge-factor 32",
		[]parameter{{"scale", "", "log2 of the number of vertices", 0}, {"edge-factor", "", "edges drawn per vertex, before loops and repeats are dropped", 16}},
		9, func(p []int64, seed uint64) gen.Stream { return gen.RMAT(p[0], p[1], seed) },
	},
	{
		"gnm", "Exactly m distinct edges, uniformly at random", "-n 8000000 -m 256000000",
		[]parameter{vertexCount, {"edges", "m", "number of edges", 0}},
		0, func(p []int64, seed uint64) gen.Stream { return gen.GNM(p[0], p[1], seed) },
	},
	{
		"mesh", "A cube in which each vertex is joined to the 26 around it", "--side 250",
		[]parameter{{"side", "", "vertices along a side", 0}},
		0, func(p []int64, _ uint64) gen.Stream { return gen.Mesh(p[0]) },
	},
	{
		"web", "Like a web crawl: hosts of skewed size, with few links between them", "-n 10000000",
		[]parameter{vertexCount, {"menu", "", "most pages of a host that all its pages link to", 40}},
		2, func(p []int64, seed uint64) gen.Stream { return gen.Web(p[0], p[1], seed) },
	},
	{
		"road", "Like a road network: planar, with about 1.25 edges per vertex", "-n 20000000",
		[]parameter{vertexCount},
		0, func(p []int64, seed uint64) gen.Stream { return gen.Road(p[0], seed) },
	},
	{
		"cliquetree", "A binary tree of cliques, the shape that takes the most passes", "--cliques 4095 --size 50",
		[]parameter{{"cliques", "", "number of cliques", 0}, {"size", "", "vertices in a clique", 50}, {"links", "", "edges from a clique to its parent", 3}},
		0, func(p []int64, seed uint64) gen.Stream { return gen.CliqueTree(p[0], p[1], p[2], seed) },
	},
	{
		"clique", "Every two vertices joined", "-n 3000", []parameter{vertexCount},
		0, func(p []int64, _ uint64) gen.Stream { return gen.Clique(p[0]) },
	},
	{
		"path", "Each vertex joined to the next", "-n 10000000", []parameter{vertexCount},
		0, func(p []int64, _ uint64) gen.Stream { return gen.Path(p[0]) },
	},
	{
		"cycle", "A path whose last vertex is joined to the first", "-n 10000000", []parameter{vertexCount},
		0, func(p []int64, _ uint64) gen.Stream { return gen.Cycle(p[0]) },
	},
	{
		"star", "Vertex 0 joined to all others", "-n 1000000", []parameter{vertexCount},
		0, func(p []int64, _ uint64) gen.Stream { return gen.Star(p[0]) },
	},
}

// cyclicShapes are the directed forms that have arcs both ways. In the other shapes, each
// arc leads from the lower vertex to the higher.
var cyclicShapes = map[string]func(p []int64, seed uint64) gen.Stream{
	"rmat":  func(p []int64, seed uint64) gen.Stream { return gen.DirectedRMAT(p[0], p[1], seed) },
	"gnm":   func(p []int64, seed uint64) gen.Stream { return gen.DirectedGNM(p[0], p[1], seed) },
	"cycle": func(p []int64, _ uint64) gen.Stream { return gen.DirectedCycle(p[0]) },
}

func newGenerateCommand(s *session) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "generate SHAPE",
		Short: "Write a synthetic graph file",
		Long: `Generate streams a graph straight into a graph file, in RAM that does not grow
with the number of edges. The ids are 0 to n-1. The same flags give the same file.

With --directed, rmat, gnm and cycle have cycles. In the other shapes every arc
leads to a higher id, so they are acyclic.`,
		Example: `  sdfs-big generate rmat --scale 23 --edge-factor 32 -o graph.bin
  sdfs-big generate gnm -n 1000000 -m 32000000 --seed 7 -o graph.bin`,
		// Without this, a misspelled shape would be reported as its unknown flags.
		FParseErrWhitelist: cobra.FParseErrWhitelist{UnknownFlags: true},
		RunE: func(_ *cobra.Command, args []string) error {
			names := make([]string, len(shapes))
			for i, sh := range shapes {
				names[i] = sh.name
			}
			if len(args) == 0 {
				return usagef("missing SHAPE, one of %v", names)
			}
			return usagef("unknown shape %q; want one of %v", args[0], names)
		},
	}
	for _, sh := range shapes {
		cmd.AddCommand(newShapeCommand(s, sh))
	}
	return cmd
}

func newShapeCommand(s *session, sh shape) *cobra.Command {
	var output string
	var seed uint64
	var directed bool
	values := make([]int64, len(sh.parameters))
	cmd := &cobra.Command{
		Use:     sh.name,
		Short:   sh.short,
		Example: fmt.Sprintf("  sdfs-big generate %s %s -o graph.bin", sh.name, sh.example),
		Args:    wantArgs(),
		RunE: func(*cobra.Command, []string) error {
			stream := sh.stream
			if cyclic := cyclicShapes[sh.name]; directed && cyclic != nil {
				stream = cyclic
			}
			return generate(s, sh, stream(values, seed), output, directed)
		},
	}
	for i, p := range sh.parameters {
		values[i] = p.preset
		cmd.Flags().VarP((*wholeNumber)(&values[i]), p.name, p.letter, p.usage)
		if p.preset == 0 {
			_ = cmd.MarkFlagRequired(p.name) // fails only for a flag that does not exist
		}
	}
	cmd.Flags().StringVarP(&output, "output", "o", sh.name+".bin", "the graph `FILE` to write, or - for standard output")
	cmd.Flags().Uint64Var(&seed, "seed", 1, "seed of the random choices")
	cmd.Flags().BoolVar(&directed, "directed", false, "write a directed graph")
	s.memoryFlag(cmd)
	return cmd
}

func generate(s *session, sh shape, stream gen.Stream, output string, directed bool) error {
	if err := stream.Err(); err != nil {
		return usagef("%v", err)
	}
	if err := s.checkOutput(output); err != nil {
		return err
	}
	n := stream.Vertices()
	peak := limits.Runtime + limits.Size(binfmt.WriterMemory(0, s.threads)+(degreeBytes(directed)+sh.bytesPerVertex)*uint64(n))
	if err := limits.Require("this graph", peak, s.ceiling()); err != nil {
		return err
	}
	var w *binfmt.Writer
	err := atomicfile.Write(output, func(file *atomicfile.File) error {
		w = binfmt.NewWriter(file, n, binfmt.WriterOptions{Threads: s.threads, Directed: directed})
		err := stream.Scan(s.ctx, func(batch []gen.Edge) error {
			s.progress("generating", uint64(batch[0].U), uint64(n), progress.Vertices)
			return w.WriteEdges(batch)
		})
		if err != nil {
			return err
		}
		return w.Close()
	})
	if err != nil {
		return err
	}
	return s.printSummary(generateSummary{newFileSummary(output, n, w.Edges(), w.Size(), directed), s.elapsed()})
}

type generateSummary struct {
	fileSummary
	Seconds seconds `json:"seconds"`
}

func (g generateSummary) rows() []row {
	return append(g.fileSummary.rows(), row{"time", g.Seconds.String()})
}

// fileSummary is the size of a graph and of its file.
type fileSummary struct {
	File        string  `json:"file"`
	Vertices    uint32  `json:"vertices"`
	Edges       uint64  `json:"edges"`
	Directed    bool    `json:"directed"`
	FileBytes   int64   `json:"file_bytes"`
	BitsPerEdge float64 `json:"bits_per_edge"`
}

func newFileSummary(path string, n uint32, m uint64, size int64, directed bool) fileSummary {
	f := fileSummary{File: path, Vertices: n, Edges: m, Directed: directed, FileBytes: size}
	if m > 0 {
		f.BitsPerEdge = 8 * float64(size) / float64(m)
	}
	return f
}

func (f fileSummary) rows() []row {
	size := limits.Size(f.FileBytes).String()
	if f.Edges > 0 {
		size += fmt.Sprintf(", %.2f bits per edge", f.BitsPerEdge)
	}
	edges := count(f.Edges)
	if f.Directed {
		edges += ", directed"
	}
	return []row{{"file", f.File}, {"vertices", count(f.Vertices)}, {"edges", edges}, {"size", size}}
}
