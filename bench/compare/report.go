package main

import (
	"cmp"
	"fmt"
	"slices"
)

// sheet is a table with a column for each workload. It leaves out a row that has
// no figures, a heading with no rows under it, and itself if it has no rows.
type sheet struct {
	*bench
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

// group adds a heading, and a row for each of the named peers.
func (s *sheet) group(heading string, cell func(heat, *contender) string, names ...string) {
	s.heading = heading
	for _, name := range names {
		title := peers[slices.IndexFunc(peers, func(p peer) bool { return p.name == name })].title
		s.add(cmp.Or(s.titles[name], title), func(h heat) string { return cell(h, h.of(name)) })
	}
}

// compare adds the times and the memory of the named peers, of which the first is ours.
func (s *sheet) compare(ours string, rivals, others []string) {
	all := slices.Concat([]string{ours}, rivals, others)
	s.group("Seconds", func(_ heat, c *contender) string { return c.wallCell() }, all...)
	s.group("Our time, as a share of", func(h heat, c *contender) string { return figure(h.of(ours).wall()/c.wall(), 2) }, rivals...)
	s.group("Peak RSS, MiB", func(_ heat, c *contender) string { return wholeFigure(c.mebibytes()) }, all...)
}

func (b *bench) reportSearches(heats []heat) {
	s := sheet{bench: b, heats: heats, title: "The search against loading the graph"}
	s.figures("Vertices, millions", 1, func(h heat) float64 { return float64(h.vertices) / 1e6 })
	s.figures("Edges, millions", 0, func(h heat) float64 { return float64(h.edges) / 1e6 })
	s.figures("Bits per edge in the file", 2, heat.bitsPerEdge)
	s.figures("Passes", 0, func(h heat) float64 { return h.of("sdfs").passes() })
	s.figures("Passes of "+b.titles["other"], 0, func(h heat) float64 { return h.of("other").passes() })
	s.compare("sdfs", []string{"external", "csr", "parallel", "igraph", "other"}, []string{"pass", "cold", "mapped"})
	fmt.Fprintln(b.out)
	for _, h := range heats {
		fmt.Fprintf(b.out, "- %s: %s\n", h.name, h.describe())
	}
}

func (b *bench) reportAnalyses(heats []heat) {
	if b.peers.has("analyze") {
		s := sheet{bench: b, heats: heats, title: "The analysis against a search of the loaded graph"}
		s.compare("analyze", []string{"external", "csr", "parallel", "analyze-other"}, nil)
	}
}

func (b *bench) reportCores(heats []heat) {
	if b.threads == 1 {
		return
	}
	s := sheet{bench: b, heats: heats, title: "More cores"}
	for _, job := range []struct{ heading, all, single, steps string }{
		{"`run`", "sdfs", "single", "steps"},
		{"`analyze`", "analyze", "analyze-single", "analyze-steps"},
	} {
		if !b.peers.has(job.single) {
			continue
		}
		s.heading = job.heading
		s.add("Seconds on 1 thread", func(h heat) string { return h.of(job.single).wallCell() })
		s.add(fmt.Sprintf("Seconds on %d", b.threads), func(h heat) string { return h.of(job.all).wallCell() })
		s.figures(fmt.Sprintf("1 thread / %d", b.threads), 2, func(h heat) float64 { return h.of(job.single).wall() / h.of(job.all).wall() })
		split := func(h heat) timeSplit { return splitTime(h.of(job.single), h.of(job.all), h.of(job.steps), b.threads) }
		s.add("Serial share", func(h heat) string { return percent(split(h).serialShare()) })
		s.add("The ordered step's share", func(h heat) string { return percent(split(h).ordered / split(h).on(1)) })
		for _, cores := range []float64{16, 64} {
			s.figures(fmt.Sprintf("Projected seconds on %g cores", cores), 2, func(h heat) float64 { return split(h).on(cores) })
		}
	}
	if s.title == "" && (b.peers.has("steps") || b.peers.has("analyze-steps")) {
		fmt.Fprintf(b.out, "\n%s\n", projectionMethod)
	}
}
