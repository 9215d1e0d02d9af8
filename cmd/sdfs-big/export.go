package main

import (
	"cmp"
	"encoding/binary"
	"errors"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/progress"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/table"
	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/atomicfile"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/scan"
)

func init() { register(newExportCommand) }

type exportFlags struct {
	graph    graphFlags
	output   string
	format   string
	lossless bool
}

func newExportCommand(s *session) *cobra.Command {
	f := exportFlags{format: "text"}
	cmd := &cobra.Command{
		Use:   "export GRAPH",
		Short: "Write a graph file's edges as text or raw pairs",
		Long: `Export writes each edge once, in sorted order. An arc is written tail first,
and is read back as one by convert --directed.

text is one edge a line, in your own ids, separated by a tab. Plain integer ids
get no header; labels get the header "source target" and quotes where they need
them. An output named .csv or .parquet gets that format, and text can be .gz or .zst.

u32 is little-endian uint32 pairs of vertex numbers, 0 to n-1.`,
		Example: `  sdfs-big export graph.bin | head
  sdfs-big export graph.bin --lossless -o edges.tsv.zst
  sdfs-big export graph.bin --format u32 -o edges.u32`,
		Args: wantArgs("GRAPH"),
		RunE: func(_ *cobra.Command, args []string) error { return f.export(s, args[0]) },
	}
	f.graph.register(cmd)
	s.memoryFlag(cmd)
	cmd.Flags().StringVarP(&f.output, "output", "o", atomicfile.Stdout, "the `FILE` to write, or - for standard output")
	choiceFlag(cmd, &f.format, "format", "how to write an edge", "text", "u32")
	cmd.Flags().BoolVar(&f.lossless, "lossless", false, "also write isolated vertices, as loops, and parallel edges again, so that convert gives the same graph")
	return cmd
}

func (f *exportFlags) export(s *session, path string) error {
	style, err := table.Choose(f.output, "")
	if err != nil {
		return usagef("%v", err)
	}
	if style.Format == table.DOT || f.format == "u32" && style.Format != table.TSV {
		return usagef("cannot export %s to a %s file", f.format, style.Extension())
	}
	if err := s.checkOutput(f.output, path); err != nil {
		return err
	}
	g, closeGraph, err := f.graph.open(s, path)
	if err != nil {
		return err
	}
	defer closeGraph()
	edges := func(visit func([]core.Edge) error) error { return f.scan(s, g, visit) }
	need := tableMemory(style, 2)
	if f.lossless {
		need = need.Plus(degreeBytes(g.Directed()) * uint64(g.Vertices()))
	}
	if err := s.reserve(g, need); err != nil {
		return err
	}
	opt := table.Options{Style: style, Threads: s.threads}
	err = atomicfile.Write(f.output, func(file *atomicfile.File) (err error) {
		if f.format == "u32" {
			return writePairs(file, edges, opt)
		}
		if opt.IDs, err = g.IDs(); err != nil {
			return err
		}
		opt.NoHeader = style.Format == table.TSV && opt.IDs.Numeric()
		return writeEdgeTable(s, file, edges, opt)
	})
	if err != nil {
		return err
	}
	return s.printSummary(exportSummary{f.output, g.Vertices(), g.Edges(), s.elapsed()})
}

// scan visits the edges, then what --lossless adds.
func (f *exportFlags) scan(s *session, g *scan.Graph, visit func([]core.Edge) error) error {
	scanEdges := g.ScanBlocks
	if g.Directed() {
		scanEdges = g.ScanArcs
	}
	err := scanEdges(s.ctx, core.Pass{Visit: func(batch []core.Edge, position uint64) error {
		s.progress("exporting", position, g.Edges(), progress.Edges)
		return visit(batch)
	}})
	if err != nil || !f.lossless {
		return err
	}
	if g.Directed() {
		err = g.ScanParallelArcs(s.ctx, visit)
	} else if parallel := g.Parallel(); parallel != nil {
		err = parallel.Scan(s.ctx, visit)
	}
	if err != nil {
		return err
	}
	degrees, err := largestDegrees(g)
	if err != nil {
		return err
	}
	var loops []core.Edge
	var v, isolated uint32
	for part := range slices.Chunk(degrees, 1<<15) {
		loops = loops[:0]
		for _, degree := range part {
			if degree == 0 {
				loops = append(loops, core.Edge{U: v, V: v})
			}
			v++
		}
		isolated += uint32(len(loops))
		if err := cmp.Or(s.ctx.Err(), visit(loops)); err != nil {
			return err
		}
	}
	if dropped := g.File().Loops(); g.Directed() && dropped != uint64(isolated) {
		s.warnf("convert will count %s loops, one for each isolated vertex, and not this graph's %s: its file does not say where they were", count(isolated), count(dropped))
	}
	return nil
}

// largestDegrees returns each vertex's degree, or the larger of its in-degree and out-degree.
func largestDegrees(g *scan.Graph) ([]uint32, error) {
	degrees := bigmem.Make[uint32](int(g.Vertices()))
	if !g.Directed() {
		return degrees, g.Degrees(degrees)
	}
	in := bigmem.Make[uint32](len(degrees))
	err := g.ArcDegrees(degrees, in)
	for v := range degrees {
		degrees[v] = max(degrees[v], in[v])
	}
	return degrees, err
}

// edgeScan calls visit with batches of edges, one call at a time.
type edgeScan func(visit func([]core.Edge) error) error

func writePairs(file io.Writer, edges edgeScan, opt table.Options) error {
	out, err := opt.Compressor(file)
	if err != nil {
		return err
	}
	var pairs []byte
	err = edges(func(batch []core.Edge) error {
		pairs = slices.Grow(pairs[:0], 8*len(batch))[:8*len(batch)]
		for i, e := range batch {
			binary.LittleEndian.PutUint64(pairs[8*i:], uint64(e.V)<<32|uint64(e.U))
		}
		_, err := out.Write(pairs)
		return err
	})
	return cmp.Or(err, out.Close())
}

var errEnoughRows = errors.New("the table wants no more rows")

func writeEdgeTable(s *session, file io.Writer, edges edgeScan, opt table.Options) error {
	var scanErr error
	rows := func(yield func([]uint32) bool) {
		row := make([]uint32, 2)
		scanErr = edges(func(batch []core.Edge) error {
			for _, e := range batch {
				if row[0], row[1] = e.U, e.V; !yield(row) {
					return errEnoughRows
				}
			}
			return nil
		})
	}
	columns := []table.Column{{Name: "source", Vertex: true}, {Name: "target", Vertex: true}}
	err := table.Write(s.ctx, file, table.Table{Columns: columns, Rows: rows}, opt)
	return cmp.Or(err, scanErr)
}

type exportSummary struct {
	Output   string  `json:"output"`
	Vertices uint32  `json:"vertices"`
	Edges    uint64  `json:"edges"`
	Seconds  seconds `json:"seconds"`
}

func (e exportSummary) rows() []row {
	return []row{{"vertices", count(e.Vertices)}, {"edges", count(e.Edges)}, {"output", e.Output}, {"time", e.Seconds.String()}}
}
