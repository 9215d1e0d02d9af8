package read

import (
	"encoding/binary"
	"errors"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
)

// All that a reader carries from one file to the next is either steering or
// findings. Both travel to other processes, and so are plain data.

// steering is what earlier files contribute to how a later one is read.
type steering struct {
	Previous                *past
	Labelled, SeveralSpaces bool
	Space                   string
}

func (r *reader) steering() steering {
	return steering{Previous: r.previous, Labelled: r.sink.labelledEdges > 0, SeveralSpaces: r.sink.severalSpaces, Space: r.sink.space}
}

// steer prepares the reader for the top of a file. Its count of labelled edges
// then stands in for the real one, until setFindings.
func (r *reader) steer(s steering) {
	r.previous, r.sink.severalSpaces, r.sink.space, r.sink.named = s.Previous, s.SeveralSpaces, s.Space, s.Space != ""
	if r.sink.labelledEdges = 0; s.Labelled {
		r.sink.labelledEdges = 1
	}
}

// findings is what reading has turned up, for the report and the last checks.
type findings struct {
	Report                      Report
	Seen                        [sightings]place
	IntegerEdges, LabelledEdges uint64
	IDs                         tally
	Unnamed, SeveralSpaces      bool
	Space                       string
	NotedDirection              bool
}

func (r *reader) findings() findings {
	w := r.sink
	return findings{
		Report: r.report, Seen: r.seen, IntegerEdges: w.integerEdges, LabelledEdges: w.labelledEdges, IDs: w.ids,
		Unnamed: w.unnamed, SeveralSpaces: w.severalSpaces, Space: w.space, NotedDirection: w.notedDirection,
	}
}

func (r *reader) setFindings(f findings) {
	w := r.sink
	r.report, r.seen, w.integerEdges, w.labelledEdges, w.ids = f.Report, f.Seen, f.IntegerEdges, f.LabelledEdges, f.IDs
	w.unnamed, w.severalSpaces, w.space, w.named, w.notedDirection = f.Unnamed, f.SeveralSpaces, f.Space, f.Space != "", f.NotedDirection
}

// addFindings takes in what was found in the next part of the input, whose line 1
// is firstLine of its file. After an error, the findings are half added.
func (r *reader) addFindings(more findings, firstLine uint64) error {
	w, report := r.sink, &r.report
	report.Inputs = append(report.Inputs, more.Report.Inputs...)
	report.SkippedLines += more.Report.SkippedLines
	report.FilteredEdges += more.Report.FilteredEdges
	report.FirstEdges = append(report.FirstEdges, more.Report.FirstEdges[:min(len(more.Report.FirstEdges), shownEdges-len(report.FirstEdges))]...)
	for _, warning := range more.Report.Warnings {
		r.addWarning(warning)
	}
	for what, where := range more.Seen {
		if where.Line > 0 {
			where.Line += firstLine - 1
			(&file{reader: r, source: source{path: where.Path}}).sight(sighting(what), where)
		}
	}
	w.integerEdges += more.IntegerEdges
	w.labelledEdges += more.LabelledEdges
	w.ids.add(more.IDs)
	w.severalSpaces, w.notedDirection = w.severalSpaces || more.SeveralSpaces, w.notedDirection || more.NotedDirection
	var spaceErr error
	if more.Unnamed {
		spaceErr = w.meet("")
	}
	if more.Space != "" {
		spaceErr = w.meet(more.Space)
	}
	return errors.Join(spaceErr, r.checkGuess())
}

func (t *tally) add(more tally) {
	t.edges, t.skipped, t.skew = t.edges+more.edges, t.skipped+more.skipped, t.skew+more.skew
	t.smallest = min(t.smallest, more.smallest)
	t.largest = [2]uint64{max(t.largest[0], more.largest[0]), max(t.largest[1], more.largest[1])}
}

// GobEncode and GobDecode let a tally travel.
func (t tally) GobEncode() ([]byte, error) {
	return binary.Append(nil, binary.LittleEndian, [...]uint64{t.edges, t.skipped, t.skew, t.smallest, t.largest[0], t.largest[1]})
}

func (t *tally) GobDecode(data []byte) error {
	var w [6]uint64
	_, err := binary.Decode(data, binary.LittleEndian, &w)
	*t = tally{edges: w[0], skipped: w[1], skew: w[2], smallest: w[3], largest: [2]uint64(w[4:])}
	return err
}

// muted is a sink that drops the records, and still keeps to the ceiling of next.
type muted struct{ next record.Sink }

func (muted) Add(*record.Batch) error                   { return nil }
func (muted) DeclareRange(string, uint64, uint64) error { return nil }
func (m muted) Reserve(bytes uint64) error              { return record.Reserve(m.next, bytes) }

// mute drops all records until the function that it returns is called.
func (r *reader) mute() (unmute func()) {
	next := r.sink.next
	r.sink.next = muted{next}
	return func() { r.sink.next = next }
}
