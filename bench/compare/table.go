package main

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"strings"

	"github.com/dustin/go-humanize"
)

// table starts a Markdown table whose first column is text, and the rest figures.
func (b *bench) table(title string, columns ...string) {
	fmt.Fprintf(b.out, "\n### %s\n\n", title)
	b.row(columns...)
	fmt.Fprintf(b.out, "|---|%s\n", strings.Repeat("--:|", len(columns)-1))
}

func (b *bench) row(cells ...string) { fmt.Fprintf(b.out, "| %s |\n", strings.Join(cells, " | ")) }

// figure leaves the cell empty for a figure that is missing or does not apply.
func figure(value float64, decimals int) string {
	if math.IsNaN(value) || value == 0 {
		return ""
	}
	return fmt.Sprintf("%.*f", decimals, value)
}

// wholeFigure is figure for a large number, with thousands separators.
func wholeFigure(value float64) string {
	if math.IsNaN(value) || value == 0 {
		return ""
	}
	return humanize.Comma(int64(math.Round(value)))
}

func (c *contender) wallCell() string { return cmp.Or(c.absent, figure(c.wall(), 2)) }

func (g graph) describe() string {
	return fmt.Sprintf("`%s`, %s vertices, %s edges", filepath.Base(g.file), humanize.Comma(int64(g.vertices)), humanize.Comma(int64(g.edges)))
}
