// Compare measures sdfs-big against the usual ways to search a large graph, and
// prints Markdown tables. From the repository's root:
//
//	go run ./bench/compare -size 0.01      # a quick look
//	go run ./bench/compare -dir /scratch/bench
//	go run ./bench/compare -sections search -workloads my.bin -peers k5,analyze,csr,parallel
//	go run ./bench/compare -sections directed -crawl cnr-2000.tsv.gz
//
// Every figure is the median of whole-process runs, with the contenders taking
// turns. Their answers are compared, and a difference is an error. Generated
// files stay in -dir and are used again, and tables that need the same command
// share its runs.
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
	dir, crawl      string
	size            float64
	runs, threads   int
	timeout         time.Duration
	clean           bool
	sections, peers selection
	workloads       []workload
	ks              numbers
	plot            string

	sdfs, peer, external, igraph, other string

	entered  map[string]*contender // by command line
	out, log io.Writer
}

var sections = []struct {
	name string
	run  func(*bench, context.Context) error
}{
	{"search", (*bench).compareSearches},
	{"text", (*bench).compareText},
	{"directed", (*bench).compareDirected},
	{"k", (*bench).compareKs},
	{"nodes", (*bench).compareNodes},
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
	b := &bench{out: out, log: log, entered: map[string]*contender{}}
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
	b.peers.all = []string{"igraph"}
	for _, p := range slices.Concat(undirectedPeers, directedPeers) {
		b.peers.all = append(b.peers.all, p.name)
	}
	b.peers.all = slices.Compact(slices.Sorted(slices.Values(b.peers.all)))
	b.ks = numbers{1, 2, 5, 10, 20}

	flags := flag.NewFlagSet("compare", flag.ContinueOnError)
	flags.SetOutput(b.log)
	flags.StringVar(&b.dir, "dir", filepath.Join(os.TempDir(), "sdfs-big-compare"), "`folder` for the graphs")
	flags.Float64Var(&b.size, "size", 1, "`fraction` of the full size of each graph")
	flags.IntVar(&b.runs, "runs", 3, "runs of each contender")
	flags.IntVar(&b.threads, "threads", runtime.GOMAXPROCS(0), "threads for sdfs-big, and for the CSR that is built on all cores")
	flags.DurationVar(&b.timeout, "timeout", 20*time.Minute, "time limit of one run")
	flags.BoolVar(&b.clean, "clean", false, "remove a graph's files for the peers once it is measured")
	flags.Var(&b.sections, "sections", "the tables to make")
	workloads := flags.String("workloads", "", "the `graphs` for the sections search, directed and k (default: all that are generated): "+
		"NAME, NAME@10 for ten times its size, or FILE.bin, whose pairs may lie beside it in FILE.u32")
	flags.StringVar(&b.crawl, "crawl", "", "a `file` of a web crawl's arcs, of which 20 copies make the workloads crawl and undirected-crawl")
	flags.Var(&b.peers, "peers", "the contenders in the sections search and directed, and igraph in the section text")
	flags.Var(&b.ks, "ks", "the values of k in the section k")
	flags.StringVar(&b.plot, "plot", "", "PNG `file` for the plot against k (default: k.png in -dir)")
	flags.StringVar(&b.sdfs, "sdfs", "", "the sdfs-big `program` (default: build it)")
	flags.StringVar(&b.external, "external", "", "a further in-memory DFS, run as `PROGRAM` EDGES.u32 VERTICES, that prints {\"components\": N}")
	flags.StringVar(&b.other, "other", "", "another sdfs-big `program`, such as an earlier release, to run side by side")
	if err := flags.Parse(args); err != nil {
		return err
	}
	if flags.NArg() > 0 || b.runs < 1 || b.threads < 1 || b.size < 1e-4 || b.size > 100 {
		return errors.New("want no arguments, -runs and -threads of at least 1, and -size from 0.0001 to 100")
	}
	if *workloads == "" {
		b.workloads = generated(b.size, b.crawl)
	}
	for _, word := range strings.FieldsFunc(*workloads, func(r rune) bool { return r == ',' }) {
		w, err := b.find(word)
		if err != nil {
			return err
		}
		b.workloads = append(b.workloads, w)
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
