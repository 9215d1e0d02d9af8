package launch

import (
	"fmt"
	"slices"
	"strings"
)

// shardError is the error of a step whose tasks left a shard undone.
type shardError struct {
	shard, reason string
	launches      int // 0 while there is still hope
	final         bool
	damaged       bool
}

func (f *shardError) Error() string {
	if f.launches > 1 {
		return fmt.Sprintf("%s was not done in %d launches: %s", f.shard, f.launches, f.reason)
	}
	return fmt.Sprintf("%s was not done: %s", f.shard, f.reason)
}

// Is reports whether a task met a damaged file of an earlier step.
func (f *shardError) Is(target error) bool { return f.damaged && target == ErrDamaged }

// diagnose picks the best explanation of the missing shards: a task's own error,
// or else a damaged result, or else what the launcher printed.
func (r *run) diagnose(reports []report, launcher *transcript) *shardError {
	span := r.missing()[0]
	if !r.plan.Together {
		span.To = span.From + 1
	}
	f := &shardError{shard: r.name(span), reason: launcher.String()}
	reports = slices.DeleteFunc(reports, func(task report) bool { return task.Error == "" })
	slices.SortStableFunc(reports, func(a, b report) int { return b.severity() - a.severity() })
	switch {
	case len(reports) > 0 && reports[0].severity() > 0:
		task := reports[0]
		if task.Failed != (Span{}) {
			f.shard = r.name(task.Failed)
		}
		f.reason = fmt.Sprintf("rank %d on %s: %s", task.Work.Rank, task.Work.Host, task.Error)
		f.final, f.damaged = task.Hopeless || task.Damaged, task.Damaged
	case strings.Contains(strings.Join(launcher.lines, " "), fmt.Sprintf("unknown command %q", Command)):
		f.reason, f.final = otherRelease, true // release 1 has no tasks
	case r.rejected != nil:
		f.reason = r.rejected.Error()
	}
	return f
}

// severity is lowest for a task that was stopped, as mpirun stops all when one fails.
func (r report) severity() int {
	switch {
	case r.Hopeless:
		return 3
	case r.Damaged:
		return 2
	case r.Stopped:
		return 0
	}
	return 1
}
