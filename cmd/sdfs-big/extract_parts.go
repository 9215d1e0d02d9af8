package main

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"

	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/idlist"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/job"
	"github.com/sdfs-big/sdfs-big/convert/extract"
	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/analysis"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/scan"
)

// The values of --by.
const (
	byComponent   = "component"
	byStrong      = "strong"
	byTwoEdge     = "two-edge"
	byBiconnected = "biconnected"
)

// findParts returns the part of each vertex, or extract.None if that is not chosen.
func (f *extractFlags) findParts(s *session, g *scan.Graph, result *extractSummary) (part []uint32, found *searched, err error) {
	switch {
	case f.by == byStrong && !g.Directed():
		return nil, nil, usagef("strong components need a directed graph, and this one is undirected: convert it with --directed, or give that flag here with the original file")
	case f.by != byStrong && f.by != byComponent && g.Directed():
		return nil, nil, usagef("--by %s needs an undirected graph, and this one is directed: convert it without --directed", f.by)
	}
	choice := extract.Choice{MinSize: uint32(f.minSize), MaxSize: uint32(f.maxSize), Largest: f.largest}
	if choice.Containing, err = f.lookUpContained(s, g); err != nil {
		return nil, nil, err
	}
	find := f.findByAnalysis
	if f.by == byComponent {
		find = f.findInOnePass
	}
	if part, found, err = find(s, g); err != nil {
		return nil, nil, err
	}
	debug.FreeOSMemory() // the rest of an analysis
	s.phase("choosing the parts")
	if result.Parts, err = extract.Choose(part, choice); err != nil {
		if found.close(); f.keep != "" && errors.Is(err, extract.ErrEmpty) {
			err = fmt.Errorf("%w: --keep %s lists no vertex", extract.ErrEmpty, f.keep)
		}
		return nil, nil, err
	}
	result.Passes, result.PredictedRSS = found.summary.Passes, found.summary.PredictedRSS
	return part, found, nil
}

// lookUpContained finds an unknown id before the work. It loads a table of ids of its
// own, so that the work does not have to hold one.
func (f *extractFlags) lookUpContained(s *session, g *scan.Graph) (vertices []uint32, err error) {
	if f.containing == nil {
		return nil, nil
	}
	// The writing needs more than the look-ups, and is the figure to tell the user.
	if err := s.reserve(g, f.memory(g).Plus(partBytes(g))); err != nil {
		return nil, err
	}
	ids, err := g.File().IDs()
	if err != nil {
		return nil, err
	}
	for _, id := range f.containing {
		v, err := idlist.Find(ids, []byte(id))
		if err != nil {
			return nil, fmt.Errorf("--containing %w", err)
		}
		vertices = append(vertices, v)
	}
	return vertices, nil
}

func partBytes(g *scan.Graph) uint64 { return 4 * uint64(g.Vertices()) }

// findInOnePass finds the components, or with --keep reads the one part from its file.
func (f *extractFlags) findInOnePass(s *session, g *scan.Graph) (part []uint32, found *searched, err error) {
	m := job.Method{Name: "extract", State: "components", Result: partBytes(g)}
	m.Memory = func(int) uint64 { return analysis.ComponentsMemory(g.Vertices()) }
	m.Run = func(_ context.Context, opt core.Options) (_ core.Stats, err error) {
		part, err = analysis.Components(s.ctx, s.source(g), analysis.Options{Threads: opt.Threads, Checkpoint: opt.Checkpoint, Progress: opt.Progress})
		return core.Stats{Passes: 1}, err
	}
	if f.keep != "" {
		m.State, m.Result = "", m.Result+g.File().LookupMemory()
		m.Memory = func(int) uint64 { return m.Result + g.File().IDMemory() + idlist.Memory }
		m.Run = func(context.Context, core.Options) (core.Stats, error) {
			s.phase("reading the list of vertices")
			ids, err := g.IDs()
			if part = noParts(g); err == nil {
				err = idlist.Read(s.ctx, f.keep, ids, func(v uint32) { part[v] = 0 }, jobUser{s}.Warn)
			}
			return core.Stats{}, err
		}
	}
	found, err = f.search.perform(s, g, m, f.memory(g))
	return part, found, err
}

// findByAnalysis goes the way of analyze, and keeps of its result only the parts.
func (f *extractFlags) findByAnalysis(s *session, g *scan.Graph) (part []uint32, found *searched, err error) {
	flags, a := analyzeFlags{search: f.search, top: 1}, analyzed{graph: g}
	if f.by == byStrong {
		if err := flags.inRounds(s, &a, f.memory(g)); err != nil {
			return nil, nil, err
		}
		return a.strong.Strong, a.searched, nil
	}
	// Listing the blocks takes 12.2 bytes a vertex, and the writing that follows at least 12.
	if err := flags.inTwoPasses(s, &a, f.memory(g).Plus(partBytes(g)+uint64(g.Vertices())/4)); err != nil {
		return nil, nil, err
	}
	a.summary.Passes++ // analyze leaves out its second
	if f.by == byTwoEdge {
		return a.cuts.TwoEdgeComponentOf(), a.searched, nil
	}
	return largestBlock(g, a.cuts), a.searched, nil
}

// largestBlock makes the largest biconnected component the only part. Two of them share
// at most a vertex, so all edges between its vertices are its own.
func largestBlock(g *scan.Graph, found *analysis.Result) []uint32 {
	part := noParts(g)
	for members := range found.BiconnectedComponents() {
		if len(members) == int(found.Biconnected.Largest) {
			for _, v := range members {
				part[v] = 0
			}
			break
		}
	}
	return part
}

func noParts(g *scan.Graph) []uint32 {
	part := bigmem.Make[uint32](int(g.Vertices()))
	for v := range part {
		part[v] = extract.None
	}
	return part
}
