package main

import (
	"cmp"
	"encoding/binary"
	"errors"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/table"
	"github.com/sdfs-big/sdfs-big/convert/extract"
	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/verify"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// pairsFormat is the --format of raw pairs of vertex numbers.
const pairsFormat = "u32"

// edgeList is how export and extract write edges that are not to be a graph file.
type edgeList struct {
	format   string
	lossless bool
	table    table.Options // without IDs, vertices go by their numbers
}

func (l *edgeList) register(cmd *cobra.Command, formats string) {
	cmd.Flags().StringVar(&l.format, "format", "", "the output's `FORMAT`: "+formats)
	cmd.Flags().BoolVar(&l.lossless, "lossless", false, "also list isolated vertices, as loops, and parallel edges again, so that convert gives the same graph")
}

// chooseStyle goes by --format, and for what that leaves open by the name of the output.
func (l *edgeList) chooseStyle(output string) (err error) {
	format := l.format
	if format == "text" || format == pairsFormat {
		format = ""
	}
	if _, err := table.Choose("", format); err != nil {
		return usagef("--format %s: want one of text, tsv, csv, parquet or u32; tsv and csv may add .gz or .zst", format)
	}
	if l.table.Style, err = table.Choose(output, format); err != nil {
		return usagef("%w", err)
	}
	if style := l.table.Style; style.Format == table.DOT || l.format == pairsFormat && style.Format != table.TSV {
		return usagef("cannot export %s to a %s file", cmp.Or(l.format, "text"), style.Extension())
	}
	return nil
}

// writeGraph lists the edges of g, and returns their number. Unless met is nil, which
// --lossless does not allow, it also counts the isolated vertices by means of that set.
func (l *edgeList) writeGraph(s *session, out io.Writer, g *extract.Graph, met bitset.Set) (edges uint64, isolated uint32, err error) {
	err = l.write(s, out, g.Origin, nil, func(visit kindsVisitor) error {
		list := func(batch []core.Edge) error { return visit(batch, nil) }
		err := g.ScanEdges(s.ctx, func(batch []core.Edge) error {
			for i := 0; met != nil && i < len(batch); i++ {
				met.Add(batch[i].U)
				met.Add(batch[i].V)
			}
			edges += uint64(len(batch))
			return list(batch)
		})
		if err == nil && l.lossless {
			err = g.ScanParallel(s.ctx, list)
		}
		var loops []core.Edge
		for v := uint32(0); met != nil && v < g.Vertices() && err == nil; v++ {
			if !met.Has(v) {
				loops, isolated = append(loops, core.Edge{U: v, V: v}), isolated+1
			}
			if len(loops) == 1<<15 || v+1 == g.Vertices() {
				if l.lossless {
					err = cmp.Or(s.ctx.Err(), list(loops))
				}
				loops = loops[:0]
			}
		}
		return err
	})
	return edges, isolated, err
}

// kindsVisitor takes a batch of edges, and the kind of each if the list has that column.
type kindsVisitor = func(batch []core.Edge, kinds []verify.Kind) error

var errEnoughRows = errors.New("the table wants no more rows")

// write lists the edges that scan gives. Unless they are nil, origin turns their ends
// into vertices of the IDs, and kindNames adds the column kind.
func (l *edgeList) write(s *session, out io.Writer, origin []uint32, kindNames []string, scan func(kindsVisitor) error) error {
	opt := l.table
	if opt.Threads = s.threads; l.format == pairsFormat {
		return writePairs(out, scan, opt)
	}
	opt.NoHeader = opt.Style.Format == table.TSV && (opt.IDs == nil || opt.IDs.Numeric())
	columns := []table.Column{{Name: "source", Vertex: opt.IDs != nil}, {Name: "target", Vertex: opt.IDs != nil}}
	if kindNames != nil {
		columns = append(columns, table.Column{Name: "kind", Words: kindNames})
	}
	var scanErr error
	rows := func(yield func([]uint32) bool) {
		row := make([]uint32, len(columns))
		scanErr = scan(func(batch []core.Edge, kinds []verify.Kind) error {
			for i, e := range batch {
				if row[0], row[1] = e.U, e.V; origin != nil {
					row[0], row[1] = origin[e.U], origin[e.V]
				}
				if kindNames != nil {
					row[2] = uint32(kinds[i])
				}
				if !yield(row) {
					return errEnoughRows
				}
			}
			return nil
		})
	}
	err := table.Write(s.ctx, out, table.Table{Columns: columns, Rows: rows}, opt)
	return cmp.Or(err, scanErr)
}

func writePairs(file io.Writer, scan func(kindsVisitor) error, opt table.Options) error {
	out, err := opt.Compressor(file)
	if err != nil {
		return err
	}
	var pairs []byte
	err = scan(func(batch []core.Edge, _ []verify.Kind) error {
		pairs = slices.Grow(pairs[:0], 8*len(batch))[:8*len(batch)]
		for i, e := range batch {
			binary.LittleEndian.PutUint64(pairs[8*i:], uint64(e.V)<<32|uint64(e.U))
		}
		_, err := out.Write(pairs)
		return err
	})
	return cmp.Or(err, out.Close())
}
