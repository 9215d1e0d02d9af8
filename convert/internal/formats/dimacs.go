package formats

import (
	"bytes"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/convert/internal/watch"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// DIMACS and PACE share the problem line "p PROBLEM VERTICES EDGES" and comments
// that start with c. DIMACS starts an edge with e or a, and PACE with the ids.
// The Steiner tree format of SteinLib and PACE has sections instead.

var (
	dimacsFormat = format{name: "dimacs", title: "DIMACS", read: readDIMACS, hasMark: isDIMACS, sharing: watch.NoOthers}
	paceFormat   = format{name: paceName, aliases: []string{"gr"}, title: "PACE", read: readDIMACS, sharing: watch.NoOthers}
)

const dimacsComments, paceName = "c#%", "pace"

func isDIMACS(f *File) bool {
	rows := f.Start.firstRows(dimacsComments, 1)
	if len(rows) == 0 {
		return false
	}
	first := words(rows[0])
	if len(first) < 3 || first[0] != "p" {
		return isSteiner(first)
	}
	// "p 5 4" could be an edge with a weight.
	return len(first) >= 4 && !fields.IsNumber(first[1]) && len(fields.Integers(first[2:])) >= 2 || f.isNamed(".gr", ".col", ".clq", ".dimacs")
}

func isSteiner(first []string) bool {
	return len(first) >= 2 && (strings.EqualFold(first[0], "33D32945") ||
		strings.EqualFold(first[0], "SECTION") && (strings.EqualFold(first[1], "Graph") || strings.EqualFold(first[1], "Comment")))
}

func readDIMACS(f *File) error {
	h := f.Text.headerLine(dimacsComments, `its "p" line`)
	if isSteiner(h.words) {
		return readSteiner(f, h)
	}
	problem, vertices, edges := problemLine(f.Text, h)
	if err := h.declareFromOne(f, vertices, edges); err != nil {
		return err
	}
	l := integerLayout(dimacsComments)
	l.boundFromOne(vertices, vertices)
	// These lines describe vertices and the generator, and add nothing to the graph.
	l.OtherTags = []string{"n", "d", "v", "x"}
	s, err := f.Text.sample(Sample.isEnough)
	if err != nil {
		return err
	}
	if next := s.firstRows(dimacsComments, 1); len(next) > 0 && fields.IsDigit(next[0][0]) {
		l.Direction = record.Symmetric
		f.describeAs(paceName, "PACE", "problem "+problem)
	} else {
		l.EdgeTags, l.Mirrored, l.Measure = "ea", true, true
		if slices.Contains([]string{"sp", "max", "min", "asn"}, problem) {
			l.EdgeTags = "ae"
		}
		directByTag(f, l, l.EdgeTags == "ae" || slices.ContainsFunc(s.firstRows("", -1), isArcLine))
		f.describeAs("dimacs", "DIMACS", "problem "+problem)
	}
	// Colouring instances may list both directions and count one, or list the lower
	// triangle and count both. Cut in half, a triangle would lack its last row.
	_, err = readCounted(f, l, edges, "edges", func(count watch.Tally) bool {
		isColouring := l.EdgeTags == "ea"
		if isColouring && 2*count.Edges == edges && count.Edges > vertices && count.Largest[0] == vertices && count.Largest[1] < vertices {
			f.Graph.Warn("the header states %d edges, which is taken to count each of the %d twice", edges, count.Edges)
			return true
		}
		return isColouring && count.Edges == 2*edges && count.Skew == 0
	})
	return err
}

func isArcLine(line []byte) bool { return bytes.HasPrefix(line, []byte("a ")) }

// directByTag makes a layout take "e" lines for edges and "a" lines for arcs, which only
// --directed needs to know. hasArcs is what the top of the file suggests, for a note.
func directByTag(f *File, l *Layout, hasArcs bool) {
	switch {
	case f.Directed:
		l.UndirectedTags = "eE"
	case hasArcs:
		l.Direction = record.Directed
	}
}

// problemLine returns the problem, and the numbers of vertices and edges.
func problemLine(text *Scanner, h headerLine) (problem string, vertices, edges uint64) {
	rest := h.words[1:]
	if len(rest) > 0 && !fields.IsNumber(rest[0]) {
		problem, rest = rest[0], rest[1:]
	}
	switch sizes := fields.Integers(rest); {
	case h.words[0] != "p" || len(sizes) < 2:
		text.fail(h.errorf(`expected "p PROBLEM VERTICES EDGES"`))
	case slices.Contains([]string{"cnf", "wcnf", "hs", "htd"}, problem):
		text.fail(h.errorf("a %q file holds clauses or sets, not the edges of a graph", problem))
	case problem != "ocr":
		vertices, edges = sizes[0], sizes[1]
	case len(sizes) < 3:
		text.fail(h.errorf(`expected "p ocr LEFT RIGHT EDGES"`))
	default:
		// Both sides are numbered in one range. A fourth number, the cutwidth,
		// announces an ordering of all vertices above the edges.
		vertices, edges = sizes[0]+sizes[1], sizes[2]
		text.fail(h.checkSizes(edges, sizes[0], sizes[1]))
		for i := uint64(0); len(sizes) > 3 && i < vertices && text.err == nil; i++ {
			if line := text.headerLine(dimacsComments, "the end of the ordering"); len(fields.Integers(line.words)) != 1 {
				text.fail(line.errorf("expected one vertex of the ordering"))
			}
		}
	}
	return problem, vertices, edges
}

// readSteiner reads the Graph section, which h starts or comes before.
func readSteiner(f *File, h headerLine) error {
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
			if h = f.Text.headerLine("#", "the sizes of its Graph section"); f.Text.err != nil {
				return f.Text.err
			}
		}
	}
	if err := h.declareFromOne(f, vertices[0], edges[0]); err != nil {
		return err
	}
	l := integerLayout("#")
	l.boundFromOne(vertices[0], vertices[0])
	// Other sections are passed over. The count shows a damaged edge.
	l.EdgeTags, l.AnyOtherTag, l.Mirrored = "EAea", true, true
	directByTag(f, l, hasArcs)
	f.describeAs(paceName, "Steiner tree problem")
	_, err := readCounted(f, l, edges[0], "edges", nil)
	return err
}
