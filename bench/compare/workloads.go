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

// workload is a graph to make, or else a file that exists.
type workload struct {
	name     string
	directed bool
	// words is the command of sdfs-big or, with byPeer, of the peer. The word FROM stands
	// for the file of from.
	words      []string
	byPeer     bool
	from       *workload
	roughEdges float64
	file       string
}

const edgeFactor = 32

// scaleAt shrinks a scale of rmat to about the given fraction of its size.
func scaleAt(full int, size float64) int { return full + int(math.Round(math.Log2(size))) }

func byCommand(name string, edges float64, format string, args ...any) workload {
	words := strings.Fields("generate " + fmt.Sprintf(format, args...))
	return workload{name: name, directed: slices.Contains(words, "--directed"), words: words, roughEdges: edges}
}

func rmat(name string, scale int, flags string) workload {
	return byCommand(name, math.Ldexp(edgeFactor, scale), "rmat --scale %d --edge-factor %d %s", scale, edgeFactor, flags)
}

// generated lists the workloads. The crawls are among them if there is a file to copy.
func generated(size float64, crawl string) []workload {
	shape := func(name string, edges float64, directed bool) workload {
		words := []string{"generate", name, fmt.Sprintf("%.0f", 2e6*size)}
		return workload{name: name, directed: directed, words: words, byPeer: true, roughEdges: edges * size}
	}
	all := []workload{
		shape("families", 60e6, false), shape("teams", 95e6, false), shape("ratings", 62e6, false),
		rmat("rmat", scaleAt(23, size), ""),
		byCommand("gnm", 256e6*size, "gnm -n %.0f -m %.0f", 8e6*size, 256e6*size),
		byCommand("mesh", 202e6*size, "mesh --side %.0f", 250*math.Cbrt(size)),
		byCommand("web", 210e6*size, "web -n %.0f", 11e6*size),
		byCommand("road", 25e6*size, "road -n %.0f", 20e6*size),
		shape("citations", 55e6, true), shape("ordered-citations", 55e6, true), shape("tasks", 54e6, true), shape("rollbacks", 34e6, true),
		rmat("directed-rmat", scaleAt(21, size), "--directed"),
	}
	if crawl == "" {
		return all
	}
	copies := workload{
		name: "crawl", directed: true, byPeer: true, words: []string{"copies", "FROM", fmt.Sprint(math.Ceil(20 * size))},
		from: &workload{words: []string{"convert", "--directed", crawl}},
	}
	return append(all, copies, workload{name: "undirected-crawl", words: []string{"convert", "FROM"}, from: &copies})
}

// find returns the workload that a word of -workloads stands for.
func (b *bench) find(word string) (workload, error) {
	if stem, isFile := strings.CutSuffix(word, string(asGraph)); isFile {
		file, err := scan.OpenAny(word, scan.Options{})
		if err != nil {
			return workload{}, err
		}
		return workload{name: filepath.Base(stem), directed: file.Directed(), file: word}, file.Close()
	}
	name, times, _ := strings.Cut(word, "@")
	factor, err := strconv.ParseFloat(cmp.Or(times, "1"), 64)
	for _, w := range generated(b.size*factor, b.crawl) {
		if w.name == name && err == nil && factor > 0 {
			w.name = word
			return w, nil
		}
	}
	return workload{}, fmt.Errorf("%q is no generated workload and no FILE.bin; the crawls need -crawl", word)
}

// form is one of the files of a graph, by its extension.
type form string

const (
	asGraph  form = ".bin"
	asPairs  form = ".u32"
	asLabels form = ".labels.txt"
	asText   form = ".txt"
)

// graph is a workload whose file exists.
type graph struct {
	workload
	stem     string // of the files that are made here
	pairs    string // the user's own file of pairs, if there is one
	vertices uint32
	edges    uint64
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
		words := slices.Clone(w.words)
		if w.from != nil {
			from, err := b.obtain(ctx, *w.from)
			if err != nil {
				return g, err
			}
			words[slices.Index(words, "FROM")] = from.file
		}
		var names []string
		for _, word := range words {
			names = append(names, strings.Trim(filepath.Base(word), "-"))
		}
		g.stem = filepath.Join(b.dir, strings.TrimPrefix(strings.Join(names, "_"), "generate_"))
		g.file = g.stem + string(asGraph)
		line := b.sdfsBig(append(words, "-o", "-")...)
		if w.byPeer {
			line = append([]string{b.peer}, words...)
		}
		if err := b.produce(ctx, g.file, 4*w.roughEdges, line); err != nil {
			return g, err
		}
	}
	file, err := scan.OpenAny(g.file, scan.Options{})
	if err != nil {
		return g, err
	}
	g.vertices, g.edges = file.Vertices(), file.Edges()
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
	m := float64(g.edges)
	if err := b.produce(ctx, g.path(asPairs), 8*m, b.sdfsBig("export", g.path(asGraph), "--format", "u32")); err != nil {
		return err
	}
	switch f {
	case asText:
		return b.produce(ctx, g.path(f), 16*m, []string{b.peer, "write-text", g.path(asPairs)})
	case asLabels:
		return b.produce(ctx, g.path(f), 28*m, []string{b.peer, "write-labels", g.path(asPairs)})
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
	// Writing it back later would slow down a run.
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
	for _, f := range []form{asPairs, asText, asLabels} {
		if err := os.Remove(g.stem + string(f)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}
