package formats

import (
	"encoding/binary"
	"fmt"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/convert/internal/watch"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

var ligraFormat = format{name: "ligra", aliases: []string{"adj"}, title: "Ligra", read: readLigra, hasMark: isLigra, sharing: watch.NoOthers}

// Ligra's AdjacencyGraph is a word, n, m, n offsets and m targets, all separated
// by white space. WeightedAdjacencyGraph adds m weights. Vertices count from 0.
const (
	ligraPlain    = "AdjacencyGraph"
	ligraWeighted = "WeightedAdjacencyGraph"
)

func isLigra(f *File) bool {
	rows, _ := f.Start.rows("")
	first := words(append(rows, nil)[0])
	return len(first) > 0 && (first[0] == ligraPlain || first[0] == ligraWeighted)
}

type ligra struct {
	s               *Scanner
	vertices, edges uint64
	// word is the last one read, for errors.
	word []byte
}

func readLigra(f *File) error {
	g := &ligra{s: f.Text}
	g.s.skipWhile(whitespace)
	title := string(g.s.until(whitespace))
	if title != ligraPlain && title != ligraWeighted {
		g.s.failAt([]byte(title), "expected %s or %s", ligraPlain, ligraWeighted)
	}
	g.vertices, g.edges = g.number(0, 2, "sizes"), g.number(1, 2, "sizes")
	h := headerLine{number: g.s.Line(), text: fmt.Appendf(nil, "%s %d %d", title, g.vertices, g.edges)}
	if g.s.fail(h.checkSizes(g.edges, g.vertices)); g.vertices == 0 && g.edges > 0 {
		g.s.fail(h.errorf("a graph without vertices cannot have edges"))
	}
	if g.s.err != nil {
		return g.s.err
	}
	f.describeAs(f.format.name, "Ligra "+title)
	g.s.fail(f.Graph.DeclareRange("", 0, g.vertices))
	// A degree takes at most one byte and one more for each 128 of its edges.
	degreeBytes := g.vertices + min(g.edges/128, 9*g.vertices)
	g.s.fail(f.reserve(&f.tableBytes, 2*degreeBytes))
	g.readTargets(g.readDegrees(), &lane{s: g.s, send: f.Graph.Add, batch: record.Batch{Mirrored: true, Direction: record.Directed}})
	for i := uint64(0); title == ligraWeighted && i < g.edges && g.s.err == nil; i++ {
		g.number(i, g.edges, ligraWeights)
	}
	if g.s.skipWhile(whitespace); !g.s.atEnd() {
		g.s.failAt(g.s.until(whitespace), "the header promises %d vertices and %d edges, but the file goes on", g.vertices, g.edges)
	}
	return g.s.err
}

// ligraWeights are the only numbers that need not be integers.
const ligraWeights = "weights"

// number reads the next of a list, of which it has so many, and wants so many.
func (g *ligra) number(have, want uint64, what string) (value uint64) {
	g.s.skipWhile(whitespace)
	var isInteger bool
	switch g.word, value, isInteger = g.s.integer(); {
	case isInteger:
	case len(g.word) == 0:
		g.s.fail(fmt.Errorf("the file should have %d %s, but ends after %d", want, what, have))
	case what != ligraWeights:
		g.s.failAt(g.word, "expected an integer among the %s", what)
	case !fields.IsNumber(string(g.word)):
		g.s.failAt(g.word, "expected a weight")
	}
	return value
}

// readDegrees keeps the offsets as varints of their gaps, about a byte a vertex.
func (g *ligra) readDegrees() (degrees []byte) {
	var previous uint64
	for v := uint64(0); v < g.vertices && g.s.err == nil; v++ {
		offset := g.number(v, g.vertices, "offsets")
		if offset < previous || offset > g.edges || v == 0 && offset > 0 {
			g.s.failAt(g.word, "offsets must rise from 0 to at most %d, the number of edges", g.edges)
		}
		if v > 0 {
			degrees = binary.AppendUvarint(degrees, offset-previous)
		}
		previous = offset
	}
	return binary.AppendUvarint(degrees, g.edges-previous)
}

func (g *ligra) readTargets(degrees []byte, out *lane) {
	for v, done := uint64(0), uint64(0); len(degrees) > 0; v++ {
		degree, n := binary.Uvarint(degrees)
		degrees = degrees[n:]
		for end := done + degree; done < end && g.s.err == nil; done++ {
			target := g.number(done, g.edges, "edges")
			if target >= g.vertices {
				g.s.failAt(g.word, "expected a vertex from 0 to %d", g.vertices-1)
			}
			out.addPair(v, target)
		}
	}
	out.flush()
}
