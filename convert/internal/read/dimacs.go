package read

import (
	"bytes"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// DIMACS and PACE share the problem line "p PROBLEM VERTICES EDGES" and comments
// that start with c. DIMACS starts an edge with e or a, and PACE with the ids.
// The Steiner tree format of SteinLib and PACE has sections instead.

const dimacsComments = "c#%"

func isDIMACS(s sample, named bool) bool {
	rows := s.firstRows(dimacsComments, 1)
	if len(rows) == 0 {
		return false
	}
	first := words(rows[0])
	if len(first) < 3 || first[0] != "p" {
		return isSteiner(first)
	}
	// "p 5 4" could be an edge with a weight.
	return len(first) >= 4 && !fields.IsNumber(first[1]) && len(fields.Integers(first[2:])) >= 2 || named
}

func isSteiner(first []string) bool {
	return len(first) >= 2 && (strings.EqualFold(first[0], "33D32945") ||
		strings.EqualFold(first[0], "SECTION") && (strings.EqualFold(first[1], "Graph") || strings.EqualFold(first[1], "Comment")))
}

func (f *file) readDIMACS() error {
	h, err := f.text.nextHeaderLine(dimacsComments, `its "p" line`)
	if err != nil {
		return err
	}
	if isSteiner(h.words) {
		return f.readSteiner(h)
	}
	problem, sizes, err := f.problemLine(h)
	if err != nil {
		return err
	}
	vertices, edges := sizes[0], sizes[1]
	if err := f.sink.DeclareRange("", 1, vertices); err != nil {
		return err
	}
	l := integerLayout(dimacsComments)
	l.boundFromOne(vertices, vertices)
	// These lines describe vertices and the generator, and add nothing to the graph.
	l.otherTags = []string{"n", "d", "v", "x"}
	s, err := f.text.sample()
	if err != nil {
		return err
	}
	if next := s.firstRows(dimacsComments, 1); len(next) > 0 && fields.IsDigit(next[0][0]) {
		l.direction = record.Symmetric
		f.recognised(formatPACE, "PACE", "problem "+problem)
	} else {
		l.edgeTags, l.mirrored, l.measure = "ea", true, true
		if slices.Contains([]string{"sp", "max", "min", "asn"}, problem) {
			l.edgeTags = "ae"
		}
		f.directByTag(l, l.edgeTags == "ae" || s.hasRowStartingWith("a "))
		f.recognised(formatDIMACS, "DIMACS", "problem "+problem)
	}
	count, err := f.readRows(l)
	if err != nil {
		return err
	}
	// Colouring instances may list both directions and count one, or list the lower
	// triangle and count both. Cut in half, a triangle would lack its last row.
	switch isColouring := l.edgeTags == "ea"; {
	case isColouring && count.edges == 2*edges && count.skew == 0:
		return nil
	case isColouring && 2*count.edges == edges && count.edges > vertices && count.largest[0] == vertices && count.largest[1] < vertices:
		f.warn("the header states %d edges, which is taken to count each of the %d twice", edges, count.edges)
		return nil
	}
	return f.checkCount(edges, count, "edges")
}

// problemLine returns the problem, and the numbers of vertices and edges.
func (f *file) problemLine(h headerLine) (problem string, sizes []uint64, err error) {
	rest := h.words[1:]
	if len(rest) > 0 && !fields.IsNumber(rest[0]) {
		problem, rest = rest[0], rest[1:]
	}
	if sizes = fields.Integers(rest); h.words[0] != "p" || len(sizes) < 2 {
		return "", nil, h.errorf(`expected "p PROBLEM VERTICES EDGES"`)
	}
	switch problem {
	case "cnf", "wcnf", "hs", "htd":
		return "", nil, h.errorf("a %q file holds clauses or sets, not the edges of a graph", problem)
	case "ocr":
		// Both sides are numbered in one range. A fourth number, the cutwidth,
		// announces an ordering of all vertices above the edges.
		if len(sizes) < 3 {
			return "", nil, h.errorf(`expected "p ocr LEFT RIGHT EDGES"`)
		}
		if err := h.checkSizes(sizes[2], sizes[0], sizes[1]); err != nil {
			return "", nil, err
		}
		if len(sizes) > 3 {
			err = f.skipOrdering(sizes[0] + sizes[1])
		}
		return problem, []uint64{sizes[0] + sizes[1], sizes[2]}, err
	}
	return problem, sizes, h.checkSizes(sizes[1], sizes[0])
}

func (f *file) skipOrdering(vertices uint64) error {
	for range vertices {
		h, err := f.text.nextHeaderLine(dimacsComments, "the end of the ordering")
		if err != nil {
			return err
		}
		if len(fields.Integers(h.words)) != 1 {
			return h.errorf("expected one vertex of the ordering")
		}
	}
	return nil
}

// readSteiner reads the Graph section, which h starts or comes before.
func (f *file) readSteiner(h headerLine) error {
	var vertices, edges []uint64
	hasArcs := false
	for inGraph := false; vertices == nil || edges == nil; {
		key := strings.ToLower(h.words[0])
		switch value := fields.Integers(h.words[1:]); {
		case key == "section":
			inGraph = bytes.HasSuffix(bytes.ToLower(h.text), []byte("graph"))
		case inGraph && key == "nodes" && len(value) == 1:
			vertices = value
		case inGraph && (key == "edges" || key == "arcs") && len(value) == 1:
			edges, hasArcs = value, key == "arcs"
		case inGraph:
			return h.errorf("expected the numbers of Nodes and Edges")
		}
		if vertices == nil || edges == nil {
			var err error
			if h, err = f.text.nextHeaderLine("#", "the sizes of its Graph section"); err != nil {
				return err
			}
		}
	}
	if err := h.checkSizes(edges[0], vertices[0]); err != nil {
		return err
	}
	if err := f.sink.DeclareRange("", 1, vertices[0]); err != nil {
		return err
	}
	l := integerLayout("#")
	l.boundFromOne(vertices[0], vertices[0])
	// Other sections are passed over. The count shows a damaged edge.
	l.edgeTags, l.anyOtherTag, l.mirrored = "EAea", true, true
	f.directByTag(l, hasArcs)
	f.recognised(formatPACE, "Steiner tree problem")
	count, err := f.readRows(l)
	if err != nil {
		return err
	}
	return f.checkCount(edges[0], count, "edges")
}

func directedIf(hasArcs bool) record.Direction {
	if hasArcs {
		return record.Directed
	}
	return record.Symmetric
}
