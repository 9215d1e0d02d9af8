package formats

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/convert/internal/watch"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

var metisFormat = format{
	name: "metis", title: "METIS", read: readMETIS, hints: metisExtensions, sharing: watch.NoOthers,
	hasShape: func(f *File) (bool, error) { return isMETIS(f), nil },
}

var metisExtensions = []string{".graph", ".metis", ".mgraph", ".chaco"}

// metis reads "VERTICES EDGES [FMT [NCON]]" and then one line for each vertex:
// its size, its NCON weights, and its neighbours, each with a weight, as far as
// the three digits of FMT say so. An empty line is a vertex without neighbours.
type metis struct {
	s               *Scanner
	vertices, edges uint64
	// leading counts the numbers before a line's neighbours.
	leading     uint64
	edgeWeights bool
	header      headerLine

	lines, arcs, loops, skew uint64
	// widths has bit w set if a line had w numbers, with 63 for any more.
	widths uint64
}

func newMETIS(s *Scanner) (*metis, error) {
	h := s.headerLine("%", "its header")
	values := fields.Integers(h.words)
	if len(values) < 2 || len(values) > 4 {
		return nil, cmp.Or(s.err, h.errorf(`expected the METIS header "VERTICES EDGES [FMT [NCON]]"`))
	}
	values = append(values, 0, 0)
	flags, weights := fmt.Sprintf("%03d", values[2]), values[3]
	switch {
	case len(flags) > 3 || strings.Trim(flags, "01") != "":
		return nil, h.errorf("the FMT of a METIS header has up to three digits, each 0 or 1")
	case flags[1] == '0' && weights > 1, weights > 1<<16:
		return nil, h.errorf("the METIS header has %d weights for each vertex, which FMT %s does not allow", weights, flags)
	}
	m := &metis{s: s, header: h, vertices: values[0], edges: values[1], edgeWeights: flags[2] == '1'}
	m.leading = uint64(flags[0]-'0') + uint64(flags[1]-'0')*max(weights, 1)
	return m, h.checkSizes(m.edges, m.vertices)
}

// readLists reads to the end of the text, and gives the arcs to send.
func (m *metis) readLists(send func(*record.Batch) error) error {
	out := &lane{s: m.s, send: send, batch: record.Batch{Mirrored: true}}
	for m.s.skipWhile(blank); !m.s.atEnd(); m.s.skipWhile(blank) {
		switch {
		case m.s.startsWith("%"):
			m.s.skipLine()
		case m.lines < m.vertices:
			m.lines++
			m.readList(out)
		case !m.s.atAny(lineEnd):
			m.s.failAt(m.s.until(whitespace), "the header promises %d vertices, but the file has more lines (an empty line is a vertex)", m.vertices)
		}
		m.s.endLine()
	}
	out.flush()
	return m.s.err
}

func (m *metis) readList(out *lane) {
	var width uint64
	for ; !m.s.atAny(lineEnd); m.s.skipWhile(blank) {
		word, value, isInteger := m.s.integer()
		switch width++; {
		case width <= m.leading || m.edgeWeights && (width-m.leading)%2 == 0:
			if !isInteger && !fields.IsNumber(string(word)) {
				m.s.failAt(word, "expected a weight")
			}
		case !isInteger || value-1 >= m.vertices:
			m.s.failAt(word, "expected a neighbour from 1 to %d", m.vertices)
		default:
			m.arcs++
			m.skew += watch.Skew(m.lines, value)
			if value == m.lines {
				m.loops++
			}
			out.addPair(m.lines, value)
		}
	}
	m.widths |= 1 << min(width, 63)
	if width < m.leading || m.edgeWeights && (width-m.leading)%2 == 1 {
		m.s.fail(fmt.Errorf("line %d: vertex %d lacks a weight that the header's FMT announces", m.s.Line(), m.lines))
	}
}

// countsEdges reports whether the header counts each edge once. Writers differ
// on whether a loop is listed once or twice.
func (m *metis) countsEdges() bool { return m.arcs == 2*m.edges || m.arcs+m.loops == 2*m.edges }

