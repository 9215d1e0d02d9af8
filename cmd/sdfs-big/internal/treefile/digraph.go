package treefile

import (
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/directed"
)

const (
	digraphOpening = "digraph dfs {"
	strongLook     = `style="rounded,filled"; color="#ffd43b"; fillcolor="#fff3bf";`
	cycleLook      = ` [color="#d6336c", penwidth=3]`
	strongLegend   = `	fontname=Helvetica; label=<<table border="0" cellspacing="12"><tr>` +
		`<td bgcolor="#fff3bf"> strong component </td><td><font color="#d6336c"><b>━━ a cycle</b></font></td></tr></table>>;
`
)

// writeDigraph is writeDOT for a directed graph: each root or tree arc in preorder, then
// the other arcs.
func writeDigraph(ctx context.Context, w io.Writer, f *core.Forest, opt Options) error {
	return draw(w, digraphOpening, opt, func(d drawing) error {
		for _, v := range f.Order {
			if p := f.Parent[v]; p == v {
				d.vertex(v, rootLook)
			} else {
				d.arc(directed.Arc{U: p, V: v}, "")
			}
		}
		return eachArc(ctx, opt.Arcs, func(a directed.Arc) {
			if f.Parent[a.V] != a.U {
				d.arc(a, backEdgeLook)
			}
		})
	})
}

// DrawComponents writes opt.Arcs for Graphviz, with a box round each strong component of
// more than one vertex, and the cycle marked.
func DrawComponents(ctx context.Context, w io.Writer, c *directed.Components, opt Options) error {
	order, next := make([]uint32, len(c.Strong)), make([]uint32, len(c.Strong))
	for v := range order {
		order[v], next[v] = uint32(v), uint32(v)
	}
	slices.SortStableFunc(order, func(a, b uint32) int { return cmp.Compare(c.Strong[a], c.Strong[b]) })
	for i, v := range c.Cycle {
		next[v] = c.Cycle[(i+1)%len(c.Cycle)]
	}
	return draw(w, "digraph components {", opt, func(d drawing) error {
		if len(c.Cycle) > 0 {
			d.printf("%s", strongLegend)
		}
		for i, v := range order {
			first := i == 0 || c.Strong[order[i-1]] != c.Strong[v]
			last := i == len(order)-1 || c.Strong[order[i+1]] != c.Strong[v]
			if first && !last {
				d.printf("\tsubgraph cluster_%d { label=\"\"; %s\n", c.Strong[v], strongLook)
			}
			if d.vertex(v, ""); last && !first {
				d.printf("\t}\n")
			}
		}
		return eachArc(ctx, opt.Arcs, func(a directed.Arc) {
			if next[a.U] == a.V {
				d.arc(a, cycleLook)
			} else {
				d.arc(a, "")
			}
		})
	})
}

func (d drawing) arc(a directed.Arc, look string) {
	d.printf("\t%s -> %s%s;\n", d.name(a.U), d.name(a.V), look)
}

func eachArc(ctx context.Context, src directed.Source, visit func(directed.Arc)) error {
	return src.ScanArcs(ctx, core.Pass{Visit: func(batch []directed.Arc, _ uint64) error {
		for _, a := range batch {
			visit(a)
		}
		return nil
	}})
}
