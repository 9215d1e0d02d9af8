package main

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/paper"
	"github.com/sdfs-big/sdfs-big/core/verify"
	"github.com/sdfs-big/sdfs-big/internal/atomicfile"
)

// defaultEngine is the name of core.Search.
const defaultEngine = "klev"

func algorithms() []string {
	names := []string{defaultEngine}
	for _, a := range paper.Algorithms() {
		names = append(names, string(a))
	}
	return names
}

// method is an algorithm with its k, which is 0 if it has none.
type method struct {
	algorithm string
	k         int
}

func (m method) search(ctx context.Context, src core.Source, progress func(core.Progress)) (*core.Forest, core.Stats, error) {
	opt := core.Options{K: m.k, Threads: 1, Progress: progress}
	if m.algorithm == defaultEngine {
		return core.Search(ctx, src, opt)
	}
	return paper.Search(ctx, paper.Algorithm(m.algorithm), src, opt)
}

// runKey identifies a run by the graph's content, so a changed file is run anew.
type runKey struct {
	fingerprint uint64
	method
}

// result is one run. If it did not finish, passes counts those it completed.
type result struct {
	finished       bool
	passes, height int
	storedEdges    uint64
	seconds, limit float64
}

// runner makes runs, and remembers them in a CSV file.
type runner struct {
	limit time.Duration
	known map[runKey]result
	log   *os.File
}

var runsHeader = []string{"graph", "fingerprint", "algorithm", "k", "finished", "passes", "height", "peak_stored_edges", "cpu_seconds", "limit_seconds"}

func openRunner(path string, limit time.Duration, redo []string) (*runner, error) {
	text, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	whole := string(text[:strings.LastIndexByte(string(text), '\n')+1]) // a kill can cut the last line
	records, err := csv.NewReader(strings.NewReader(whole)).ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if len(records) > 0 && !slices.Equal(records[0], runsHeader) {
		return nil, fmt.Errorf("%s is not a record of runs", path)
	}
	r := &runner{limit: limit, known: map[runKey]result{}}
	kept := [][]string{runsHeader}
	for i := 1; i < len(records); i++ {
		var key runKey
		var res result
		if _, err := fmt.Sscanf(strings.Join(records[i][1:], " "), "%x %s %d %t %d %d %d %g %g", &key.fingerprint, &key.algorithm, &key.k,
			&res.finished, &res.passes, &res.height, &res.storedEdges, &res.seconds, &res.limit); err != nil {
			return nil, fmt.Errorf("%s, line %d: %w", path, i+1, err)
		}
		if !slices.Contains(redo, key.algorithm) {
			r.known[key], kept = res, append(kept, records[i])
		}
	}
	if err := writeCSV(path, kept); err != nil {
		return nil, err
	}
	r.log, err = os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	return r, err
}

func (r *runner) close() error { return r.log.Close() }

func (r *runner) run(ctx context.Context, g graph, m method) (result, error) {
	key := runKey{g.fingerprint, m}
	if res, ok := r.known[key]; ok && (res.finished || res.limit >= r.limit.Seconds()) {
		return res, nil
	}
	res, err := measure(ctx, g, m, r.limit)
	if err != nil {
		return res, fmt.Errorf("%s with k = %d on %s: %w", m.algorithm, m.k, g.name, err)
	}
	r.known[key] = res
	fields := strings.Fields(fmt.Sprintf("%016x %s %d %t %d %d %d %.4f %g", key.fingerprint, m.algorithm, m.k,
		res.finished, res.passes, res.height, res.storedEdges, res.seconds, res.limit))
	return res, csv.NewWriter(r.log).WriteAll([][]string{append([]string{g.name}, fields...)})
}

// measure makes one run and verifies its forest.
func measure(ctx context.Context, g graph, m method, limit time.Duration) (result, error) {
	limited, cancel := context.WithCancel(ctx)
	defer cancel()
	start := cpuTime()
	go func() {
		for {
			left := limit - (cpuTime() - start)
			if left <= 0 {
				cancel()
			}
			select {
			case <-limited.Done():
				return
			case <-time.After(max(left, time.Millisecond)): // one thread cannot use it up sooner
			}
		}
	}()
	src := core.FromEdges(g.n, g.edges)
	res := result{limit: limit.Seconds()}
	forest, stats, err := m.search(limited, src, func(p core.Progress) { res.passes = p.Pass - 1 })
	res.seconds = (cpuTime() - start).Seconds()
	if errors.Is(err, context.Canceled) {
		return res, ctx.Err()
	} else if err != nil {
		return res, err
	}
	res.finished, res.passes, res.height, res.storedEdges = true, stats.Passes, int(forest.Height()), stats.PeakStoredEdges
	return res, verify.Forest(ctx, src, forest.Parent)
}

func writeCSV(path string, records [][]string) error {
	return atomicfile.Write(path, func(f *atomicfile.File) error { return csv.NewWriter(f).WriteAll(records) })
}
