package formats

import (
	"bytes"
	"regexp"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// gfa reads GFA 1 (github.com/GFA-spec/GFA-spec). Each line starts with a letter
// for its type:
//
//	S name sequence                      a vertex
//	L from +|- to +|- overlap            an edge; so are C (containment) and J (jump)
//
// The orientations are dropped. Paths, walks and the lines that assemblers add of
// their own name no new edge, and are passed over.
type gfa struct {
	*gauge
	s        *scanner
	from, to fields.ID
}

// ReadGFA reads an assembly or pangenome graph. Limits are on the tags of links.
func ReadGFA(in Input, out Output) error {
	// Some assemblers list each link again from the other strand.
	e := newEmitter(in, out, true)
	g := &gfa{gauge: newGauge(e), s: newScanner(in, e)}
	out.Describe("segments joined by links")
	if in.Directed {
		out.Warn("each link becomes an arc as it is listed, without its strands, so a cycle of arcs need not be one of sequence")
	}
	if err := eachLine(g.s, e, in.comments("#"), g.line); err != nil {
		return err
	}
	return g.checkNames("; name a tag of the links, such as RC")
}

func (g *gfa) line() error {
	kind := g.s.field()
	if len(kind) != 1 || kind[0]|0x20-'a' >= 26 {
		return g.place("%.40q is no type of GFA line: expected a letter, such as S or L, and then a tab", kind)
	}
	switch kind[0] {
	case 'H':
		return g.header()
	case 'S':
		if err := g.set(&g.from, g.s.field()); err != nil {
			return err
		}
		if g.s.atAny(lineEnd) {
			return g.place("the segment has no sequence, nor * in its place")
		}
		return g.vertices.declare(&g.from)
	case 'L', 'C', 'J':
		return g.link()
	case 'E', 'G':
		g.s.fail(g.place(isGFA2))
	}
	return nil
}

const isGFA2 = "this is GFA 2, which cannot be read: convert it to GFA 1, as gfapy-convert does"

func (g *gfa) header() error {
	for !g.s.atAny(lineEnd) {
		if g.s.startsWith("VN:Z:2") {
			g.s.fail(g.place(isGFA2))
		}
		g.s.skipField()
	}
	return nil
}

func (g *gfa) link() error {
	for _, end := range [2]*fields.ID{&g.from, &g.to} {
		if err := g.set(end, g.s.field()); err != nil {
			return err
		}
		if side := g.s.field(); string(side) != "+" && string(side) != "-" {
			return g.place("expected + or - after a segment's name, found %.40q", side)
		}
	}
	g.start()
	if err := g.noteTags(g.s); err != nil {
		return err
	}
	return g.lane(record.Unstated).add(&g.from, &g.to)
}

// noteTags looks for the limits' values among the fields that are left of a line.
// GFA and PAF both take their tags from SAM: NM:i:12.
func (g *gauge) noteTags(s *scanner) error {
	for len(g.values) > 0 && !s.atAny(lineEnd) {
		name := ""
		for _, l := range g.in.Limits {
			if len(l.Column) == 2 && s.startsWith(l.Column+":") {
				name = l.Column
			}
		}
		if name == "" {
			s.skipField()
			continue
		}
		tag := s.field()
		if err := g.note(name, tag[min(len("NM:i:"), len(tag)):]); err != nil {
			return err
		}
	}
	return nil
}

var (
	gfaRecord  = regexp.MustCompile(`^[A-Za-z](\t|$)`)
	gfaSegment = regexp.MustCompile(`^S\t[^\t]+\t[ACGTNacgtn]+$`)
	// A short sequence could be a label, in a table whose first column is S.
	gfaMark = regexp.MustCompile(`^(H\t\w\w:[AifZJHB]:|S\t[^\t]+\t(\*(\t|$)|[ACGTNacgtn]{16}|[A-Za-z=.]+\t\w\w:[AifZJHB]:)|[LCJ]\t[^\t]+\t[+-]\t[^\t]+\t[+-](\t|$))`)
)

// IsGFA reports whether a sample is GFA, of either version.
func IsGFA(s Sample) bool {
	rows, _ := s.rows("#")
	isMarked := false
	for _, row := range rows {
		if row = row[:min(len(row), 4096)]; !gfaRecord.Match(row) {
			// A header or a link settles it, and the reader will name the bad line.
			return isMarked && !bytes.HasPrefix(rows[0], []byte("S"))
		}
		isMarked = isMarked || gfaMark.Match(row)
	}
	return isMarked || len(rows) > 4 && all(rows, gfaSegment.Match)
}
