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
	input   string // read into the page cache before each run, or dropped from it
	manner  manner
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
	Passes             int     `json:"passes"`
	ReadSeconds        float64 `json:"read_seconds"`
	PassSeconds        float64 `json:"pass_seconds"`
	OrderedSeconds     float64 `json:"ordered_seconds"`

	Edges   *uint64        `json:"edges"`
	Cluster launch.Summary `json:"cluster"`

	wall, cpu, rss float64
}

// enter returns the contender that runs line on one form of g. If an earlier table
// had the same, it is that one, with the runs that it has made.
func (b *bench) enter(title string, line []string, g graph, input form, how manner) *contender {
	key := fmt.Sprintf("%q %v", line, how == cold)
	if b.entered[key] == nil {
		const perVertex, perEdge = 80, 12 // a little more than any contender takes
		touched := perVertex * uint64(g.vertices)
		if input != asGraph {
			touched += perEdge * g.edges
		}
		b.entered[key] = &contender{title: title, line: line, input: g.path(input), warmMiB: min(touched, uint64(limits.Memory().Bytes/2)) >> 20}
	}
	b.entered[key].manner = how
	return b.entered[key]
}

// race runs the contenders in turns, so that a slow spell hits them all.
func (b *bench) race(ctx context.Context, contenders ...*contender) error {
	for round := range b.runs {
		for _, c := range contenders {
			if c.absent != "" || round < len(c.runs) || c.manner == slow && round >= b.slowRuns {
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
	if err := errors.Join(prepareCache(c.input, c.manner == cold), b.warmMemory(ctx, c.warmMiB)); err != nil {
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

func prepareCache(path string, cold bool) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	if cold {
		return evict(file)
	}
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
