// Compare measures sdfs-big against the usual ways to search a large graph, and
// prints Markdown tables. From the repository's root:
//
//	go run ./bench/compare -size 0.01      # a quick look
//	go run ./bench/compare -dir /scratch/bench
//
// Every figure is the median of whole-process runs, with the contenders taking
// turns. Their answers are compared, and a difference is an error. Generated
// files stay in -dir and are used again.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// bench holds the flags, and the programs that were built.
type bench struct {
	dir                        string
	size                       float64
	runs, threads              int
	timeout                    time.Duration
	clean                      bool
	sections, workloads, peers selection
	scales, ks                 numbers
	plot                       string

	sdfs, peer, external, igraph string

	out, log io.Writer
}

var sections = []struct {
	name string
	run  func(*bench, context.Context) error
}{
	{"search", (*bench).compareSearches},
	{"scaling", (*bench).compareScales},
	{"text", (*bench).compareText},
	{"k", (*bench).compareKs},
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	if err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "compare:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string, out, log io.Writer) error {
	b := &bench{out: out, log: log}
	if err := b.parse(args); err != nil {
		return err
	}
	if err := b.buildPrograms(ctx); err != nil {
		return err
	}
	fmt.Fprintf(out, "%s, %d threads, %s %s/%s. Medians of %d runs at size %g.\n",
		processorName(), b.threads, runtime.Version(), runtime.GOOS, runtime.GOARCH, b.runs, b.size)
	for _, section := range sections {
		if b.sections.has(section.name) {
			if err := section.run(b, ctx); err != nil {
				return err
			}
		}
	}
	return nil
}

func (b *bench) parse(args []string) error {
	for _, s := range sections {
		b.sections.all = append(b.sections.all, s.name)
	}
	for _, w := range workloads(1) {
		b.workloads.all = append(b.workloads.all, w.name)
	}
	for _, p := range searchPeers {
		b.peers.all = append(b.peers.all, p.name)
	}
	b.ks = numbers{1, 2, 3, 5, 8, 12, 20}

	flags := flag.NewFlagSet("compare", flag.ContinueOnError)
	flags.SetOutput(b.log)
	flags.StringVar(&b.dir, "dir", filepath.Join(os.TempDir(), "sdfs-big-compare"), "`folder` for the graphs; it must be on a disk for the cold runs to be cold")
	flags.Float64Var(&b.size, "size", 1, "`fraction` of the full size of each graph")
	flags.IntVar(&b.runs, "runs", 3, "runs of each contender")
	flags.IntVar(&b.threads, "threads", runtime.GOMAXPROCS(0), "threads for sdfs-big; the other searches use one")
	flags.DurationVar(&b.timeout, "timeout", 20*time.Minute, "time limit of one run")
	flags.BoolVar(&b.clean, "clean", false, "remove a graph's files for the peers once it is measured")
	flags.Var(&b.sections, "sections", "the tables to make")
	flags.Var(&b.workloads, "workloads", "the graphs for the sections search and k")
	flags.Var(&b.peers, "peers", "the contenders in the section search; the section text also heeds igraph")
	flags.Var(&b.scales, "scales", "the scales of rmat in the section scaling (default: the workload's, and 3 below and above it)")
	flags.Var(&b.ks, "ks", "the values of k in the section k")
	flags.StringVar(&b.plot, "plot", "", "PNG `file` for the plot against k (default: k.png in -dir)")
	flags.StringVar(&b.sdfs, "sdfs", "", "the sdfs-big `program` (default: build it)")
	flags.StringVar(&b.external, "external", "", "a further in-memory DFS, run as `PROGRAM` EDGES.u32 VERTICES, that prints {\"components\": N}")
	if err := flags.Parse(args); err != nil {
		return err
	}
	if flags.NArg() > 0 || b.runs < 1 || b.threads < 1 || b.size < 1e-4 || b.size > 100 {
		return errors.New("want no arguments, -runs and -threads of at least 1, and -size from 0.0001 to 100")
	}
	return os.MkdirAll(b.dir, 0o777)
}

// selection is a flag that picks some of a list of names, by default all.
type selection struct{ all, picked []string }

func (s *selection) has(name string) bool { return s.picked == nil || slices.Contains(s.picked, name) }

func (s *selection) String() string { return strings.Join(s.all, ",") }

func (s *selection) Set(text string) error {
	s.picked = strings.Split(text, ",")
	for _, name := range s.picked {
		if !slices.Contains(s.all, name) {
			return fmt.Errorf("%q is not one of %s", name, s)
		}
	}
	return nil
}

// numbers is a flag that lists whole numbers.
type numbers []int

func (n *numbers) String() string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint([]int(*n)), "[]"), " ", ",")
}

func (n *numbers) Set(text string) error {
	*n = nil
	for field := range strings.SplitSeq(text, ",") {
		value, err := strconv.Atoi(field)
		if err != nil || value < 1 {
			return fmt.Errorf("%q is not a positive whole number", field)
		}
		*n = append(*n, value)
	}
	return nil
}
