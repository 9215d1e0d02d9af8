package main

import (
	"iter"
	"slices"

	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/table"
	"github.com/sdfs-big/sdfs-big/core/analysis"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/scan"
)

// resultTable is a table that analyze -o writes.
type resultTable struct {
	name    string
	columns []table.Column
	// bitsPerVertex is the most that fill allocates. It is freed before the next table.
	bitsPerVertex uint64
	// fill gives t, which has the columns, its rows.
	fill func(a *analyzed, t *table.Table) error
}

var (
	vertexColumn    = table.Column{Name: "vertex", Vertex: true}
	firstColumn     = table.Column{Name: "first_vertex", Vertex: true}
	componentColumn = table.Column{Name: "component"}
	strongColumn    = table.Column{Name: "strong_component"}
	sizeColumn      = table.Column{Name: "size"}
	levelColumn     = table.Column{Name: "level"}
	cutsOffColumn   = table.Column{Name: "cuts_off"}
	componentsTable = []table.Column{componentColumn, sizeColumn, {Name: "edges"}, firstColumn}

	undirectedTables = []resultTable{
		{"vertices", []table.Column{vertexColumn, componentColumn, {Name: "two_edge_component"}, {Name: "articulation_point"}, cutsOffColumn}, 97, fillVertices},
		{"components", componentsTable, 97, fillComponents},
		{"bridges", []table.Column{{Name: "source", Vertex: true}, {Name: "target", Vertex: true}, cutsOffColumn}, 96, fillBridges},
		{"articulation_points", []table.Column{vertexColumn, cutsOffColumn, {Name: "pieces"}}, 64, fillArticulationPoints},
		{"biconnected_components", []table.Column{{Name: "biconnected_component"}, vertexColumn}, 97, fillMemberships},
		{"odd_cycle", []table.Column{vertexColumn}, 32, fillCycle},
	}
	directedTables = []resultTable{
		{"vertices", []table.Column{vertexColumn, componentColumn, strongColumn, levelColumn}, 0, fillDirectedVertices},
		{"components", componentsTable, 64, fillComponents},
		{"strong_components", []table.Column{strongColumn, sizeColumn, levelColumn, firstColumn}, 64, fillStrongComponents},
		{"topological_order", []table.Column{vertexColumn, strongColumn}, 64, fillTopologicalOrder},
		{"cycle", []table.Column{vertexColumn}, 0, fillCycle},
	}
	allTables = slices.Concat(undirectedTables, directedTables)
)

func tablesOf(g *scan.Graph) []resultTable {
	if g.Directed() {
		return directedTables
	}
	return undirectedTables
}

// countFrom fills a column with the numbers of its rows.
func countFrom(first uint32, cells []uint32) {
	for i := range cells {
		cells[i] = first + uint32(i)
	}
}

func fillVertices(a *analyzed, t *table.Table) error {
	t.Count = a.graph.Vertices()
	cutsOff := bigmem.Make[uint32](int(t.Count))
	for point := range a.cuts.ArticulationPoints() {
		cutsOff[point.Vertex] = point.CutsOff
	}
	component, twoEdge := a.cuts.ComponentOf(), a.cuts.TwoEdgeComponentOf()
	t.Fill = func(first uint32, cells [][]uint32) {
		countFrom(first, cells[0])
		copy(cells[1], component[first:])
		copy(cells[2], twoEdge[first:])
		copy(cells[4], cutsOff[first:])
		for i, cut := range cells[4] {
			cells[3][i] = min(cut, 1)
		}
	}
	return nil
}

func fillDirectedVertices(a *analyzed, t *table.Table) error {
	t.Count, t.Fill = a.graph.Vertices(), func(first uint32, cells [][]uint32) {
		countFrom(first, cells[0])
		copy(cells[1], a.strong.Weak[first:])
		copy(cells[2], a.strong.Strong[first:])
		copy(cells[3], a.strong.Level[first:])
	}
	return nil
}

