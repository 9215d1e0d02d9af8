// Command experiments reruns the evaluation in Khan and Mehta's paper: passes
// against n, m and k on random graphs, the two worst cases for kPath, and the
// table of real graphs. It writes CSV, plots and Markdown tables.
//
// Every run is recorded in runs.csv and is not repeated, unless it ran out of
// time and the limit is now higher. So the command can be stopped and resumed.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"
)

type config struct {
	graphs, out, doc string
	limit            time.Duration
	seeds            int
	redo             []string
}

func main() {
	var c config
	flag.StringVar(&c.graphs, "graphs", "", "`folder` of KONECT graphs (out.NAME or the .tar.bz2); without it there is no table of real graphs")
	flag.StringVar(&c.out, "out", filepath.Join("bench", "experiments", "out"), "`folder` for the results, and the record of runs")
	flag.StringVar(&c.doc, "doc", "", "Markdown `page` whose tables, and plots in img/ beside it, are replaced")
	flag.DurationVar(&c.limit, "limit", 20*time.Second, "CPU time allowed to one run")
	flag.IntVar(&c.seeds, "seeds", 10, "random graphs for each point of a plot")
	flag.Func("redo", "forget the recorded runs of these comma-separated `algorithms`", func(list string) error {
		for name := range strings.SplitSeq(list, ",") {
			if !slices.Contains(algorithms(), name) {
				return fmt.Errorf("%q is not one of %v", name, algorithms())
			}
			c.redo = append(c.redo, name)
		}
		return nil
	})
	flag.Parse()
	if flag.NArg() > 0 || c.seeds < 1 || c.limit <= 0 {
		fmt.Fprintln(os.Stderr, "experiments takes only flags, and -seeds and -limit must be positive")
		os.Exit(2)
	}
	runtime.GOMAXPROCS(1)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := c.run(ctx)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "experiments:", err)
		os.Exit(1)
	}
}

func (c config) run(ctx context.Context) (err error) {
	var files []graphFile
	if c.graphs != "" {
		if files, err = findGraphs(c.graphs); err != nil {
			return err
		}
	}
	if c.doc != "" {
		if _, err := os.Stat(c.doc); err != nil {
			return err
		}
	}
	if err := os.MkdirAll(c.out, 0o777); err != nil {
		return err
	}
	runs, err := openRunner(filepath.Join(c.out, "runs.csv"), c.limit, c.redo)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, runs.close()) }()

	for _, s := range sweeps() {
		if err := c.sweep(ctx, runs, s); err != nil {
			return err
		}
	}
	worst, err := worstCaseTable(ctx, runs)
	if err != nil {
		return err
	}
	tables, err := realGraphTables(ctx, runs, files)
	if err != nil {
		return err
	}
	return c.writeTables(append(tables, worst))
}

func (c config) sweep(ctx context.Context, runs *runner, s sweep) error {
	fmt.Fprintln(os.Stderr, s.title)
	if err := s.measure(ctx, runs, c.seeds); err != nil {
		return err
	}
	if err := writeCSV(filepath.Join(c.out, s.name+".csv"), s.records()); err != nil {
		return err
	}
	folders := []string{c.out}
	if c.doc != "" {
		folders = append(folders, filepath.Join(filepath.Dir(c.doc), "img"))
	}
	return s.plot(folders)
}
