// Package treefile writes a forest in the user's ids, and reads back its own
// files and any other tool's list of vertices and parents.
package treefile

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/table"
	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/directed"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/preorder"
)

// Column is a column that may follow vertex, parent and depth.
type Column string

// The optional columns.
const (
	Preorder    Column = "preorder"
	Postorder   Column = "postorder"
	SubtreeSize Column = "subtree_size"
	Component   Column = "component"
)

// ColumnsHelp describes the flag whose values ParseColumns takes.
const ColumnsHelp = "add columns to the tree: preorder, postorder, subtree_size, component, or all"

// ParseColumns returns the named columns, in the order given and once each.
func ParseColumns(names []string) ([]Column, error) {
	all := []Column{Preorder, Postorder, SubtreeSize, Component}
	var columns []Column
	for _, name := range names {
		named := []Column{Column(strings.ReplaceAll(strings.ToLower(strings.TrimSpace(name)), "-", "_"))}
		switch named[0] {
		case "all":
			named = all
		case "size":
			named[0] = SubtreeSize
		}
		for _, column := range named {
			if !slices.Contains(all, column) {
				return nil, fmt.Errorf("unknown column %q: use preorder, postorder, subtree_size, component or all", name)
			}
			if !slices.Contains(columns, column) {
				columns = append(columns, column)
			}
		}
	}
	return columns, nil
}

// Options say how to write a forest.
type Options struct {
	Style   table.Style
	Columns []Column
	IDs     *binfmt.IDs
	// Threads limits the workers; 0 means GOMAXPROCS.
	Threads int
	// Graph gives a DOT file its back edges, in one pass.
	Graph core.Source
	// Arcs takes the place of Graph if the graph is directed.
	Arcs directed.Source
	// Bridges and ArticulationPoints are highlighted in a DOT file.
	Bridges            []core.Edge
	ArticulationPoints []uint32
}

func (o Options) table() table.Options {
	return table.Options{Style: o.Style, IDs: o.IDs, Threads: o.Threads}
}

func (o Options) needsSizes() bool {
	return slices.ContainsFunc(o.Columns, func(c Column) bool { return c != Preorder })
}

// Memory returns the bytes that Write needs besides the forest and the ids.
func (o Options) Memory(n uint32) uint64 {
	bytes := o.table().Memory(3 + len(o.Columns))
	if o.needsSizes() {
		bytes += 4 * uint64(n)
	}
	if slices.Contains(o.Columns, Component) {
		bytes += 4*uint64(n) + uint64(n)/8
	}
	return bytes
}

// Write writes f with one row per vertex, in preorder.
func Write(ctx context.Context, w io.Writer, f *core.Forest, opt Options) error {
	if opt.Style.Format == table.DOT {
		return writeDOT(ctx, w, f, opt)
	}
	r := rows{Forest: f, extra: opt.Columns}
	if opt.needsSizes() {
		layout := preorder.FromDepths(f.Order, f.Depth)
		r.size = layout.Size
		defer bigmem.Release(r.size)
		if slices.Contains(opt.Columns, Component) {
			r.component = layout.Number(nil)
			defer bigmem.Release(r.component)
		}
	}
	columns := []table.Column{{Name: "vertex", Vertex: true}, {Name: "parent", Vertex: true}, {Name: "depth"}}
	for _, column := range opt.Columns {
		columns = append(columns, table.Column{Name: string(column)})
	}
	return table.Write(ctx, w, table.Table{Columns: columns, Count: uint32(len(f.Order)), Fill: r.fill}, opt.table())
}

type rows struct {
	*core.Forest
	extra     []Column
	size      []uint32 // by position
	component []uint32 // by vertex
}

func (r rows) fill(first uint32, cells [][]uint32) {
	vertices, depths := cells[0], cells[2]
	copy(vertices, r.Order[first:])
	gather(depths, r.Depth, vertices)
	r.findParents(cells[1], vertices, depths)
	for c, column := range r.extra {
		switch dst := cells[3+c]; column {
		case Preorder:
			for i := range dst {
				dst[i] = first + uint32(i)
			}
		case Postorder:
			// A vertex finishes after its descendants and after all that came
			// before it, except its ancestors.
			for i, size := range r.size[first:][:len(dst)] {
				dst[i] = size - 1 + first + uint32(i) - depths[i]
			}
		case SubtreeSize:
			copy(dst, r.size[first:])
		case Component:
			gather(dst, r.component, vertices)
		}
	}
}

// findParents looks up only the vertices that do not directly follow their
// parent. In a depth-first forest, most do.
func (r rows) findParents(parents, vertices, depths []uint32) {
	const group = 256
	var others [group]uint32
	parents[0] = r.Parent[vertices[0]]
	copy(parents[1:], vertices)
	for first := 1; first < len(vertices); first += group {
		count := 0
		for i := first; i < min(first+group, len(vertices)); i++ {
			others[count%group] = uint32(i)
			count += int(min(1, depths[i-1]+1-depths[i]))
		}
		for _, i := range others[:count] {
			parents[i] = r.Parent[vertices[i]]
		}
	}
}

// gather is a loop of nothing but loads, so that its cache misses overlap.
func gather(dst, byVertex, vertices []uint32) {
	dst = dst[:len(vertices)]
	for i, v := range vertices {
		dst[i] = byVertex[v]
	}
}
