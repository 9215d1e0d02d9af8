package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"

	"github.com/sdfs-big/sdfs-big/internal/limits"
)

// twoRanks is a launcher that starts two tasks on this machine.
const twoRanks = `sh -c 'export PMI_SIZE=2; PMI_RANK=0 "$@" & PMI_RANK=1 "$@"; wait' launcher`

const (
	nodesTextBytes, nodesParts = 4e9, 8
	denseVertices, denseDegree = 500e3, 500
)

// compareNodes races two ranks of one thread against one process of one thread.
func (b *bench) compareNodes(ctx context.Context) error {
	parts, err := b.textParts(int64(nodesTextBytes * b.size))
	if err != nil {
		return err
	}
	n := max(denseVertices*b.size, 4*denseDegree)
	dense, err := b.obtain(ctx, byCommand("dense", n*denseDegree, "gnm -n %.0f -m %.0f", n, n*denseDegree))
	if err != nil {
		return err
	}
	for part := range nodesParts {
		if err := readIntoCache(partPath(parts, part)); err != nil {
			return err
		}
	}
	output := filepath.Join(b.dir, "nodes.out")
	defer os.Remove(output)
	b.table("Two ranks of one thread, against one process of one thread",
		"command", "one process, s", "two ranks, s", "speed-up", "leader's share of the CPU", "work folder: written, MiB", "read, MiB")
	for _, c := range []struct {
		title, input string
		line         []string
	}{
		{fmt.Sprintf("convert, %.2g GB of text in %d parts", nodesTextBytes*b.size/1e9, nodesParts), partPath(parts, 0), []string{"convert", parts, "--tmp", b.dir}},
		{"run, " + dense.describe(), dense.file, []string{"run", "-k", "5", dense.file}},
	} {
		line := jsonLine(b.sdfs, 1, append(c.line, "-o", output)...)
		// Beside its input, a conversion touches about as much memory again.
		warm := uint64(nodesTextBytes*b.size) >> 20
		alone := &contender{title: "one process", line: line, input: c.input, warmMiB: warm}
		spread := &contender{title: "two ranks", input: c.input, warmMiB: warm,
			line: append(line[:len(line):len(line)], "--launcher", twoRanks, "--work", filepath.Join(b.dir, "work"))}
		if err := b.race(ctx, alone, spread); err != nil {
			return err
		}
		if err := agreeOnAll(alone, spread); err != nil {
			return err
		}
		b.nodesRow(c.title, alone, spread)
	}
	if b.clean {
		return os.RemoveAll(parts)
	}
	return nil
}

func (b *bench) nodesRow(title string, alone, spread *contender) {
	cpu := func(s sample) float64 { return s.cpu } // that of the tasks included
	all, leader := spread.median(cpu), spread.median(func(s sample) float64 { return s.Cluster.LeaderCPUSeconds })
	written := spread.median(func(s sample) float64 { return float64(s.Cluster.WrittenBytes) })
	read := spread.median(func(s sample) float64 { return float64(s.Cluster.ReadBytes) })
	b.row(title, alone.wallCell(), spread.wallCell(), figure(alone.wall()/spread.wall(), 2),
		fmt.Sprintf("%.0f%%", 100*leader/all),
		figure(written/float64(limits.MiB), 1), figure(read/float64(limits.MiB), 1))
}

// textParts returns a folder of part files with so many bytes of random edges,
// about 32 for each vertex.
func (b *bench) textParts(bytes int64) (string, error) {
	const lineBytes = 16
	folder := filepath.Join(b.dir, fmt.Sprint("parts_", bytes))
	if _, err := os.Stat(folder); err == nil {
		return folder, nil
	}
	partial := folder + ".partial"
	if err := errors.Join(b.requireDisk("converting text in parts", 2*float64(bytes)), os.MkdirAll(partial, 0o777)); err != nil {
		return "", err
	}
	fmt.Fprintln(b.log, "making", folder)
	random := rand.New(rand.NewPCG(1, 1))
	for part := range nodesParts {
		if err := writeRandomEdges(partPath(partial, part), random, bytes/lineBytes/edgeFactor, bytes/nodesParts); err != nil {
			return "", err
		}
	}
	return folder, os.Rename(partial, folder)
}

func partPath(folder string, part int) string {
	return filepath.Join(folder, fmt.Sprintf("part-%d.txt", part))
}

func writeRandomEdges(path string, random *rand.Rand, vertices, bytes int64) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(file, 1<<20)
	for bytes > 0 && err == nil {
		line := append(strconv.AppendInt(out.AvailableBuffer(), random.Int64N(vertices), 10), ' ')
		line = append(strconv.AppendInt(line, random.Int64N(vertices), 10), '\n')
		_, err = out.Write(line)
		bytes -= int64(len(line))
	}
	return errors.Join(out.Flush(), file.Sync(), file.Close())
}
