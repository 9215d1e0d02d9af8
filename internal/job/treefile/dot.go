package treefile

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
	"github.com/sdfs-big/sdfs-big/internal/job/table"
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
	stream, err := opt.table().Compressor(w)
	if err != nil {
		return err
	}
	// The buffer keeps the first error for Flush.
	out := bufio.NewWriterSize(stream, 1<<16)
	name := func(v uint32) string { return strconv.Quote(opt.IDs.Name(v)) }
	printf := func(format string, args ...any) { _, _ = fmt.Fprintf(out, format, args...) }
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
	printf("%s\n%s", dotOpening, dotDefaults)
	if len(opt.Bridges)+len(opt.ArticulationPoints) > 0 {
		printf("%s", legend)
	}
	for _, v := range f.Order {
		switch p := f.Parent[v]; {
		case p == v:
			printf("\t%s%s;\n", name(v), rootLook)
		case belowBridge.Has(v):
			printf("\t%s -- %s%s;\n", name(p), name(v), bridgeLook)
		default:
			printf("\t%s -- %s;\n", name(p), name(v))
		}
	}
	for _, v := range opt.ArticulationPoints {
		printf("\t%s%s;\n", name(v), articulationLook)
	}
	err = core.Pass{Visit: func(batch []core.Edge, _ uint64) error {
		for _, e := range batch {
			if upper, lower := downwards(e); f.Parent[lower] != upper {
				printf("\t%s -- %s%s;\n", name(upper), name(lower), backEdgeLook)
			}
		}
		return nil
	}}.Run(ctx, opt.Graph)
	printf("}\n")
	if err == nil {
		err = out.Flush()
	}
	if closeErr := stream.Close(); err == nil {
		err = closeErr
	}
	return err
}

// parseDOT returns the vertex and parent in a line that writeDOT made, and
// false for the lines that hold none.
func parseDOT(line []byte) (vertex, parent []byte, ok bool) {
	parent, rest, ok := cutQuoted(bytes.TrimSpace(line))
	if !ok || bytes.HasPrefix(rest, []byte(rootLook)) {
		return parent, parent, ok
	}
	vertex, rest, ok = cutQuoted(bytes.TrimPrefix(rest, []byte(" -- ")))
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
