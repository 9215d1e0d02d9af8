package formats

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// gauge holds the named values of one edge against --min and --max. An edge that
// lacks a value is beyond the limit.
type gauge struct {
	*emitter
	// Each slice has an entry for each limit. values is of the current edge, and
	// starts as usual, which is NaN unless the file gives a default.
	values, usual []float64
	seen          []bool
	hasEdges      bool
}

func newGauge(e *emitter) *gauge {
	usual := slices.Repeat([]float64{math.NaN()}, len(e.Limits))
	return &gauge{emitter: e, values: slices.Clone(usual), usual: usual, seen: make([]bool, len(usual))}
}

// wants reports whether some limit is on the named value.
func (g *gauge) wants(name []byte) bool {
	return slices.ContainsFunc(g.Limits, func(l columns.Limit) bool { return l.Column == string(name) })
}

// start forgets the values of the last edge.
func (g *gauge) start() { copy(g.values, g.usual) }

// noteText takes a value of the current edge that is still a text.
func (g *gauge) noteText(name string, text []byte) { g.store(g.values, name, text) }

func (g *gauge) store(values []float64, name string, text []byte) {
	for i, l := range g.Limits {
		if l.Column != name {
			continue
		}
		text = bytes.TrimSpace(text)
		value, err := strconv.ParseFloat(string(text), 64)
		if err != nil {
			if value = math.NaN(); !fields.IsMissing(string(text)) {
				g.reject("%s needs a number for %q, and found %.40q", l.Flag, name, text)
			}
		}
		values[i], g.seen[i] = value, true
	}
}

// noteNumber takes one that is already a number.
func (g *gauge) noteNumber(name string, value float64) {
	for i, l := range g.Limits {
		if l.Column == name {
			g.values[i], g.seen[i] = value, true
		}
	}
}

// lane returns where the current edge goes.
func (g *gauge) lane(direction record.Direction) *lane {
	g.hasEdges = g.hasEdges || g.s.err == nil
	for i, l := range g.Limits {
		if !l.Keeps(g.values[i]) {
			return &g.beyond
		}
	}
	return &g.edges[direction]
}

// checkNames refuses a limit whose name no edge had. hint says what the names are.
func (g *gauge) checkNames(hint string) error {
	if i := slices.Index(g.seen, false); i >= 0 && g.hasEdges {
		g.s.fail(fmt.Errorf("%s: no edge has a value called %q%s", g.Limits[i].Flag, g.Limits[i].Column, hint))
	}
	return g.s.err
}
