package read

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/sdfs-big/sdfs-big/internal/hint"
)

func (s steering) equal(other steering) bool { return reflect.DeepEqual(s, other) }

// at leaves out what cannot matter to a source, so that more guesses are right.
func (s steering) at(next source) steering {
	if s.Previous != nil && (next.container == "" || s.Previous.First.Container != next.container) {
		if s.Previous = (&past{Table: s.Previous.Table}); s.Previous.Table == nil {
			s.Previous = nil
		}
	}
	return s
}

func (w *Whole) spell(err error) error { return hint.Spell(w.ctx, err) }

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
		case !s.Steering.equal(w.steering().at(w.sources[s.Source])) || !meet(own, ownOutcomes):
			return w.correct(shards, outcomes, i), nil
		case s.isSlice():
			err = w.joinSlices(own, ownOutcomes)
		default:
			err = w.joinFiles(s, outcomes[i])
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
	old, truth := slices.Clone(shards), w.steering().at(w.sources[w.next])
	// The same correction twice in a row shows that the parts have changed for good.
	isWrong := !truth.equal(old[first].Steering)
	forGood := isWrong && w.lastRepair != nil && w.lastRepair.equal(truth)
	if isWrong {
		w.lastRepair = &truth
	}
	for i := first; i < len(shards); i++ {
		s := &shards[i]
		switch {
		case i == first, forGood && w.sources[s.Source].container == w.sources[w.next].container:
			s.Steering = truth
		case s.From > 0:
			s.Steering = shards[i-1].Steering
		case !old[i-1].isSlice() && outcomes[i-1].Fault == "":
			before := &outcomes[i-1]
			s.Steering.Previous, s.Steering.Space, s.Steering.SeveralSpaces = before.Previous, before.Findings.Space, before.Findings.SeveralSpaces
		}
		if s.Steering = s.Steering.at(w.sources[s.Source]); i > first {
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

// joinFiles accounts for a shard of whole files.
func (w *Whole) joinFiles(s Shard, out Outcome) error {
	err := w.account(out, 1, func() error {
		for _, source := range w.sources[s.Source:][:s.Sources] {
			if err := w.readSource(source); err != nil {
				return err
			}
		}
		return nil
	})
	w.previous = out.Previous
	return err
}

// joinSlices reads the top of a file and makes its last checks, such as that of a
// header's count. The slices stand in for the body.
func (w *Whole) joinSlices(slices []Shard, outcomes []Outcome) error {
	defer func() { w.enter = nil }()
	w.enter = func(_ *file, b body) (tally, error) {
		at := b.start
		for i, out := range outcomes {
			again := at
			if err := w.account(out, at.Line, func() error { return b.read(&again, slices[i].To) }); err != nil {
				return tally{}, err
			}
			at.At, at.Line = out.End.At, at.Line+out.End.Line-1
			at.Rows.add(out.End.Rows)
		}
		return at.Rows, nil
	}
	return w.readSource(w.sources[slices[0].Source])
}

// account adds the findings of a shard. If it has a bad line to show, it is read
// again here, without its records. Only this reader knows the line's number and all
// that came before, so the message is the one that a single process would give.
func (w *Whole) account(out Outcome, firstLine uint64, readAgain func() error) error {
	before := w.findings()
	if out.Fault == "" && (out.Findings.Report.SkippedLines == 0 || w.report.SkippedLines >= shownBadLines) &&
		w.addFindings(out.Findings, firstLine) == nil {
		if !before.NotedDirection {
			for _, notice := range out.Notices {
				w.opt.notice(notice)
			}
		}
		return nil
	}
	w.setFindings(before)
	defer w.mute()()
	if err := readAgain(); err != nil || out.Fault == "" {
		return err
	}
	return fmt.Errorf("a task found a fault that the leader does not, so the input is changing, or differs between nodes: %s", out.Fault)
}
