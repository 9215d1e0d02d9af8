package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"time"

	"github.com/sdfs-big/sdfs-big/internal/launch"
	"github.com/sdfs-big/sdfs-big/internal/limits"
)

// contender is one command in a race, and its runs so far.
type contender struct {
	title   string
	line    []string
	input   string // read into the page cache before each run
	warmMiB uint64 // of memory, touched and freed before each run

	runs   []sample
	absent string // why there are no figures
}

// sample is one run: what the program printed, and what was measured.
type sample struct {
	Components         *uint64 `json:"components"`
	ArticulationPoints *uint64 `json:"articulation_points"`
	StrongComponents   *uint64 `json:"strong_components"`
	Vertices           uint64  `json:"vertices"`
	Directed           bool    `json:"directed"`
	Passes             int     `json:"passes"`
	Predicted          uint64  `json:"predicted_rss_bytes"`

	Edges   *uint64        `json:"edges"`
	Cluster launch.Summary `json:"cluster"`

	wall, cpu, rss float64
}

// enter returns the contender that runs line on one form of g. If an earlier table
// had the same, it is that one, with the runs that it has made.
func (b *bench) enter(title string, line []string, g graph, input form) *contender {
	key := fmt.Sprintf("%q", line)
	if b.entered[key] == nil {
		const perVertex, perEdge = 90, 12 // a little more than any contender takes
		touched := perVertex * uint64(g.vertices)
		if input != asGraph || !slices.Contains(line, "-k") { // it may load the whole graph
			touched += perEdge * g.edges
		}
		b.entered[key] = &contender{title: title, line: line, input: g.path(input), warmMiB: min(touched, uint64(limits.Memory().Bytes/2)) >> 20}
	}
	return b.entered[key]
}

// race runs the contenders in turns, so that a slow spell hits them all.
func (b *bench) race(ctx context.Context, contenders ...*contender) error {
	for round := range b.runs {
		for _, c := range contenders {
			if c.absent != "" || round < len(c.runs) {
				continue
			}
			if err := b.runOnce(ctx, c); err != nil {
				return err
			}
			if c.absent == "" {
				fmt.Fprintf(b.log, "%s: %s, run %d: %.2f s, %.2f s of CPU\n", c.input, c.title, round+1, c.runs[round].wall, c.runs[round].cpu)
			}
		}
	}
	return nil
}

func (b *bench) runOnce(ctx context.Context, c *contender) error {
	if err := errors.Join(readIntoCache(c.input), b.warmMemory(ctx, c.warmMiB)); err != nil {
		return err
	}
	limited, cancel := context.WithTimeout(ctx, b.timeout)
	defer cancel()
	var stdout bytes.Buffer
	cmd, start := command(limited, c.line), time.Now()
	err := execute(cmd, &stdout)
	s := sample{wall: time.Since(start).Seconds()}
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case err != nil && limited.Err() != nil:
		c.runs, c.absent = nil, fmt.Sprint("over ", b.timeout)
		return nil
	case err != nil:
		return err
	}
	s.cpu, s.rss = (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds(), peakRSS(cmd.ProcessState)
	if err := json.Unmarshal(stdout.Bytes(), &s); err != nil {
		return fmt.Errorf("%v printed no summary: %w", cmd, err)
	}
	c.runs = append(c.runs, s)
	return nil
}

func readIntoCache(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	_, err = io.Copy(io.Discard, file)
	return err
}

// warmMemory evens out a virtual machine whose host takes back idle pages: the
// first to touch them would pay seconds for it, and the next contender nothing.
func (b *bench) warmMemory(ctx context.Context, mebibytes uint64) error {
	if mebibytes == 0 {
		return nil
	}
	return execute(command(ctx, []string{b.peer, "touch", "memory", fmt.Sprint(mebibytes)}), nil)
}

// agreeOnAll compares every count that several contenders give.
func agreeOnAll(contenders ...*contender) error {
	return errors.Join(
		agree("edges", func(s sample) *uint64 { return s.Edges }, contenders...),
		agree("components", components, contenders...),
		agree("articulation points", func(s sample) *uint64 { return s.ArticulationPoints }, contenders...),
		agree("more vertices than strong components", strongComponents, contenders...))
}

// components leaves out the trees of a directed forest, which are none.
func components(s sample) *uint64 {
	if s.Directed && s.StrongComponents == nil {
		return nil
	}
	return s.Components
}

// strongComponents is given as the vertices less the components, which is the same
// whether or not a file lists the isolated vertices.
func strongComponents(s sample) *uint64 {
	if s.StrongComponents == nil {
		return nil
	}
	return new(s.Vertices - *s.StrongComponents)
}

// agree checks that all runs which gave an answer gave the same.
func agree(what string, answer func(sample) *uint64, contenders ...*contender) error {
	var first *contender
	var want uint64
	for _, c := range contenders {
		for _, s := range c.runs {
			switch got := answer(s); {
			case got == nil:
			case first == nil:
				first, want = c, *got
			case *got != want:
				return fmt.Errorf("%s: %s finds %d %s, but %s finds %d", c.input, c.title, *got, what, first.title, want)
			}
		}
	}
	return nil
}

// median is NaN for a contender that is absent.
func (c *contender) median(figure func(sample) float64) float64 {
	if len(c.runs) == 0 {
		return math.NaN()
	}
	values := make([]float64, len(c.runs))
	for i, s := range c.runs {
		values[i] = figure(s)
	}
	slices.Sort(values)
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}

func (c *contender) wall() float64 { return c.median(func(s sample) float64 { return s.wall }) }

func (c *contender) passes() float64 {
	return c.median(func(s sample) float64 { return float64(s.Passes) })
}

func (c *contender) mebibytes() float64 {
	return c.median(func(s sample) float64 { return s.rss / float64(limits.MiB) })
}
