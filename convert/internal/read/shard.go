package read

import (
	"errors"
	"math"
	"reflect"
	"syscall"

	"github.com/sdfs-big/sdfs-big/convert/internal/formats"
	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/convert/internal/watch"
)

// Shards are read at the same time, but two things about a shard depend on all the
// input before it: its steering, and whether its first line starts a row or lies
// within quotes. So Cut guesses both, and Join checks each guess against the shard
// before. A shard that was guessed wrongly is read again.

// Shard is a part of the input: consecutive files, or a slice of one file's body.
type Shard struct {
	Source, Sources int
	// From and To bound a slice. To is 0 for whole files.
	From, To int64
	Steering watch.Steering
	Bytes    int64
}

func (s Shard) isSlice() bool { return s.To > 0 }

// Outcome is what came of reading a Shard.
type Outcome struct {
	Findings watch.Findings
	Notices  []string
	// Past is what whole files leave for the next. End is where a slice ended,
	// with its lines counted from 1.
	Past watch.Past
	End  cursor
	// Fault is what was wrong with the shard's content, if anything.
	Fault string
}

// errEnough ends the reading of a file early.
var errEnough = errors.New("enough of the file has been read")

// maxProbes bounds the files of a folder whose tops are read to guess the steering.
const maxProbes = 64

// Cut divides the files of edges into shards of about so many bytes. It also names
// a file that is most of the input, and cannot be sliced.
func (w *Whole) Cut(shardBytes uint64) (shards []Shard, unsliced []watch.Input, err error) {
	var guess watch.Steering
	settled, probes := false, 0
	for i, s := range w.sources {
		if s.IsVertexList {
			break
		}
		if i > 0 && s.Container != w.sources[i-1].Container {
			settled, probes = false, 0
		}
		var cuts []int64
		slicesWanted, before := int(math.Round(float64(w.sizes[i])/float64(shardBytes))), steeringAt(guess, s)
		if slicesWanted > 1 || !settled {
			found, err := w.probe(s, before, slicesWanted)
			if err != nil && i == 0 {
				return nil, nil, err // nothing was guessed
			}
			if !found.canSlice && len(found.inputs) > 0 && w.sizes[i] > w.total/2 {
				unsliced = append(unsliced, found.inputs[0])
			}
			cuts, guess = found.cuts, found.after
			probes++
			settled = found.hasEdges && reflect.DeepEqual(steeringAt(guess, s), before) || probes >= maxProbes
		}
		size, last := int64(w.sizes[i]), len(shards)-1
		switch {
		case len(cuts) > 0:
			for j, to := range append(cuts, toEnd) {
				shards = append(shards, Shard{Source: i, Sources: 1, To: to, Steering: before, Bytes: size / int64(len(cuts)+1)})
				if j > 0 {
					shards[len(shards)-1].From = cuts[j-1]
				}
			}
		case last >= 0 && !shards[last].isSlice() && shards[last].Bytes+size/2 <= int64(shardBytes):
			shards[last].Sources++
			shards[last].Bytes += size
		default:
			shards = append(shards, Shard{Source: i, Sources: 1, Steering: before, Bytes: size})
		}
	}
	return shards, unsliced, w.ctx.Err()
}

// probed is what the top of a file shows.
type probed struct {
	hasEdges, canSlice bool
	after              watch.Steering
	inputs             []watch.Input
	cuts               []int64
}

// probe reads a file up to its first edges, and finds where to cut it into so many
// slices. It returns only an error that comes before them.
func (w *Whole) probe(s formats.Source, steer watch.Steering, count int) (found probed, err error) {
	r := w.apart(steer, nil, record.Tap{Ceiling: w.graph, Take: func(*record.Batch) error {
		found.hasEdges = true
		return errEnough
	}})
	r.bodies.enter = func(f *formats.File, b body) (watch.Tally, error) {
		found.canSlice = b.cut != nil
		for i := 1; i < count && found.canSlice; i++ {
			at, err := b.cut(float64(i) / float64(count))
			if err != nil {
				return watch.Tally{}, err
			}
			if at > 0 && at < toEnd && (len(found.cuts) == 0 || at > found.cuts[len(found.cuts)-1]) {
				found.cuts = append(found.cuts, at)
			}
		}
		// The format's reader is left to end as usual, and so to set the steering.
		err := b.read(&b.start, toEnd)
		if errors.Is(err, errEnough) && f.Member == "" {
			err = nil
		}
		return b.start.Rows, err
	}
	err = r.readSource(s)
	if found.after, found.inputs = r.graph.Steering(), r.graph.Inputs; found.hasEdges {
		err = nil
	}
	return found, w.spell(err)
}

// apart returns a reader that knows only the steering of the input before it.
func (w *Whole) apart(steer watch.Steering, progress func(done, total uint64), sink record.Sink) *reader {
	r := w.newReader(sink, progress)
	r.graph.IsApart = true
	r.graph.Steer(steer)
	return r
}

// ReadShard sends the records of a shard to the sink. A fault of the content is part of
// the Outcome, since only Join can tell whether it is real. Progress is told the
// bytes read of this shard alone.
func (w *Whole) ReadShard(s Shard, sinkHasFailed func() bool) (out Outcome, err error) {
	r := w.apart(s.Steering, w.opt.Progress, w.graph.Next)
	r.graph.Notice = func(message string) { out.Notices = append(out.Notices, message) }
	// Join words the warnings of skipped lines, as it knows which are the first.
	r.graph.SkippedLines = watch.ShownBadLines
	start := r.graph.Findings
	if s.isSlice() {
		unmute := r.graph.Mute()
		r.bodies.enter = func(_ *formats.File, b body) (watch.Tally, error) {
			unmute()
			r.graph.Findings = start
			r.done.Store(0)
			out.Notices, out.End = nil, startOfBody(1)
			out.End.At = s.From
			if err := b.read(&out.End, s.To); err != nil {
				return watch.Tally{}, err
			}
			return watch.Tally{}, errEnough
		}
	}
	err = r.readSources(w.sources[s.Source:][:s.Sources])
	out.Findings, out.Past = r.graph.Findings, r.graph.Past
	out.Findings.SkippedLines -= start.SkippedLines
	out.Findings.LabelledEdges -= start.LabelledEdges
	_, bySystem := errors.AsType[syscall.Errno](err)
	switch {
	case err == nil && s.isSlice():
		return out, errChanged(w.sources[s.Source])
	case err == nil, errors.Is(err, errEnough):
	case sinkHasFailed(), bySystem, w.ctx.Err() != nil:
		return out, err
	default:
		out.Fault = w.spell(err).Error()
	}
	return out, nil
}

// Name names the files of a shard, for messages.
func (w *Whole) Name(s Shard) string {
	if s.Sources > 1 {
		return w.sources[s.Source].Path + " to " + w.sources[s.Source+s.Sources-1].Path
	}
	return w.sources[s.Source].Path
}
