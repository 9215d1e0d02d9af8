package main

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"image/color"
	"math"
	"os"
	"path/filepath"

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

// compareKs makes a table and a plot of time and memory against k.
func (b *bench) compareKs(ctx context.Context) error {
	columns := []string{"graph"}
	for _, k := range b.ks {
		columns = append(columns, fmt.Sprint("k = ", k))
	}
	b.table("Wall time, peak RSS and passes against k", columns...)
	var curves []curve
	err := b.eachWorkload(ctx, func(g graph) error {
		c, path := curve{name: g.name}, g.path(asGraph)
		for i, k := range b.ks {
			c.byK = append(c.byK, b.enter(columns[i+1], b.search(path, k), g, asGraph, warm))
		}
		if err := b.race(ctx, c.byK...); err != nil {
			return err
		}
		cells := []string{g.name}
		for _, run := range c.byK {
			cells = append(cells, cmp.Or(run.absent, fmt.Sprintf("%.2f s, %.0f MiB, %.0f", run.wall(), run.mebibytes(), run.passes())))
		}
		b.row(cells...)
		curves = append(curves, c)
		return agree("components", components, c.byK...)
	})
	if err != nil {
		return err
	}
	return b.plotKs(curves, cmp.Or(b.plot, filepath.Join(b.dir, "k.png")))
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
