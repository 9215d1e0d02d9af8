package read

import (
	"encoding/binary"
	"fmt"
	"github.com/sdfs-big/sdfs-big/convert/internal/record"
)

// Ligra's AdjacencyGraph is a word, n, m, n offsets and m targets, all separated
// by white space. WeightedAdjacencyGraph adds m weights. Vertices count from 0.
const (
	ligraPlain    = "AdjacencyGraph"
	ligraWeighted = "WeightedAdjacencyGraph"
)

func isLigra(s sample) bool {
	for line := range s.eachLine {
		first := words(line)
		return len(first) > 0 && (first[0] == ligraPlain || first[0] == ligraWeighted)
	}
	first := words(s.partial[:min(len(s.partial), 64)])
	return len(first) > 0 && (first[0] == ligraPlain || first[0] == ligraWeighted)
}

type ligra struct {
	tokens
	vertices, edges uint64
}

func (f *file) readLigra() error {
	g := &ligra{tokens: tokens{text: f.text}}
	g.nextOnAnyLine()
	title := string(g.word())
	if title != ligraPlain && title != ligraWeighted {
		return g.errorf("expected %s or %s", ligraPlain, ligraWeighted)
	}
	var err error
	if g.vertices, err = g.integer(0, 2, "sizes"); err != nil {
		return err
	}
	if g.edges, err = g.integer(1, 2, "sizes"); err != nil {
		return err
	}
	h := headerLine{number: f.text.line, text: fmt.Appendf(nil, "%s %d %d", title, g.vertices, g.edges)}
	if err := h.checkSizes(g.edges, g.vertices); err != nil {
		return err
	}
	if err := f.sink.DeclareRange("", 0, g.vertices); err != nil {
		return err
	}
	f.recognised(formatLigra, "Ligra "+title)
	degrees, err := g.readDegrees(f.reserve)
	if err != nil {
		return err
	}
	if err := g.readTargets(degrees, newArcs(f.sink, record.Directed)); err != nil {
		return err
	}
	if title == ligraWeighted {
		if err := g.skipWeights(); err != nil {
			return err
		}
	}
	if kind, _ := g.nextOnAnyLine(); kind != tokenEnd {
		return g.errorf("the header promises %d vertices and %d edges, but the file goes on", g.vertices, g.edges)
	}
	return g.err
}

func (g *ligra) errEnded(have, want uint64, what string) error {
	if g.err != nil {
		return g.err
	}
	return fmt.Errorf("the file should have %d %s, but ends after %d", want, what, have)
}

func (g *ligra) integer(have, want uint64, what string) (uint64, error) {
	switch kind, value := g.nextOnAnyLine(); kind {
	case tokenInteger:
		return value, nil
	case tokenEnd:
		return 0, g.errEnded(have, want, what)
	}
	return 0, g.errorf("expected an integer among the %s", what)
}

// readDegrees keeps the offsets as varints of their gaps, about a byte a vertex.
func (g *ligra) readDegrees(reserve func(uint64) error) ([]byte, error) {
	if g.vertices == 0 && g.edges > 0 {
		return nil, g.errorf("a graph without vertices cannot have edges")
	}
	// A degree takes at most one byte and one more for each 128 of its edges.
	most := g.vertices + min(g.edges/128, 9*g.vertices)
	if err := reserve(2 * most); err != nil {
		return nil, err
	}
	var degrees []byte
	var previous uint64
	for v := range g.vertices {
		offset, err := g.integer(v, g.vertices, "offsets")
		if err != nil {
			return nil, err
		}
		if offset < previous || offset > g.edges || v == 0 && offset > 0 {
			return nil, g.errorf("offsets must rise from 0 to at most %d, the number of edges", g.edges)
		}
		if v > 0 {
			degrees = binary.AppendUvarint(degrees, offset-previous)
		}
		previous = offset
	}
	return binary.AppendUvarint(degrees, g.edges-previous), nil
}

func (g *ligra) readTargets(degrees []byte, out *arcs) error {
	var done uint64
	for v := range g.vertices {
		degree, n := binary.Uvarint(degrees)
		degrees = degrees[n:]
		for range degree {
			target, err := g.integer(done, g.edges, "edges")
			if err != nil {
				return err
			}
			if target >= g.vertices {
				return g.errorf("expected a vertex from 0 to %d", g.vertices-1)
			}
			if err := out.add(v, target); err != nil {
				return err
			}
			done++
		}
	}
	return out.flush()
}

func (g *ligra) skipWeights() error {
	for i := range g.edges {
		kind, _ := g.nextOnAnyLine()
		if kind == tokenEnd {
			return g.errEnded(i, g.edges, "weights")
		}
		if !g.isWeight(kind) {
			return g.errorf("expected a weight")
		}
	}
	return nil
}
