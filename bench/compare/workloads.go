package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/sdfs-big/sdfs-big/internal/limits"
	"github.com/sdfs-big/sdfs-big/scan"
)

// workload is a graph as `sdfs-big generate` makes it.
type workload struct {
	name, arguments string
	roughEdges      float64
}

const edgeFactor = 32

// scaleAt shrinks a scale of rmat to about the given fraction of its size.
func scaleAt(full int, size float64) int { return full + int(math.Round(math.Log2(size))) }

func rmat(scale int) workload {
	return workload{"rmat", fmt.Sprintf("rmat --scale %d --edge-factor %d", scale, edgeFactor), math.Ldexp(edgeFactor, scale)}
}

func workloads(size float64) []workload {
	return []workload{
		rmat(scaleAt(23, size)),
		{"gnm", fmt.Sprintf("gnm -n %.0f -m %.0f", 8e6*size, 256e6*size), 256e6 * size},
		{"mesh", fmt.Sprintf("mesh --side %.0f", 250*math.Cbrt(size)), 202e6 * size},
		{"web", fmt.Sprintf("web -n %.0f", 11e6*size), 210e6 * size},
		{"road", fmt.Sprintf("road -n %.0f", 20e6*size), 25e6 * size},
	}
}

// form is one of the files of a graph, by its extension.
type form string

const (
	asGraph form = ".bin"
	asPairs form = ".u32"
	asCSR   form = ".csr"
	asText  form = ".txt"
)

// graph is a workload that has been generated.
type graph struct {
	workload
	stem     string
	vertices uint32
	edges    uint64
}

func (g graph) path(f form) string { return g.stem + string(f) }

func (g graph) bitsPerEdge(f form) float64 {
	info, err := os.Stat(g.path(f))
	if err != nil {
		return math.NaN()
	}
	return 8 * float64(info.Size()) / float64(g.edges)
}

func (b *bench) generate(ctx context.Context, w workload) (graph, error) {
	words := strings.Fields(w.arguments)
	g := graph{workload: w, stem: filepath.Join(b.dir, strings.ReplaceAll(strings.Join(words, "_"), "-", ""))}
	line := b.sdfsBig(append(append([]string{"generate"}, words...), "-o", "-")...)
	if err := b.produce(ctx, g.path(asGraph), 4*w.roughEdges, line); err != nil {
		return g, err
	}
	file, err := scan.Open(g.path(asGraph), scan.Options{})
	if err != nil {
		return g, err
	}
	g.vertices, g.edges = file.Vertices(), file.Edges()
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
		return b.produce(ctx, g.path(f), 2*float64(len(n)+1)*m, []string{b.peer, "write-text", g.path(asPairs), n})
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

// tidy does what -clean asks.
func (b *bench) tidy(g graph) error {
	if !b.clean {
		return nil
	}
	for _, f := range []form{asPairs, asCSR, asText} {
		if err := os.Remove(g.path(f)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}
