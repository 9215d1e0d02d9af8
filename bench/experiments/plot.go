package main

import (
	"bytes"
	"image/color"
	"math"
	"os"
	"path/filepath"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// looks gives an algorithm the same colour and mark in every plot. The colours
// are Okabe and Ito's, which the colour-blind can tell apart.
var looks = map[string]draw.GlyphStyle{
	"klev":       {Color: color.RGBA{0, 114, 178, 255}, Shape: draw.CircleGlyph{}, Radius: 2.5},
	"klev-eager": {Color: color.RGBA{213, 94, 0, 255}, Shape: draw.SquareGlyph{}, Radius: 4},
	"klev-plain": {Color: color.RGBA{230, 159, 0, 255}, Shape: draw.BoxGlyph{}, Radius: 3},
	"kpath":      {Color: color.RGBA{0, 158, 115, 255}, Shape: draw.PyramidGlyph{}, Radius: 3.5},
	"imprv":      {Color: color.RGBA{204, 121, 167, 255}, Shape: draw.TriangleGlyph{}, Radius: 4},
	"simp":       {Color: color.RGBA{86, 180, 233, 255}, Shape: draw.RingGlyph{}, Radius: 3.5},
	"simp-plain": {Color: color.RGBA{80, 80, 80, 255}, Shape: draw.PlusGlyph{}, Radius: 3.5},
}

var timedOutLook = draw.GlyphStyle{Color: color.Black, Shape: draw.CrossGlyph{}, Radius: 6}

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

// plot draws the panels side by side, and saves the picture in each folder.
func (s sweep) plot(folders []string) error {
	row := make([]*plot.Plot, len(s.panels))
	for i, p := range s.panels {
		var err error
		if row[i], err = s.plotPanel(p); err != nil {
			return err
		}
	}
	image := vgimg.NewWith(vgimg.UseWH(10*vg.Inch, 4*vg.Inch), vgimg.UseDPI(130))
	canvas := draw.New(image)
	canvas.FillText(text.Style{Color: color.Black, Font: sans(15), XAlign: text.XCenter, YAlign: text.YTop, Handler: plot.DefaultTextHandler},
		vg.Point{X: canvas.Center().X, Y: canvas.Max.Y - 6}, s.title)
	tiles := draw.Tiles{Rows: 1, Cols: len(row), PadX: 14, PadTop: 32, PadBottom: 6, PadLeft: 6, PadRight: 10}
	for i, area := range plot.Align([][]*plot.Plot{row}, tiles, canvas)[0] {
		row[i].Draw(area)
	}
	var png bytes.Buffer
	if _, err := (vgimg.PngCanvas{Canvas: image}).WriteTo(&png); err != nil {
		return err
	}
	for _, folder := range folders {
		if err := os.MkdirAll(folder, 0o777); err != nil {
			return err
		}
		if err := writeFile(filepath.Join(folder, s.name+".png"), png.Bytes()); err != nil {
			return err
		}
	}
	return nil
}

func (s sweep) plotPanel(panel panel) (*plot.Plot, error) {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = panel.title, s.xLabel, "mean passes"
	p.Title.TextStyle.Font, p.Legend.TextStyle.Font = sans(13), sans(11)
	p.Legend.Top, p.Legend.Left, p.Legend.Padding = true, !panel.logY, 2
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = sans(12), sans(11)
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 228}, color.Gray{Y: 228}
	p.Add(grid)

	var timedOut plotter.XYs
	for _, c := range panel.curves {
		xys := make(plotter.XYs, len(c.points))
		for i, point := range c.points {
			xys[i] = plotter.XY{X: float64(point.x), Y: max(point.mean(), 1)}
			if point.timedOut > 0 {
				timedOut = append(timedOut, xys[i])
			}
		}
		line, marks, err := plotter.NewLinePoints(xys)
		if err != nil {
			return nil, err
		}
		marks.GlyphStyle = looks[c.algorithm]
		line.Color, line.Width = marks.Color, 1.4
		p.Add(line, marks)
		p.Legend.Add(c.algorithm, line, marks)
	}
	if len(timedOut) > 0 {
		marks, err := plotter.NewScatter(timedOut)
		if err != nil {
			return nil, err
		}
		marks.GlyphStyle = timedOutLook
		p.Add(marks)
		p.Legend.Add("past the time limit", marks)
	}
	s.scale(p, panel)
	return p, nil
}

// scale sets the axes, with room above the curves for the legend.
func (s sweep) scale(p *plot.Plot, panel panel) {
	for _, other := range s.panels {
		if other.few == panel.few {
			p.Y.Max = max(p.Y.Max, other.highest())
		}
	}
	if s.logX {
		p.X.Scale, p.X.Tick.Marker = plot.LogScale{}, logTicks{1}
	} else {
		p.X.Min, p.X.Tick.Marker = 0, roundTicks{}
	}
	if panel.logY {
		p.Y.Scale, p.Y.Tick.Marker = plot.LogScale{}, logTicks{1, 2, 3, 5}
		p.Y.Min, p.Y.Max = 0.9, p.Y.Max*1.2
	} else {
		p.Y.Min, p.Y.Max, p.Y.Tick.Marker = 0, p.Y.Max*1.3, roundTicks{}
	}
}

func (p panel) highest() (passes float64) {
	for _, c := range p.curves {
		for _, point := range c.points {
			passes = max(passes, point.mean())
		}
	}
	return passes
}

// logTicks marks these multiples of each power of ten.
type logTicks []int

func (multiples logTicks) Ticks(low, high float64) (ticks []plot.Tick) {
	for power := 1; float64(power) <= high; power *= 10 {
		for _, multiple := range multiples {
			if value := multiple * power; low <= float64(value) && float64(value) <= high {
				ticks = append(ticks, plot.Tick{Value: float64(value), Label: count(value)})
			}
		}
	}
	return ticks
}

// roundTicks marks about six whole, round numbers from 0.
type roundTicks struct{}

func (roundTicks) Ticks(_, high float64) (ticks []plot.Tick) {
	step := int(logTicks{1, 2, 5}.Ticks(high/8, math.MaxInt32)[0].Value)
	for value := 0; float64(value) <= high; value += step {
		ticks = append(ticks, plot.Tick{Value: float64(value), Label: count(value)})
	}
	return ticks
}
