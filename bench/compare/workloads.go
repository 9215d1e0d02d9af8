package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/sdfs-big/sdfs-big/internal/limits"
	"github.com/sdfs-big/sdfs-big/scan"
)

// workload is a graph to generate, or else a file that exists.
type workload struct {
	name string
	// arguments are those of `sdfs-big generate` or, with byPeer, of `peer generate`.
	arguments  string
	byPeer     bool
	roughEdges float64
	file       string
}

const edgeFactor = 32

// scaleAt shrinks a scale of rmat to about the given fraction of its size.
func scaleAt(full int, size float64) int { return full + int(math.Round(math.Log2(size))) }

func rmat(scale int) workload {
	return workload{name: "rmat", arguments: fmt.Sprintf("rmat --scale %d --edge-factor %d", scale, edgeFactor), roughEdges: math.Ldexp(edgeFactor, scale)}
}

func generated(size float64) []workload {
	shape := func(name string, edges float64) workload {
		return workload{name: name, arguments: fmt.Sprintf("%s %.0f", name, 2e6*size), byPeer: true, roughEdges: edges * size}
	}
	return []workload{
		shape("families", 60e6), shape("teams", 95e6), shape("ratings", 62e6),
		rmat(scaleAt(23, size)),
		{name: "gnm", arguments: fmt.Sprintf("gnm -n %.0f -m %.0f", 8e6*size, 256e6*size), roughEdges: 256e6 * size},
		{name: "mesh", arguments: fmt.Sprintf("mesh --side %.0f", 250*math.Cbrt(size)), roughEdges: 202e6 * size},
		{name: "web", arguments: fmt.Sprintf("web -n %.0f", 11e6*size), roughEdges: 210e6 * size},
		{name: "road", arguments: fmt.Sprintf("road -n %.0f", 20e6*size), roughEdges: 25e6 * size},
	}
}

// find returns the workload that a word of -workloads or -growth stands for.
func (b *bench) find(word string) (workload, error) {
	file := word
	if filepath.Ext(word) != string(asGraph) {
		file = filepath.Join(b.graphs, word+string(asGraph))
	}
	if _, err := os.Stat(file); file == word || b.graphs != "" && err == nil {
		return workload{name: strings.TrimSuffix(filepath.Base(file), string(asGraph)), file: file}, err
	}
	name, times, _ := strings.Cut(word, "@")
	factor, err := strconv.ParseFloat(cmp.Or(times, "1"), 64)
	for _, w := range generated(b.size * factor) {
		if w.name == name && err == nil && factor > 0 {
			w.name = word
			return w, nil
		}
	}
	return workload{}, fmt.Errorf("%q is no generated workload, no FILE.bin and no graph in -graphs", word)
}

// findAll is find for words with the given separator.
func (b *bench) findAll(words, separator string) (found []workload, err error) {
	for word := range strings.SplitSeq(words, separator) {
		w, err := b.find(word)
		if err != nil {
			return nil, err
		}
		found = append(found, w)
	}
	return found, nil
}

// form is one of the files of a graph, by its extension.
type form string

const (
	asGraph form = ".bin"
	asPairs form = ".u32"
	asCSR   form = ".csr"
	asText  form = ".txt"
)

// graph is a workload whose file exists.
type graph struct {
	workload
	stem     string // of the files that are made here
	pairs    string // the user's own file of pairs, if there is one
	vertices uint32
	edges    uint64
	directed bool
}

func (g graph) path(f form) string {
	switch f {
	case asGraph:
		return g.file
	case asPairs:
		return cmp.Or(g.pairs, g.stem+string(f))
	default:
		return g.stem + string(f)
	}
}

func (g graph) bitsPerEdge() float64 {
	info, err := os.Stat(g.file)
	if err != nil {
		return math.NaN()
	}
	return 8 * float64(info.Size()) / float64(g.edges)
}

// obtain generates the workload, unless its file exists.
func (b *bench) obtain(ctx context.Context, w workload) (graph, error) {
	g := graph{workload: w}
	if w.file == "" {
		words := strings.Fields(w.arguments)
		g.stem = filepath.Join(b.dir, strings.ReplaceAll(strings.Join(words, "_"), "-", ""))
		g.file = g.stem + string(asGraph)
		line := b.sdfsBig(slices.Concat([]string{"generate"}, words, []string{"-o", "-"})...)
		if w.byPeer {
			line = append([]string{b.peer, "generate"}, words...)
		}
		if err := b.produce(ctx, g.file, 4*w.roughEdges, line); err != nil {
			return g, err
		}
	}
	file, err := scan.OpenAny(g.file, scan.Options{})
	if err != nil {
		return g, err
	}
	g.vertices, g.edges, g.directed = file.Vertices(), file.Edges(), file.Directed()
	if w.file != "" {
		g.stem = filepath.Join(b.dir, fmt.Sprintf("%s_%016x", w.name, file.File().Fingerprint()))
		beside := strings.TrimSuffix(w.file, string(asGraph)) + string(asPairs)
		if info, err := os.Stat(beside); err == nil && uint64(info.Size()) == 8*g.edges {
			g.pairs = beside
		}
	}
	return g, file.Close()
}

// derive makes one of the peers' forms of a graph.
func (b *bench) derive(ctx context.Context, g graph, f form) error {
	if _, err := os.Stat(g.path(f)); err == nil {
		return nil
	}
	n, m := fmt.Sprint(g.vertices), float64(g.edges)
	if err := b.produce(ctx, g.path(asPairs), 8*m, b.sdfsBig("export", g.path(asGraph), "--format", "u32")); err != nil {
		return err
	}
	switch f {
	case asCSR:
		return b.produce(ctx, g.path(f), 8*(m+float64(g.vertices)), []string{b.peer, "write-csr", g.path(asPairs), n})
	case asText:
		mode := "write-text"
		if g.directed {
			mode = "write-arcs"
		}
		return b.produce(ctx, g.path(f), 2*float64(len(n)+1)*m, []string{b.peer, mode, g.path(asPairs), n})
	default:
		return nil
	}
}

// produce saves the output of a command as path, unless that exists.
func (b *bench) produce(ctx context.Context, path string, bytes float64, line []string) error {
	if _, err := os.Stat(path); err == nil {
		return nil
	}
	if err := b.requireDisk(path, bytes); err != nil {
		return err
	}
	fmt.Fprintln(b.log, "making", path)
	partial, err := os.Create(path + ".partial")
	if err != nil {
		return err
	}
	// Only pages that have been written back can be dropped from the cache.
	if err := errors.Join(execute(command(ctx, line), partial), partial.Sync(), partial.Close()); err != nil {
		return errors.Join(err, os.Remove(partial.Name()))
	}
	return os.Rename(partial.Name(), path)
}

func (b *bench) requireDisk(what string, bytes float64) error {
	const margin = limits.GiB
	if free := freeDisk(b.dir); limits.Size(bytes)+margin > free {
		return fmt.Errorf("%s needs %v, and %s has %v free; use -clean, a smaller -size or another -dir", what, limits.Size(bytes)+margin, b.dir, free)
	}
	return nil
}

// tidy does what -clean asks. It removes only files that were made here.
func (b *bench) tidy(g graph) error {
	if !b.clean {
		return nil
	}
	for _, f := range []form{asPairs, asCSR, asText} {
		if err := os.Remove(g.stem + string(f)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}
