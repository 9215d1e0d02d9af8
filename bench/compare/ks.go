package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"image/color"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// curve is one workload, searched with each k.
type curve struct {
	name string
	byK  []*contender
}

// compareKs measures each k and packed rows, plots the former, and judges the planner by both.
func (b *bench) compareKs(ctx context.Context) error {
	columns := []string{"Graph"}
	for _, k := range b.ks {
		columns = append(columns, fmt.Sprint("k = ", k))
	}
	b.table("Seconds, peak RSS and passes of `run`, and its choice / the best within a budget",
		append(columns, "All edges", "Packed rows", "That of k = 5", "Twice that", "8 GiB")...)
	var curves []curve
	for _, w := range b.workloads {
		g, err := b.obtain(ctx, w)
		if err != nil {
			return err
		}
		var methods []*contender
		for _, k := range append(slices.Clone(b.ks), int((g.edges-1)/uint64(g.vertices)+1), 0) {
			methods = append(methods, b.method(g, k))
		}
		if err := cmp.Or(b.race(ctx, methods...), agreeOnAll(methods...)); err != nil {
			return err
		}
		cells := []string{g.name}
		for _, run := range methods {
			cells = append(cells, cmp.Or(run.absent, fmt.Sprintf("%.2f s, %.0f MiB, %.0f", run.wall(), run.mebibytes(), run.passes())))
		}
		usual := b.method(g, 5).predicted()
		for _, budget := range []uint64{usual, 2 * usual, 8 << 30} {
			cell, err := b.judgeChoice(ctx, g, methods, budget)
			if err != nil {
				return err
			}
			cells = append(cells, cell)
		}
		b.row(cells...)
		curves = append(curves, curve{g.name, methods[:len(b.ks)]})
	}
	return b.plotKs(curves, cmp.Or(b.plot, filepath.Join(b.dir, "k.png")))
}

// method enters a run with some k, or for 0 in packed rows.
func (b *bench) method(g graph, k int) *contender {
	flags := []string{"-k", fmt.Sprint(k)}
	if k == 0 {
		flags = []string{"--algo", "packed"}
	}
	return b.enter(strings.Join(flags, " "), b.sdfsBig(runArgs(g.file, flags...)...), g, asGraph)
}

// judgeChoice asks info for the choice, so that it shares the runs of the same method.
func (b *bench) judgeChoice(ctx context.Context, g graph, methods []*contender, budget uint64) (string, error) {
	if budget == 0 { // k = 5 was not measured
		return "", nil
	}
	var text bytes.Buffer
	var info struct{ Choice struct{ K int } }
	if err := execute(command(ctx, b.sdfsBig("info", g.file, "--memory", fmt.Sprint(budget))), &text); err != nil {
		return "", err
	}
	if err := json.Unmarshal(text.Bytes(), &info); err != nil {
		return "", err
	}
	chosen := b.method(g, info.Choice.K)
	err := b.race(ctx, chosen)
	best := chosen.wall()
	for _, c := range methods {
		if c.absent == "" && c.predicted() <= budget {
			best = min(best, c.wall())
		}
	}
	return fmt.Sprintf("%s: %.2f", chosen.title, chosen.wall()/best), err
}

func (c *contender) predicted() uint64 {
	if len(c.runs) == 0 {
		return 0
	}
	return c.runs[0].Predicted
}

func (b *bench) plotKs(curves []curve, path string) error {
	seconds, err := b.panel("wall time, s", curves, (*contender).wall)
	if err != nil {
		return err
	}
	memory, err := b.panel("peak RSS, MiB", curves, (*contender).mebibytes)
	if err != nil {
		return err
	}
	seconds.Legend = plot.NewLegend() // the other panel's serves both
	image := vgimg.NewWith(vgimg.UseWH(10*vg.Inch, 4*vg.Inch), vgimg.UseDPI(130))
	areas := plot.Align([][]*plot.Plot{{seconds, memory}}, draw.Tiles{Rows: 1, Cols: 2, PadX: 20, PadTop: 8, PadBottom: 8, PadLeft: 8, PadRight: 12}, draw.New(image))
	seconds.Draw(areas[0][0])
	memory.Draw(areas[0][1])
	var png bytes.Buffer
	if _, err := (vgimg.PngCanvas{Canvas: image}).WriteTo(&png); err != nil {
		return err
	}
	fmt.Fprintln(b.log, "plotting", path)
	return os.WriteFile(path, png.Bytes(), 0o666)
}

func (b *bench) panel(label string, curves []curve, figure func(*contender) float64) (*plot.Plot, error) {
	p := plot.New()
	p.X.Label.Text, p.Y.Label.Text = "k, stored edges per vertex", label
	p.Legend.Top, p.Legend.Left, p.Legend.XOffs = true, true, 8
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = nil, color.Gray{Y: 225}
	p.Add(grid)
	for i, c := range curves {
		var points plotter.XYs
		for j, run := range c.byK {
			if y := figure(run); !math.IsNaN(y) {
				points = append(points, plotter.XY{X: float64(b.ks[j]), Y: y})
			}
		}
		line, marks, err := plotter.NewLinePoints(points)
		if err != nil {
			return nil, err
		}
		line.Color, line.Width = plotutil.DarkColors[i%len(plotutil.DarkColors)], 1.5
		marks.Color, marks.Shape, marks.Radius = line.Color, plotutil.Shape(i), 3.5
		p.Add(line, marks)
		p.Legend.Add(c.name, line, marks)
	}
	var ticks plot.ConstantTicks
	for _, k := range b.ks {
		ticks = append(ticks, plot.Tick{Value: float64(k), Label: fmt.Sprint(k)})
	}
	p.X.Tick.Marker, p.X.Min = ticks, 0
	p.Y.Min, p.Y.Max = 0, max(1.25*p.Y.Max, 0.01)
	for _, style := range []*draw.TextStyle{&p.X.Label.TextStyle, &p.Y.Label.TextStyle, &p.X.Tick.Label, &p.Y.Tick.Label, &p.Legend.TextStyle} {
		style.Font.Variant, style.Font.Size = "Sans", 12
	}
	return p, nil
}
