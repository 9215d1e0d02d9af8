package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/job"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/table"
	"github.com/sdfs-big/sdfs-big/internal/atomicfile"
	"github.com/sdfs-big/sdfs-big/scan"
)

// tableFolder is where the tables go. Without a dir its methods do nothing.
type tableFolder struct {
	dir     string
	created bool
	style   table.Style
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
	t := &tableFolder{dir: f.output, style: style}
	if t.dir == os.DevNull {
		return t, nil
	}
	_, err = os.Stat(t.dir)
	t.created = errors.Is(err, fs.ErrNotExist)
	if err := os.MkdirAll(t.dir, 0o777); err != nil {
		return nil, fmt.Errorf("cannot make the folder for the tables: %w", err)
	}
	// It is not known yet whether the graph is directed.
	for _, each := range allTables {
		if err := s.checkOutput(t.path(each.name), f.inputs(input)...); err != nil {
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
	return filepath.Join(t.dir, name+t.style.Extension())
}

func (t *tableFolder) removeIfUnused() {
	if t.created {
		_ = os.Remove(t.dir) // fails, as it should, once the folder holds anything
	}
}

// memory is the need of writing the tables of g, one at a time, and no less than the
// given bytes.
func (t *tableFolder) memory(g *scan.Graph, atLeast uint64) job.Need {
	if t.dir == "" {
		return job.Need(nil).Plus(atLeast)
	}
	var columns int
	for _, each := range tablesOf(g) {
		columns, atLeast = max(columns, len(each.columns)), max(atLeast, each.bitsPerVertex*uint64(g.Vertices())/8)
	}
	return tableMemory(t.style, columns).Plus(atLeast)
}

// write commits no table until all are written, so that a full disk or a signal
// does not leave old and new ones side by side.
func (t *tableFolder) write(s *session, a *analyzed) (err error) {
	if t.dir == "" {
		return nil
	}
	options := table.Options{Style: t.style, Threads: s.threads}
	if options.IDs, err = a.graph.IDs(); err != nil {
		return err
	}
	var files []*atomicfile.File
	defer func() {
		for _, file := range files {
			file.Discard()
		}
	}()
	watched := &watchedWriter{session: s}
	for _, each := range tablesOf(a.graph) {
		if watched.file, err = atomicfile.Create(t.path(each.name)); err != nil {
			return err
		}
		files = append(files, watched.file)
		rows := table.Table{Columns: slices.Clone(each.columns)}
		if err := each.fill(a, &rows); err != nil {
			return err
		}
		if err := table.Write(s.ctx, watched, rows, options); err != nil {
			return err
		}
		debug.FreeOSMemory()
	}
	for _, file := range files {
		if err := file.Commit(); err != nil {
			return err
		}
	}
	if stale := t.otherTables(a.graph); len(stale) > 0 {
		s.warnf("%s also holds %s, which an earlier analysis left and this one did not write", t.dir, strings.Join(stale, ", "))
	}
	return nil
}

// otherTables lists the tables in the folder that are of the other kind of graph, or in
// another format.
func (t *tableFolder) otherTables(g *scan.Graph) (others []string) {
	entries, _ := os.ReadDir(t.dir) // a folder that cannot be listed shows nobody a stale table
	for _, entry := range entries {
		name, format, _ := strings.Cut(entry.Name(), ".")
		named := func(each resultTable) bool { return each.name == name }
		style, err := table.Choose("", format)
		isTable := err == nil && style.Format != table.DOT && name+style.Extension() == entry.Name() && slices.ContainsFunc(allTables, named)
		if isTable && (style != t.style || !slices.ContainsFunc(tablesOf(g), named)) {
			others = append(others, entry.Name())
		}
	}
	return others
}
