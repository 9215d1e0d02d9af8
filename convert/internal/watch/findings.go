package watch

import (
	"errors"
	"math"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/hint"
)

// Report has the fields of convert.Report that the readers fill.
type Report struct {
	Inputs                      []Input
	SkippedLines, FilteredEdges uint64
	FirstEdges                  [][2]string
	Warnings                    []string
}

// Input has the fields of convert.Input.
type Input struct{ Path, Format, Description, Reason string }

// Findings is what reading has turned up, for the report and the last checks.
type Findings struct {
	Report
	Seen                        [Sightings]Place
	IntegerEdges, LabelledEdges uint64
	// HasEdge is set once an edge has two different ends. Until then, Unsplit counts
	// the declared labels that hold a likely delimiter.
	HasEdge bool
	Unsplit uint64
	// IDs holds the extremes of the integer ids.
	IDs Tally
	// Space is the last id space met that has a name, and Unnamed is set if one had none.
	Space                  string
	Unnamed, SeveralSpaces bool
	// NotedDirection is set once the user knows that arcs lose their direction.
	NotedDirection bool
}

// Warn reports a doubt about the current file. The wording may name flags.
func (g *Graph) Warn(wording string, args ...any) {
	g.addWarning(g.Path + ": " + hint.Spell(g.Ctx, hint.Errorf(wording, args...)).Error())
}

func (g *Graph) addWarning(warning string) {
	const most = 50
	switch n := len(g.Warnings); {
	case n < most:
		g.Warnings = append(g.Warnings, warning)
	case n == most:
		g.Warnings = append(g.Warnings, "further warnings about single files are left out")
	}
}

// ShownBadLines is how many skipped lines are quoted in the warnings.
const ShownBadLines = 3

// Skip counts a bad line that is passed over.
func (g *Graph) Skip(bad error) {
	if g.SkippedLines++; g.SkippedLines <= ShownBadLines {
		g.Warn("skipped %v", bad)
	}
}

// Merge takes in what was found in the next part of the input, whose line 1 is
// firstLine of its file. After an error, the findings are half added.
func (g *Graph) Merge(more Findings, firstLine uint64) (err error) {
	g.Inputs = append(g.Inputs, more.Inputs...)
	g.SkippedLines += more.SkippedLines
	g.FilteredEdges += more.FilteredEdges
	for _, edge := range more.FirstEdges {
		g.Show(edge[0], edge[1])
	}
	for _, warning := range more.Warnings {
		g.addWarning(warning)
	}
	current := g.Path
	for what, where := range more.Seen {
		if where.Line > 0 {
			g.Path, where.Line = where.Path, where.Line+firstLine-1
			g.Sight(Sighting(what), where)
		}
	}
	g.Path = current
	g.IntegerEdges += more.IntegerEdges
	g.LabelledEdges += more.LabelledEdges
	g.HasEdge, g.Unsplit = g.HasEdge || more.HasEdge, g.Unsplit+more.Unsplit
	g.IDs.Add(more.IDs)
	g.SeveralSpaces, g.NotedDirection = g.SeveralSpaces || more.SeveralSpaces, g.NotedDirection || more.NotedDirection
	if more.Unnamed {
		err = g.meet("")
	}
	if more.Space != "" {
		err = g.meet(more.Space)
	}
	return errors.Join(err, g.CheckGuess())
}

// Steering is what earlier files contribute to how a later one is read.
type Steering struct {
	Past
	Labelled, SeveralSpaces bool
	Space                   string
}

// Steering returns that of the next file.
func (g *Graph) Steering() Steering {
	return Steering{Past: g.Past, Labelled: g.LabelledEdges > 0, SeveralSpaces: g.SeveralSpaces, Space: g.Space}
}

// Steer prepares for the top of a file, without the files before it. The count of
// labelled edges then only stands in for the real one, until Findings is replaced.
func (g *Graph) Steer(s Steering) {
	g.Past, g.SeveralSpaces, g.Space, g.LabelledEdges = s.Past, s.SeveralSpaces, s.Space, 0
	if s.Labelled {
		g.LabelledEdges = 1
	}
}

// Tally sums up some rows.
type Tally struct {
	Edges, Skipped uint64
	// The rest is filled by Measure.
	Smallest uint64
	Largest  [2]uint64
	// Skew is zero if every edge is listed from both of its ends.
	Skew uint64
}

// NewTally returns the Tally of no rows.
func NewTally() Tally { return Tally{Smallest: math.MaxUint64} }

// Measure takes in the ids of some edges.
func (t *Tally) Measure(pairs []record.Pair) {
	for _, p := range pairs {
		t.Smallest = min(t.Smallest, p.A, p.B)
		t.Largest = [2]uint64{max(t.Largest[0], p.A), max(t.Largest[1], p.B)}
		t.Skew += Skew(p.A, p.B)
	}
}

// Add takes in the rows of another Tally.
func (t *Tally) Add(more Tally) {
	t.Edges, t.Skipped, t.Skew = t.Edges+more.Edges, t.Skipped+more.Skipped, t.Skew+more.Skew
	t.Smallest = min(t.Smallest, more.Smallest)
	t.Largest = [2]uint64{max(t.Largest[0], more.Largest[0]), max(t.Largest[1], more.Largest[1])}
}

// Skew is a hash of an arc that cancels that of the reverse arc.
func Skew(from, to uint64) uint64 {
	mix := func(x uint64) uint64 {
		x *= 0x9e3779b97f4a7c15
		return (x ^ x>>29) * 0xbf58476d1ce4e5b9
	}
	return mix(from<<32^to) - mix(to<<32^from)
}