// fillComponents counts edges from the degrees in the file, and so makes no pass.
func fillComponents(a *analyzed, t *table.Table) (err error) {
	n := int(a.graph.Vertices())
	degrees, sizes := bigmem.Make[uint32](n), bigmem.Make[uint32](n)
	var component []uint32
	endsPerEdge := uint64(2)
	if a.strong != nil {
		component, endsPerEdge, err = a.strong.Weak, 1, a.graph.ArcDegrees(degrees, sizes)
		clear(sizes) // it only took the in-degrees
	} else {
		component, err = a.cuts.ComponentOf(), a.graph.Degrees(degrees)
	}
	if err != nil {
		return err
	}
	ends := sumInPlace(degrees, component)
	for _, c := range component {
		sizes[c]++
	}
	t.Columns[2].Wide = func(c uint32) uint64 { return ends(c) / endsPerEdge }
	t.Rows = func(yield func([]uint32) bool) {
		var row [4]uint32
		var next uint32 // components are numbered in the order of their first vertices
		for v, c := range component {
			if c != next {
				continue
			}
			if row, next = [...]uint32{c, sizes[c], c, uint32(v)}, next+1; !yield(row[:]) {
				return
			}
		}
	}
	return nil
}

// sumInPlace adds up the values of each component's vertices. No component's number is
// above that of its first vertex, so its sum can take the place of a value that has
// been read. Few sums outgrow 32 bits, and what they carry is kept apart.
func sumInPlace(values, component []uint32) (sum func(component uint32) uint64) {
	carries := map[uint32]uint64{}
	for v, c := range component {
		value := values[v]
		values[v] = 0
		if values[c] += value; values[c] < value {
			carries[c]++
		}
	}
	return func(c uint32) uint64 { return carries[c]<<32 | uint64(values[c]) }
}

// rowsOf gives a row of three cells for each item.
func rowsOf[T any](items iter.Seq[T], cells func(T) [3]uint32) iter.Seq[[]uint32] {
	return func(yield func([]uint32) bool) {
		var row [3]uint32
		for item := range items {
			if row = cells(item); !yield(row[:]) {
				return
			}
		}
	}
}

func fillBridges(a *analyzed, t *table.Table) error {
	t.Rows = rowsOf(a.cuts.Bridges(), func(b analysis.Bridge) [3]uint32 { return [...]uint32{b.U, b.V, b.CutsOff} })
	return nil
}

func fillArticulationPoints(a *analyzed, t *table.Table) error {
	t.Rows = rowsOf(a.cuts.ArticulationPoints(), func(p analysis.ArticulationPoint) [3]uint32 { return [...]uint32{p.Vertex, p.CutsOff, p.Pieces} })
	return nil
}

func fillMemberships(a *analyzed, t *table.Table) error {
	t.Rows = func(yield func([]uint32) bool) {
		var row [2]uint32
		for members := range a.cuts.BiconnectedComponents() {
			for _, v := range members {
				if row[1] = v; !yield(row[:]) {
					return
				}
			}
			row[0]++
		}
	}
	return nil
}

// fillCycle gives a table even if it has no rows, to replace an older one.
func fillCycle(a *analyzed, t *table.Table) error {
	cycle := a.cycle()
	t.Count, t.Fill = uint32(len(cycle)), func(first uint32, cells [][]uint32) { copy(cells[0], cycle[first:]) }
	return nil
}

func fillStrongComponents(a *analyzed, t *table.Table) error {
	c := a.strong
	size, lowest := bigmem.Make[uint32](int(c.StrongCount)), bigmem.Make[uint32](int(c.StrongCount))
	for v, strong := range slices.Backward(c.Strong) {
		size[strong]++
		lowest[strong] = uint32(v)
	}
	t.Count, t.Fill = c.StrongCount, func(first uint32, cells [][]uint32) {
		countFrom(first, cells[0])
		copy(cells[1], size[first:])
		copy(cells[3], lowest[first:])
		for i, v := range cells[3] {
			cells[2][i] = c.Level[v]
		}
	}
	return nil
}

// fillTopologicalOrder sorts the vertices by strong component, by counting.
func fillTopologicalOrder(a *analyzed, t *table.Table) error {
	c := a.strong
	next, order := bigmem.Make[uint32](int(c.StrongCount)+1), bigmem.Make[uint32](len(c.Strong))
	for _, strong := range c.Strong {
		next[strong+1]++
	}
	for strong := range c.StrongCount {
		next[strong+1] += next[strong]
	}
	for v, strong := range c.Strong {
		order[next[strong]] = uint32(v)
		next[strong]++
	}
	t.Count, t.Fill = uint32(len(order)), func(first uint32, cells [][]uint32) {
		copy(cells[0], order[first:])
		for i, v := range cells[0] {
			cells[1][i] = c.Strong[v]
		}
	}
	return nil
}
