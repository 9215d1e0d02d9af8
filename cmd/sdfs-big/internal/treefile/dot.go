package treefile

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/table"
	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// maxDrawn limits the vertices and the edges of a DOT file. Graphviz gives up
// long before.
const maxDrawn = 1_000_000

const (
	dotOpening  = "graph dfs {"
	dotDefaults = `	node [shape=box, style="rounded,filled", fillcolor="#f1f3f5", fontname=Helvetica, height=0.3];
	edge [penwidth=1.6];
`
	rootLook         = ` [peripheries=2]`
	backEdgeLook     = ` [style=dashed, color="#74808c", penwidth=1]`
	bridgeLook       = ` [color="#d6336c", penwidth=4]`
	articulationLook = ` [fillcolor="#ffd43b"]`
	legend           = `	fontname=Helvetica; label=<<table border="0" cellspacing="12"><tr>` +
		`<td bgcolor="#ffd43b"> articulation point </td><td><font color="#d6336c"><b>━━ bridge</b></font></td>` +
		`<td>── tree edge</td><td><font color="#74808c">- - - back edge</font></td></tr></table>>;
`
)

// Check refuses, before any work is done, a graph that the format cannot take.
func (o Options) Check(n uint32, m uint64) error {
	switch {
	case o.Style.Format != table.DOT:
		return nil
	case len(o.Columns) > 0:
		return errors.New("a DOT file has no columns: write TSV, CSV or Parquet")
	case max(uint64(n), m) > maxDrawn:
		return fmt.Errorf("DOT is for graphs of up to %d vertices and edges, and this one has %d and %d: write TSV, CSV or Parquet", maxDrawn, n, m)
	}
	return nil
}

// writeDOT writes one statement a line: each root or tree edge in preorder,
// then the back edges. Every edge names its upper end first, which makes
// Graphviz draw it downwards.
func writeDOT(ctx context.Context, w io.Writer, f *core.Forest, opt Options) error {
	if opt.Arcs != nil {
		return writeDigraph(ctx, w, f, opt)
	}
	downwards := func(e core.Edge) (upper, lower uint32) {
		if f.Depth[e.U] > f.Depth[e.V] {
			return e.V, e.U
		}
		return e.U, e.V
	}
	belowBridge := bitset.New(uint32(len(f.Order)))
	for _, e := range opt.Bridges {
		_, lower := downwards(e)
		belowBridge.Add(lower)
	}
	return draw(w, dotOpening, opt, func(d drawing) error {
		if len(opt.Bridges)+len(opt.ArticulationPoints) > 0 {
			d.printf("%s", legend)
		}
		for _, v := range f.Order {
			switch p := f.Parent[v]; {
			case p == v:
				d.vertex(v, rootLook)
			case belowBridge.Has(v):
				d.edge(p, v, bridgeLook)
			default:
				d.edge(p, v, "")
			}
		}
		for _, v := range opt.ArticulationPoints {
			d.vertex(v, articulationLook)
		}
		return core.Pass{Visit: func(batch []core.Edge, _ uint64) error {
			for _, e := range batch {
				if upper, lower := downwards(e); f.Parent[lower] != upper {
					d.edge(upper, lower, backEdgeLook)
				}
			}
			return nil
		}}.Run(ctx, opt.Graph)
	})
}

// drawing takes the statements of a DOT file. Its buffer keeps the first error for Flush.
type drawing struct {
	out *bufio.Writer
	ids *binfmt.IDs
}

// draw writes a DOT file whose statements come from body.
func draw(w io.Writer, opening string, opt Options, body func(drawing) error) error {
	stream, err := opt.table().Compressor(w)
	if err != nil {
		return err
	}
	d := drawing{bufio.NewWriterSize(stream, 1<<16), opt.IDs}
	d.printf("%s\n%s", opening, dotDefaults)
	if err = body(d); err == nil {
		d.printf("}\n")
		err = d.out.Flush()
	}
	return cmp.Or(err, stream.Close())
}

func (d drawing) printf(format string, args ...any) { _, _ = fmt.Fprintf(d.out, format, args...) }

func (d drawing) name(v uint32) string { return strconv.Quote(d.ids.Name(v)) }

func (d drawing) vertex(v uint32, look string) { d.printf("\t%s%s;\n", d.name(v), look) }

func (d drawing) edge(upper, lower uint32, look string) {
	d.printf("\t%s -- %s%s;\n", d.name(upper), d.name(lower), look)
}

// parseDOT returns the vertex and parent in a line that writeDOT made, and
// false for the lines that hold none.
func parseDOT(line []byte) (vertex, parent []byte, ok bool) {
	parent, rest, ok := cutQuoted(bytes.TrimSpace(line))
	if !ok || bytes.HasPrefix(rest, []byte(rootLook)) {
		return parent, parent, ok
	}
	vertex, rest, ok = cutQuoted(bytes.TrimLeft(rest, " ->"))
	return vertex, parent, ok && !bytes.Contains(rest, []byte("dashed"))
}

func cutQuoted(text []byte) (unquoted, rest []byte, ok bool) {
	quoted, err := strconv.QuotedPrefix(string(text))
	if err != nil {
		return nil, nil, false
	}
	s, err := strconv.Unquote(quoted)
	return []byte(s), text[len(quoted):], err == nil
}
