package main

import (
	"context"
	"slices"
)

// sheet is a table with a column for each workload. It leaves out a row that has
// no figures, a heading with no rows under it, and itself if it has no rows.
type sheet struct {
	*bench
	peers          []peer
	heats          []heat
	title, heading string // until they are printed
}

func (s *sheet) add(label string, cell func(heat) string) {
	cells, names := []string{label}, []string{""}
	for _, h := range s.heats {
		cells, names = append(cells, cell(h)), append(names, h.name)
	}
	if slices.Max(cells[1:]) == "" {
		return
	}
	if s.title != "" {
		s.table(s.title, names...)
	}
	if s.heading != "" {
		s.row(append([]string{"**" + s.heading + "**"}, make([]string, len(s.heats))...)...)
	}
	s.title, s.heading = "", ""
	s.row(cells...)
}

func (s *sheet) figures(label string, decimals int, value func(heat) float64) {
	s.add(label, func(h heat) string { return figure(value(h), decimals) })
}

// group adds a heading, and a row for each of the named peers, or else for all.
func (s *sheet) group(heading string, cell func(heat, *contender) string, names ...string) {
	s.heading = heading
	for _, p := range s.peers {
		if names == nil || slices.Contains(names, p.name) {
			s.add(p.title, func(h heat) string { return cell(h, h.of(p.name)) })
		}
	}
}

// ratios adds the times of the named peers as a share of a rival's.
func (s *sheet) ratios(rival string, names ...string) {
	title := s.peers[slices.IndexFunc(s.peers, func(p peer) bool { return p.name == rival })].title
	s.group("Time / "+title, func(h heat, c *contender) string { return figure(c.wall()/h.of(rival).wall(), 2) }, names...)
}

// measurements adds the graphs' sizes, and all that was measured.
func (s *sheet) measurements() {
	s.figures("Vertices, millions", 1, func(h heat) float64 { return float64(h.vertices) / 1e6 })
	s.figures("Edges, millions", 0, func(h heat) float64 { return float64(h.edges) / 1e6 })
	s.figures("Bits per edge in the file", 2, heat.bitsPerEdge)
	s.group("Seconds", func(_ heat, c *contender) string { return c.wallCell() })
	s.group("Passes", func(_ heat, c *contender) string { return figure(c.passes(), 0) }, "run", "k5", "k5-other", "analyze-k5")
	s.group("Peak RSS, MiB", func(_ heat, c *contender) string { return wholeFigure(c.mebibytes()) })
}

func (b *bench) compareSearches(ctx context.Context) error {
	return b.runHeats(ctx, false, undirectedPeers, func(s sheet) {
		s.title = "Against loading the graph"
		s.measurements()
		s.heading = "Nanoseconds an edge"
		s.figures("`run -k 5`", 0, func(h heat) float64 { return 1e9 * h.of("k5").wall() / float64(h.edges) })
		for _, rival := range []string{"external", "csr", "parallel"} {
			s.ratios(rival, "run", "k5", "analyze")
		}
		s.ratios("k5", "single", "k5-other")
		s.ratios("analyze", "analyze-single", "analyze-other")
	})
}

func (b *bench) compareDirected(ctx context.Context) error {
	return b.runHeats(ctx, true, directedPeers, func(s sheet) {
		s.title = "Directed graphs"
		s.measurements()
		s.ratios("tarjan", "analyze-8G", "run-8G", "analyze-k5", "k5")
	})
}
