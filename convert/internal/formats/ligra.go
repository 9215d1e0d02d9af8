package formats

import (
	"cmp"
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

func readLigra(f *File) (err error) {
	g := &ligra{s: f.Text}
	g.s.skipWhile(whitespace)
	title := string(g.s.until(whitespace))
	if title != ligraPlain && title != ligraWeighted {
		return g.s.errorAt([]byte(title), "expected %s or %s", ligraPlain, ligraWeighted)
	}
	for i, size := range []*uint64{&g.vertices, &g.edges} {
		if *size, err = g.number(uint64(i), 2, "sizes"); err != nil {
			return err
		}
	}
	h := headerLine{number: g.s.Line(), text: fmt.Appendf(nil, "%s %d %d", title, g.vertices, g.edges)}
	if err := h.checkSizes(g.edges, g.vertices); err != nil {
		return err
	}
	if g.vertices == 0 && g.edges > 0 {
		return h.errorf("a graph without vertices cannot have edges")
	}
	f.describeAs(f.format.name, "Ligra "+title)
	// A degree takes at most one byte and one more for each 128 of its edges.
	degreeBytes := g.vertices + min(g.edges/128, 9*g.vertices)
	if err := cmp.Or(f.Graph.DeclareRange("", 0, g.vertices), f.reserve(&f.tableBytes, 2*degreeBytes)); err != nil {
		return err
	}
	degrees, err := g.readDegrees()
	if err == nil {
		err = g.readTargets(degrees, &lane{send: f.Graph.Add, batch: record.Batch{Mirrored: true, Direction: record.Directed}})
	}
	for i := uint64(0); title == ligraWeighted && i < g.edges && err == nil; i++ {
		_, err = g.number(i, g.edges, ligraWeights)
	}
	if g.s.skipWhile(whitespace); err == nil && !g.s.atEnd() {
		err = g.s.errorAt(g.s.until(whitespace), "the header promises %d vertices and %d edges, but the file goes on", g.vertices, g.edges)
	}
	return cmp.Or(err, g.s.err)
}

// ligraWeights are the only numbers that need not be integers.
const ligraWeights = "weights"

// number reads the next of a list, of which it has so many, and wants so many.
func (g *ligra) number(have, want uint64, what string) (value uint64, err error) {
	g.s.skipWhile(whitespace)
	var isInteger bool
	switch g.word, value, isInteger = g.s.integer(); {
	case isInteger:
	case len(g.word) == 0:
		err = cmp.Or(g.s.err, fmt.Errorf("the file should have %d %s, but ends after %d", want, what, have))
	case what != ligraWeights:
		err = g.s.errorAt(g.word, "expected an integer among the %s", what)
	case !fields.IsNumber(string(g.word)):
		err = g.s.errorAt(g.word, "expected a weight")
	}
	return value, err
}

// readDegrees keeps the offsets as varints of their gaps, about a byte a vertex.
func (g *ligra) readDegrees() (degrees []byte, err error) {
	var previous uint64
	for v := range g.vertices {
		offset, err := g.number(v, g.vertices, "offsets")
		if err != nil {
			return nil, err
		}
		if offset < previous || offset > g.edges || v == 0 && offset > 0 {
			return nil, g.s.errorAt(g.word, "offsets must rise from 0 to at most %d, the number of edges", g.edges)
		}
		if v > 0 {
			degrees = binary.AppendUvarint(degrees, offset-previous)
		}
		previous = offset
	}
	return binary.AppendUvarint(degrees, g.edges-previous), nil
}

func (g *ligra) readTargets(degrees []byte, out *lane) error {
	var done uint64
	for v := range g.vertices {
		degree, n := binary.Uvarint(degrees)
		degrees = degrees[n:]
		for range degree {
			target, err := g.number(done, g.edges, "edges")
			if err != nil {
				return err
			}
			if target >= g.vertices {
				return g.s.errorAt(g.word, "expected a vertex from 0 to %d", g.vertices-1)
			}
			if err := out.addPair(v, target); err != nil {
				return err
			}
			done++
		}
	}
	return out.flush()
}
