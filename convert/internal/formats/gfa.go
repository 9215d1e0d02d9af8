package formats

import (
	"bytes"
	"cmp"
	"regexp"
	"strconv"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

var gfaFormat = format{
	name: "gfa", aliases: []string{"gfa1"}, title: "GFA 1", read: readGFA, extensions: []string{".gfa", ".gfa1", ".rgfa"}, hasMark: isGFA,
	takes: takesLimits, isTableToo: true, hasLongLines: true,
}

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
	from, to fields.ID
	// spelled is reused for the two names of a link, and then for its kind.
	spelled []byte
}

// readGFA reads an assembly or pangenome graph. Limits are on the tags of links.
func readGFA(f *File) error {
	// Some assemblers list each link again from the other strand.
	g := &gfa{gauge: newGauge(newEmitter(f, true))}
	f.describe("segments joined by links")
	if f.Directed {
		f.Graph.Warn("each link becomes an arc as it is listed, without its strands, so a cycle of arcs need not be one of sequence")
	}
	return cmp.Or(g.eachLine(f.comments("#"), g.line), g.checkNames("; name a tag of the links, such as RC"))
}

func (g *gfa) line() {
	kind := g.s.field()
	if len(kind) != 1 || kind[0]|0x20-'a' >= 26 {
		g.reject("%.40q is no type of GFA line: expected a letter, such as S or L, and then a tab", kind)
		return
	}
	switch kind[0] {
	case 'H':
		for ; !g.s.atAny(lineEnd); g.s.skipField() {
			if g.s.startsWith("VN:Z:2") {
				g.s.fail(g.place(isGFA2))
			}
		}
	case 'S':
		if g.set(&g.from, g.s.field()); g.s.atAny(lineEnd) {
			g.reject("the segment has no sequence, nor * in its place")
		}
		g.vertices.declare(&g.from)
	case 'L', 'C', 'J':
		g.link(kind[0])
	case 'E', 'G':
		g.s.fail(g.place(isGFA2))
	}
}

const isGFA2 = "this is GFA 2, which cannot be read: convert it to GFA 1, as gfapy-convert does"

func (g *gfa) link(letter byte) {
	var isForward [2]bool
	for i, end := range [2]*fields.ID{&g.from, &g.to} {
		g.set(end, g.s.field())
		side := g.s.field()
		if isForward[i] = string(side) == "+"; !isForward[i] && string(side) != "-" {
			g.reject("expected + or - after a segment's name, found %.40q", side)
		}
	}
	kind := record.NoKind
	if g.Multigraph {
		kind = g.kindOfLink(letter, isForward)
	}
	g.start()
	g.noteTags()
	g.lane(record.Unstated).addOfKind(&g.from, &g.to, kind)
}

// kindOfLink gives "a + b +" the kind of "b - a -", which is the same link read on
// the other strand, and not that of "b + a +", which closes a circle.
func (g *gfa) kindOfLink(letter byte, isForward [2]bool) record.Kind {
	g.spelled = g.from.AppendTo(g.spelled[:0])
	middle := len(g.spelled)
	g.spelled = g.to.AppendTo(g.spelled)
	isDescending := bytes.Compare(g.spelled[:middle], g.spelled[middle:]) > 0
	if letter == 'C' { // a containment keeps its order on the other strand
		isForward = [2]bool{isDescending, isForward[0] == isForward[1]}
	} else if isDescending {
		isForward = [2]bool{!isForward[1], !isForward[0]}
	}
	// The next field is an overlap, a position or a distance. The sum of its numbers
	// is the same on both strands.
	var sum uint64
	for g.s.skipUntil(digitOrFieldEnd); !g.s.atAny(tabOrLineEnd); g.s.skipUntil(digitOrFieldEnd) {
		const longest = 20
		digits, _ := fields.CutDigits(g.s.ahead(longest))
		number, _ := fields.ParseID(digits)
		sum, g.s.at = sum+number, g.s.at+len(digits)
	}
	g.spelled = strconv.AppendBool(strconv.AppendBool(append(g.spelled[:0], letter), isForward[0]), isForward[1])
	return g.kindOf(strconv.AppendUint(g.spelled, sum, 10))
}

var digitOrFieldEnd = classOf("0123456789\t\r\n")

// noteTags looks for the limits' values among the fields that are left of a line.
// GFA and PAF both take their tags from SAM: NM:i:12.
func (g *gauge) noteTags() {
	for len(g.values) > 0 && !g.s.atAny(lineEnd) {
		name := ""
		for _, l := range g.Limits {
			if len(l.Column) == 2 && g.s.startsWith(l.Column+":") {
				name = l.Column
			}
		}
		if name == "" {
			g.s.skipField()
			continue
		}
		tag := g.s.field()
		g.noteText(name, tag[min(len("NM:i:"), len(tag)):])
	}
}

var (
	gfaRecord  = regexp.MustCompile(`^[A-Za-z](\t|$)`)
	gfaSegment = regexp.MustCompile(`^S\t[^\t]+\t[ACGTNacgtn]+$`)
	// A short sequence could be a label, in a table whose first column is S.
	gfaMark = regexp.MustCompile(`^(H\t\w\w:[AifZJHB]:|S\t[^\t]+\t(\*(\t|$)|[ACGTNacgtn]{16}|[A-Za-z=.]+\t\w\w:[AifZJHB]:)|[LCJ]\t[^\t]+\t[+-]\t[^\t]+\t[+-](\t|$))`)
)

// isGFA reports whether a sample is GFA, of either version.
func isGFA(f *File) bool {
	rows, _ := f.Start.rows("#")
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
