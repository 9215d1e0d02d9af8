package main

import (
	"archive/tar"
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/unpack"
)

// graphFile is a KONECT graph. It is read here and not by the converter, which
// would sort its edges.
type graphFile struct {
	path string
	published
}

// findGraphs lists the paper's graphs in the paper's order, then any others.
func findGraphs(folder string) ([]graphFile, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	var files []graphFile
	rank := func(konect string) int {
		return int(min(uint(slices.IndexFunc(paperTable, func(p published) bool { return p.konect == konect })), uint(len(paperTable))))
	}
	for _, entry := range entries {
		name, ok := konectName(entry.Name())
		if !ok || entry.IsDir() {
			fmt.Fprintf(os.Stderr, "skipping %s: not named like a KONECT file\n", entry.Name())
			continue
		}
		file := graphFile{filepath.Join(folder, entry.Name()), published{name: name, konect: name}}
		if i := rank(name); i < len(paperTable) {
			file.published = paperTable[i]
		}
		files = append(files, file)
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("%s holds no file named out.NAME or download.tsv.NAME.tar.bz2", folder)
	}
	slices.SortStableFunc(files, func(a, b graphFile) int { return cmp.Compare(rank(a.konect), rank(b.konect)) })
	return files, nil
}

func konectName(file string) (string, bool) {
	for _, suffix := range []string{".gz", ".bz2", ".xz", ".zst", ".tar"} {
		file = strings.TrimSuffix(file, suffix)
	}
	if name, ok := strings.CutPrefix(file, "download.tsv."); ok {
		return name, true
	}
	return strings.CutPrefix(file, "out.")
}

func (f graphFile) load() (graph, error) {
	file, err := os.Open(f.path)
	if err != nil {
		return graph{}, err
	}
	defer file.Close()
	text, err := edgeList(file)
	var edges []core.Edge
	if err == nil {
		edges, err = readEdges(text)
	}
	if err != nil {
		return graph{}, fmt.Errorf("%s: %w", f.path, err)
	}
	n := renumber(edges)
	return newGraph(f.name, n, slices.DeleteFunc(edges, func(e core.Edge) bool { return e.U == e.V })), nil
}

// edgeList undoes compression, and finds the out.* member of an archive.
func edgeList(r io.Reader) (io.Reader, error) {
	r, _, err := unpack.Reader(r)
	if err != nil {
		return nil, err
	}
	prefix, r, err := unpack.Peek(r, unpack.PrefixBytes)
	if err != nil || !unpack.IsTar(prefix) {
		return r, err
	}
	for archive := tar.NewReader(r); ; {
		member, err := archive.Next()
		if errors.Is(err, io.EOF) {
			return nil, errors.New("the archive has no out.* file")
		}
		if err != nil || strings.HasPrefix(path.Base(member.Name), "out.") {
			return archive, err
		}
	}
}

func readEdges(r io.Reader) ([]core.Edge, error) {
	var edges []core.Edge
	lines := bufio.NewScanner(r)
	for number := 1; lines.Scan(); number++ {
		fields := strings.Fields(lines.Text())
		if number == 1 && slices.Contains(fields, "bip") {
			return nil, errors.New("a bipartite graph has two sets of ids, and the paper uses none")
		}
		if len(fields) == 0 || fields[0][0] == '%' {
			continue
		}
		u, errU := strconv.ParseUint(fields[0], 10, 32)
		v, errV := strconv.ParseUint(fields[min(1, len(fields)-1)], 10, 32)
		if len(fields) < 2 || errU != nil || errV != nil {
			return nil, fmt.Errorf("line %d is not an edge: %q", number, lines.Text())
		}
		edges = append(edges, core.Edge{U: uint32(u), V: uint32(v)})
	}
	return edges, lines.Err()
}

// renumber replaces each id by its rank, and returns the number of ids.
func renumber(edges []core.Edge) int {
	ids := make([]uint32, 0, 2*len(edges))
	for _, e := range edges {
		ids = append(ids, e.U, e.V)
	}
	slices.Sort(ids)
	ids = slices.Compact(ids)
	for i, e := range edges {
		u, _ := slices.BinarySearch(ids, e.U)
		v, _ := slices.BinarySearch(ids, e.V)
		edges[i] = edge(u, v)
	}
	return len(ids)
}
