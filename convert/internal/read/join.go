package read

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/sdfs-big/sdfs-big/convert/internal/formats"
	"github.com/sdfs-big/sdfs-big/convert/internal/watch"
)

// steeringAt leaves out what cannot matter to a source, so that more guesses are right.
func steeringAt(s watch.Steering, next formats.Source) watch.Steering {
	if s.First.Container != next.Container {
		s.First = watch.Part{}
	}
	return s
}

// Join accounts for shards in order, as far as they were guessed rightly. It then
// corrects the guesses of later ones, and returns those that must be read again
// before the next call. When there are none, Read finishes the input.
func (w *Whole) Join(shards []Shard, outcomes []Outcome) (again []int, err error) {
	for i := 0; i < len(shards); {
		count := 1
		for i+count < len(shards) && shards[i+count].Source == shards[i].Source {
			count++
		}
		s, own, ownOutcomes := shards[i], shards[i:i+count], outcomes[i:i+count]
		switch {
		case s.Source < w.next:
		case !reflect.DeepEqual(s.Steering, steeringAt(w.graph.Steering(), w.sources[s.Source])) || !meet(own, ownOutcomes):
			return w.correct(shards, outcomes, i), nil
		case s.isSlice():
			err = w.joinSlices(own, ownOutcomes)
		default:
			err = w.account(outcomes[i], 1, func() error { return w.readSources(w.sources[s.Source:][:s.Sources]) })
			w.graph.Past = outcomes[i].Past
		}
		if err != nil {
			return nil, w.spell(err)
		}
		w.next, i = max(w.next, s.Source+s.Sources), i+count
	}
	return nil, nil
}

// meet reports whether each slice starts where the one before ended, up to the
// first that has a fault.
func meet(slices []Shard, outcomes []Outcome) bool {
	for i := 1; i < len(slices) && outcomes[i-1].Fault == ""; i++ {
		if slices[i].From != outcomes[i-1].End.At {
			return false
		}
	}
	return true
}

// correct gives the shard first its true steering, and each later one what the
// outcome before it suggests. It returns the shards that it changed.
func (w *Whole) correct(shards []Shard, outcomes []Outcome, first int) (changed []int) {
	old, truth := slices.Clone(shards), steeringAt(w.graph.Steering(), w.sources[w.next])
	// The same correction twice in a row shows that the parts have changed for good.
	isWrong := !reflect.DeepEqual(truth, old[first].Steering)
	forGood := isWrong && reflect.DeepEqual(w.lastRepair, &truth)
	if isWrong {
		w.lastRepair = &truth
	}
	for i := first; i < len(shards); i++ {
		s := &shards[i]
		switch {
		case i == first, forGood && w.sources[s.Source].Container == w.sources[w.next].Container:
			s.Steering = truth
		case s.From > 0:
			s.Steering = shards[i-1].Steering
		case !old[i-1].isSlice() && outcomes[i-1].Fault == "":
			before := &outcomes[i-1]
			s.Steering.Past, s.Steering.Space, s.Steering.SeveralSpaces = before.Past, before.Findings.Space, before.Findings.SeveralSpaces
		}
		if s.Steering = steeringAt(s.Steering, w.sources[s.Source]); i > first {
			s.Steering.Labelled = s.Steering.Labelled || shards[i-1].Steering.Labelled
			if s.From > 0 && outcomes[i-1].Fault == "" {
				s.From = outcomes[i-1].End.At
			}
		}
		if !reflect.DeepEqual(*s, old[i]) {
			changed = append(changed, i)
		}
	}
	return changed
}

// joinSlices reads the top of a file and makes its last checks, such as that of a
// header's count. The slices stand in for the body.
func (w *Whole) joinSlices(slices []Shard, outcomes []Outcome) error {
	defer func() { w.bodies.enter = nil }()
	w.bodies.enter = func(_ *formats.File, b body) (watch.Tally, error) {
		at := b.start
		for i, out := range outcomes {
			again := at
			if err := w.account(out, at.Line, func() error { return b.read(&again, slices[i].To) }); err != nil {
				return watch.Tally{}, err
			}
			at.At, at.Line = out.End.At, at.Line+out.End.Line-1
			at.Rows.Add(out.End.Rows)
		}
		return at.Rows, nil
	}
	return w.readSource(w.sources[slices[0].Source])
}

// account adds the findings of a shard. If it has a bad line to show, it is read
// again here, without its records. Only this reader knows the line's number and all
// that came before, so the message is the one that a single process would give.
func (w *Whole) account(out Outcome, firstLine uint64, readAgain func() error) error {
	before := w.graph.Findings
	if out.Fault == "" && (out.Findings.SkippedLines == 0 || before.SkippedLines >= watch.ShownBadLines) &&
		w.graph.Merge(out.Findings, firstLine) == nil {
		if !before.NotedDirection {
			for _, notice := range out.Notices {
				w.graph.Notice(notice)
			}
		}
		return nil
	}
	w.graph.Findings = before
	defer w.graph.Mute()()
	if err := readAgain(); err != nil || out.Fault == "" {
		return err
	}
	return fmt.Errorf("a task found a fault that the leader does not, so the input is changing, or differs between nodes: %s", out.Fault)
}
