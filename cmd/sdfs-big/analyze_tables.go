package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"

	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/job"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/table"
	"github.com/sdfs-big/sdfs-big/core/analysis"
	"github.com/sdfs-big/sdfs-big/internal/atomicfile"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/scan"
)

// analysisTables lists what analyze -o writes. Each table allocates only while
// it is written, and at most 12.2 bytes per vertex.
var analysisTables = []namedTable[*analysis.Result]{
	{"vertices", writeVertices},
	{"bridges", writeBridges},
	{"articulation_points", writeArticulationPoints},
	{"biconnected_components", writeMemberships},
	{"odd_cycle", func(r *analysis.Result, _ uint32, sink tableSink) error { return writeCycle(r.OddCycle(), sink) }},
}

// namedTable is a table of a result R, on so many vertices.
type namedTable[R any] struct {
	name  string
	write func(result R, n uint32, sink tableSink) error
}

func tableNames[R any](tables []namedTable[R]) (names []string) {
	for _, each := range tables {
		names = append(names, each.name)
	}
	return names
}

type tableSink func(table.Table) error

// tableFolder is where the tables go. Without a dir its methods do nothing.
type tableFolder struct {
	dir     string
	created bool
	options table.Options
}

// prepareTables makes the folder and checks, before the work, that it can be written.
func (f *analyzeFlags) prepareTables(s *session, input string) (*tableFolder, error) {
	style, err := table.Choose(filepath.Clean(f.output), f.format)
	switch {
	case !f.given("output") && f.given("format"):
		return nil, usagef("--format is that of the tables, and needs -o DIR; --input-format is that of the graph")
	case !f.given("output"):
		return &tableFolder{}, nil
	case f.output == "" || f.output == atomicfile.Stdout:
		return nil, usagef("-o needs the name of a folder, since there are several tables")
	case err != nil:
		return nil, usagef("%w", err)
	case style.Format == table.DOT:
		return nil, usagef("the tables cannot be DOT; --dot FILE draws the graph")
	}
	t := &tableFolder{dir: f.output, options: table.Options{Style: style}}
	if t.dir == os.DevNull {
		return t, nil
	}
	_, err = os.Stat(t.dir)
	t.created = errors.Is(err, fs.ErrNotExist)
	if err := os.MkdirAll(t.dir, 0o777); err != nil {
		return nil, fmt.Errorf("cannot make the folder for the tables: %w", err)
	}
	// It is not known yet whether the graph is directed.
	for _, name := range append(tableNames(analysisTables), tableNames(directedTables)...) {
		if err := s.checkOutput(t.path(name), f.inputs(input)...); err != nil {
			t.removeIfUnused()
			return nil, err
		}
	}
	return t, nil
}

func (t *tableFolder) path(name string) string {
	if t.dir == os.DevNull {
		return t.dir
	}
	return filepath.Join(t.dir, name+t.options.Style.Extension())
}

func (t *tableFolder) removeIfUnused() {
	if t.created {
		_ = os.Remove(t.dir) // fails, as it should, once the folder holds anything
	}
}

func (t *tableFolder) memory() job.Need {
	if t.dir == "" {
		return nil
	}
	return tableMemory(t.options.Style, len(vertexColumns))
}

// writeTables commits no table until all are written, so that a full disk or a
// signal does not leave old and new ones side by side.
func writeTables[R any](s *session, g *scan.Graph, t *tableFolder, tables []namedTable[R], r R) (err error) {
	if t.dir == "" {
		return nil
	}
	t.options.Threads = s.threads
	if t.options.IDs, err = g.IDs(); err != nil {
		return err
	}
	var files []*atomicfile.File
	defer func() {
		for _, file := range files {
			file.Discard()
		}
	}()
	watched := &watchedWriter{session: s}
	for _, each := range tables {
		if watched.file, err = atomicfile.Create(t.path(each.name)); err != nil {
			return err
		}
		files = append(files, watched.file)
		err := each.write(r, g.Vertices(), func(rows table.Table) error { return table.Write(s.ctx, watched, rows, t.options) })
		if err != nil {
			return err
		}
		debug.FreeOSMemory()
	}
	for _, file := range files {
		if err := file.Commit(); err != nil {
			return err
		}
	}
	return nil
}

var (
	vertexColumn  = table.Column{Name: "vertex", Vertex: true}
	cutsOffColumn = table.Column{Name: "cuts_off"}
	vertexColumns = []table.Column{vertexColumn, {Name: "component"}, {Name: "two_edge_component"}, {Name: "articulation_point"}, cutsOffColumn}
)

func writeVertices(r *analysis.Result, n uint32, sink tableSink) error {
	cutsOff := bigmem.Make[uint32](int(n))
	for point := range r.ArticulationPoints() {
		cutsOff[point.Vertex] = point.CutsOff
	}
	component, twoEdge := r.ComponentOf(), r.TwoEdgeComponentOf()
	return sink(table.Table{Columns: vertexColumns, Count: n, Fill: func(first uint32, cells [][]uint32) {
		copy(cells[1], component[first:])
		copy(cells[2], twoEdge[first:])
		copy(cells[4], cutsOff[first:])
		for i, cut := range cells[4] {
			cells[0][i], cells[3][i] = first+uint32(i), min(cut, 1)
		}
	}})
}

func writeBridges(r *analysis.Result, _ uint32, sink tableSink) error {
	columns := []table.Column{{Name: "source", Vertex: true}, {Name: "target", Vertex: true}, cutsOffColumn}
	return sink(table.Table{Columns: columns, Rows: func(yield func([]uint32) bool) {
		var row [3]uint32
		for bridge := range r.Bridges() {
			if row = [...]uint32{bridge.U, bridge.V, bridge.CutsOff}; !yield(row[:]) {
				return
			}
		}
	}})
}

func writeArticulationPoints(r *analysis.Result, _ uint32, sink tableSink) error {
	columns := []table.Column{vertexColumn, cutsOffColumn, {Name: "pieces"}}
	return sink(table.Table{Columns: columns, Rows: func(yield func([]uint32) bool) {
		var row [3]uint32
		for point := range r.ArticulationPoints() {
			if row = [...]uint32{point.Vertex, point.CutsOff, point.Pieces}; !yield(row[:]) {
				return
			}
		}
	}})
}

func writeMemberships(r *analysis.Result, _ uint32, sink tableSink) error {
	columns := []table.Column{{Name: "biconnected_component"}, vertexColumn}
	return sink(table.Table{Columns: columns, Rows: func(yield func([]uint32) bool) {
		var row [2]uint32
		for members := range r.BiconnectedComponents() {
			for _, v := range members {
				if row[1] = v; !yield(row[:]) {
					return
				}
			}
			row[0]++
		}
	}})
}

// writeCycle writes a table even if it has no rows, to replace an older one.
func writeCycle(cycle []uint32, sink tableSink) error {
	return sink(table.Table{
		Columns: []table.Column{vertexColumn},
		Count:   uint32(len(cycle)),
		Fill:    func(first uint32, cells [][]uint32) { copy(cells[0], cycle[first:]) },
	})
}