func readMETIS(f *File) error {
	m, err := newMETIS(f.Text)
	if err != nil {
		return err
	}
	if err := f.Graph.DeclareRange("", 1, m.vertices); err != nil {
		return err
	}
	f.describe("header " + strings.Join(m.header.words, " "))
	if err := m.readLists(f.Graph.Add); err != nil {
		return err
	}
	switch {
	case m.lines+1 == m.vertices && m.leading == 0 && m.countsEdges() && m.skew == 0:
		f.Graph.Warn("the header promises %d vertices, and the file has %d lines; the last vertex is taken to be isolated", m.vertices, m.lines)
	case m.lines < m.vertices:
		return wrongCount(f, "the header promises %d vertices, but the file has lines for %d", m.vertices, m.lines)
	case m.countsEdges() && m.skew == 0:
	case m.countsEdges():
		return wrongCount(f, "some edges are listed from one end only, so lines may be missing or out of place")
	case m.arcs == m.edges && f.Directed:
		f.Graph.Warn("the header counts the %d neighbours listed, not half of them; each is read as one arc", m.arcs)
	case m.arcs == m.edges:
		f.Graph.Warn("the header counts the %d neighbours listed, not half of them; each is read as an undirected edge", m.arcs)
	default:
		return wrongCount(f, "the header promises %d edges, which is %d neighbours, but the file lists %d", m.edges, 2*m.edges, m.arcs)
	}
	return nil
}

// isMETIS reads the sample as METIS, which has no mark of its own. An edge list
// almost never passes for lists in which each edge shows from both of its ends.
func isMETIS(f *File) bool {
	s, named := f.Start, f.isNamed(metisExtensions...)
	if named && len(s.firstRows("%", 2)) == 0 {
		return len(s.Lines) > 0
	}
	m, err := newMETIS(&Scanner{window: s.Lines, ended: true})
	if m == nil {
		return named && hasUnevenRows(s)
	}
	// inner sums up the arcs whose ends both have their line in the sample.
	var inner struct{ count, skew uint64 }
	if lines := listLines(m.s.window[m.s.at:]); err == nil {
		err = m.readLists(func(batch *record.Batch) error {
			for _, p := range batch.Pairs {
				if p.B <= lines && p.A != p.B {
					inner.count, inner.skew = inner.count+1, inner.skew+watch.Skew(p.A, p.B)
				}
			}
			return nil
		})
	}
	mirrored := inner.count > 0 && inner.skew == 0 && m.loops <= inner.count/4
	uneven := hasUnevenRows(s)
	const twoToFour = 0b11100
	unlikeEdges := uneven && m.widths&^(twoToFour|1) != 0 || s.endsInLongList()
	switch {
	case named:
		return mirrored || uneven || !s.Complete && err == nil && inner.count == 0 || m.arcs == 0 && err == nil
	case err != nil:
		return false
	case !s.Complete:
		return inner.skew == 0 && (unlikeEdges || inner.count >= 16)
	case m.lines == m.vertices && m.arcs == m.edges && unlikeEdges, m.lines+1 >= m.vertices && m.countsEdges() && m.skew == 0 && mirrored:
		return true
	}
	return mirrored && (unlikeEdges && inner.count >= 4 || inner.count >= 16)
}

// listLines counts the lines of a text, blank ones too, but not comments.
func listLines(text []byte) (n uint64) {
	for len(text) > 0 {
		var line []byte
		if line, text = fields.CutLine(text); !fields.StartsWithAny(bytes.TrimSpace(line), "%") {
			n++
		}
	}
	return n
}

// hasUnevenRows reports whether the sample is rows of numbers of differing length.
func hasUnevenRows(s Sample) bool {
	rows := s.firstRows("%", sampleRows)
	if len(rows) == 0 || len(fields.Integers(words(rows[0]))) == 0 {
		return false
	}
	for _, r := range rows {
		if len(words(r)) != len(words(rows[0])) {
			return true
		}
	}
	return s.endsInLongList()
}
