package read

import (
	"fmt"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/convert/internal/sniff"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// metis reads "VERTICES EDGES [FMT [NCON]]" and then one line for each vertex:
// its size, its NCON weights, and its neighbours, each with a weight, as far as
// the three digits of FMT say so. An empty line is a vertex without neighbours.
type metis struct {
	tokens
	vertices, edges uint64
	// leading counts the numbers before a line's neighbours.
	leading     uint64
	edgeWeights bool
	header      headerLine

	lines, arcs, loops, skew uint64
	// widths has bit w set if a line had w numbers, with 63 for any more.
	widths uint64
}

func newMETIS(t *text) (*metis, error) {
	h, err := t.nextHeaderLine("%", "its header")
	if err != nil {
		return nil, err
	}
	values := fields.Integers(h.words)
	if len(values) < 2 || len(values) > 4 {
		return nil, h.errorf(`expected the METIS header "VERTICES EDGES [FMT [NCON]]"`)
	}
	values = append(values, 0, 0)
	flags, weights := fmt.Sprintf("%03d", values[2]), values[3]
	switch {
	case len(flags) > 3 || strings.Trim(flags, "01") != "":
		return nil, h.errorf("the FMT of a METIS header has up to three digits, each 0 or 1")
	case flags[1] == '0' && weights > 1, weights > 1<<16:
		return nil, h.errorf("the METIS header has %d weights for each vertex, which FMT %s does not allow", weights, flags)
	}
	m := &metis{tokens: tokens{text: t}, header: h, vertices: values[0], edges: values[1], edgeWeights: flags[2] == '1'}
	m.leading = uint64(flags[0]-'0') + uint64(flags[1]-'0')*max(weights, 1)
	return m, h.checkSizes(m.edges, m.vertices)
}

// readLists reads to the end of the text.
func (m *metis) readLists(out *arcs) error {
	for {
		kind, value := m.next()
		switch {
		case kind == tokenEnd:
			if m.err != nil {
				return m.err
			}
			return out.flush()
		case kind == tokenWord && m.word()[0] == '%':
			for kind != tokenLineEnd && kind != tokenEnd {
				kind, _ = m.next()
			}
		case m.lines < m.vertices:
			m.lines++
			if err := m.readList(kind, value, out); err != nil {
				return err
			}
		case kind != tokenLineEnd:
			return m.errorf("the header promises %d vertices, but the file has more lines (an empty line is a vertex)", m.vertices)
		}
	}
}

// readList reads the line that starts with the given token.
func (m *metis) readList(kind tokenKind, value uint64, out *arcs) error {
	var width uint64
	line := m.text.line
	if kind == tokenLineEnd {
		line--
	}
	for ; kind != tokenLineEnd && kind != tokenEnd; kind, value = m.next() {
		width++
		switch {
		case width <= m.leading || m.edgeWeights && (width-m.leading)%2 == 0:
			if !m.isWeight(kind) {
				return m.errorf("expected a weight")
			}
		case kind != tokenInteger || value-1 >= m.vertices:
			return m.errorf("expected a neighbour from 1 to %d", m.vertices)
		default:
			m.arcs++
			m.skew += skew(m.lines, value)
			if value == m.lines {
				m.loops++
			}
			if err := out.add(m.lines, value); err != nil {
				return err
			}
		}
	}
	m.widths |= 1 << min(width, 63)
	if m.err == nil && (width < m.leading || m.edgeWeights && (width-m.leading)%2 == 1) {
		return fmt.Errorf("line %d: vertex %d lacks a weight that the header's FMT announces", line, m.lines)
	}
	return m.err
}

// countsEdges reports whether the header counts each edge once. Writers differ
// on whether a loop is listed once or twice.
func (m *metis) countsEdges() bool { return m.arcs == 2*m.edges || m.arcs+m.loops == 2*m.edges }

func (f *file) readMETIS() error {
	m, err := newMETIS(f.text)
	if err != nil {
		return err
	}
	if err := f.sink.DeclareRange("", 1, m.vertices); err != nil {
		return err
	}
	f.recognised(formatMETIS, "METIS", "header "+strings.Join(m.header.words, " "))
	if err := m.readLists(newArcs(f.sink, record.Unstated)); err != nil {
		return err
	}
	switch {
	case m.lines+1 == m.vertices && m.leading == 0 && m.countsEdges() && m.skew == 0:
		f.warn("the header promises %d vertices, and the file has %d lines; the last vertex is taken to be isolated", m.vertices, m.lines)
	case m.lines < m.vertices:
		return f.wrongCount("the header promises %d vertices, but the file has lines for %d", m.vertices, m.lines)
	case m.countsEdges() && m.skew == 0:
	case m.countsEdges():
		return f.wrongCount("some edges are listed from one end only, so lines may be missing or out of place")
	case m.arcs == m.edges && f.opt.Directed:
		f.warn("the header counts the %d neighbours listed, not half of them; each is read as one arc", m.arcs)
	case m.arcs == m.edges:
		f.warn("the header counts the %d neighbours listed, not half of them; each is read as an undirected edge", m.arcs)
	default:
		return f.wrongCount("the header promises %d edges, which is %d neighbours, but the file lists %d", m.edges, 2*m.edges, m.arcs)
	}
	return nil
}

// isMETIS reads the sample as METIS, which has no mark of its own. An edge list
// almost never passes for lists in which each edge shows from both of its ends.
func isMETIS(s sample, named bool) bool {
	if named && len(s.firstRows("%", 2)) == 0 {
		return len(s.lines) > 0
	}
	m, err := newMETIS(textOf(s.lines))
	if m == nil {
		return named && hasUnevenRows(s)
	}
	inner := &innerArcs{lines: s.dataLines() - 1}
	if err == nil {
		err = m.readLists(newArcs(inner, record.Unstated))
	}
	mirrored := inner.count > 0 && inner.skew == 0 && m.loops <= inner.count/4
	uneven := hasUnevenRows(s)
	const twoToFour = 0b11100
	unlikeEdges := uneven && m.widths&^(twoToFour|1) != 0 || s.endsInLongList()
	switch {
	case named:
		return mirrored || uneven || !s.complete && err == nil && inner.count == 0 || m.arcs == 0 && err == nil
	case err != nil:
		return false
	case !s.complete:
		return inner.skew == 0 && (unlikeEdges || inner.count >= 16)
	case m.lines == m.vertices && m.arcs == m.edges && unlikeEdges, m.lines+1 >= m.vertices && m.countsEdges() && m.skew == 0 && mirrored:
		return true
	}
	return mirrored && (unlikeEdges && inner.count >= 4 || inner.count >= 16)
}

// hasUnevenRows reports whether the sample is rows of numbers of differing length.
func hasUnevenRows(s sample) bool {
	rows := s.firstRows("%", sniff.EvidenceRows)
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

// innerArcs sums up the arcs whose ends both have their line in a sample.
type innerArcs struct{ lines, count, skew uint64 }

func (a *innerArcs) Add(batch *record.Batch) error {
	for _, p := range batch.Pairs {
		if p.B <= a.lines && p.A != p.B {
			a.count++
			a.skew += skew(p.A, p.B)
		}
	}
	return nil
}

func (*innerArcs) DeclareRange(string, uint64, uint64) error { return nil }
