package launch

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/cespare/xxhash/v2"
	"golang.org/x/sync/errgroup"

	"github.com/sdfs-big/sdfs-big/internal/limits"
)

const (
	// A step fails after so many launches, or sooner if they bring no result.
	maxLaunches, maxFruitless = 8, 3
	// retryPause, times the fruitless launches, lets a passing fault pass.
	retryPause = 200 * time.Millisecond
	// looksToStart are ample for a launcher that need not wait.
	looksToStart = 3
)

// Step is work that is cut into shards, numbered from 0.
type Step[P any] struct {
	// Kind names the worker that was registered, and Plan is what it is given.
	Kind   string
	Plan   P
	Shards int
	// Weights, if set, has the relative cost of each shard.
	Weights []int64
	// Together has a task make one result of its consecutive shards. It is for
	// results whose size depends on the vertices, and not on the shards.
	Together bool
	// CheckedOnUse spares the leader reading the content of the results. The caller
	// must then answer an ErrDamaged from their readers by running the step again.
	CheckedOnUse bool
	// Name words a span for messages.
	Name func(Span) string
	// Progress, if set, is told from time to time how many shards are finished.
	Progress func(shards int)
}

// Result is what a task made of a span.
type Result[N any] struct {
	Span
	File File
	Note N
	// Resumed says that an earlier attempt at the job made it.
	Resumed bool
}

// Run has a step done, and returns results that cover its shards once, in order.
// It launches nothing for those that are there already.
func Run[N, P any](ctx context.Context, l *Leader, step Step[P]) ([]Result[N], error) {
	r := &run{Leader: l, shards: step.Shards, whole: !step.CheckedOnUse, name: step.Name, progress: step.Progress}
	r.plan = plan{Kind: step.Kind, Weights: step.Weights, Together: step.Together}
	// The bytes of gob depend on what else a process has encoded, so JSON is hashed.
	identity, err := json.Marshal(step.Plan)
	if err != nil {
		return nil, err
	}
	if r.plan.Body, err = encode(step.Plan); err != nil {
		return nil, err
	}
	if err := r.prepare(identity); err != nil {
		return nil, l.explain(err)
	}
	if err := r.finish(ctx); err != nil {
		return nil, l.explain(err)
	}
	results := make([]Result[N], len(r.found))
	for i, found := range r.found {
		results[i] = Result[N]{Span: found.Span, File: found.File, Resumed: found.Resumed}
		if results[i].Note, err = decode[N](found.Note); err != nil {
			return nil, err
		}
	}
	return results, nil
}

// Discard removes the results of a step.
func Discard[N any](results []Result[N]) {
	// Removing waits on the system, so it overlaps well even on one thread.
	const atOnce = 8
	var removals errgroup.Group
	removals.SetLimit(atOnce)
	for _, result := range results {
		removals.Go(func() error { return os.Remove(result.File.Path) })
	}
	if _ = removals.Wait(); len(results) > 0 {
		_ = os.RemoveAll(filepath.Dir(results[0].File.Path)) // the leader's Remove reports what stays
	}
}

// run is the leader's state during one step.
type run struct {
	*Leader
	plan     plan
	dir      string
	shards   int
	whole    bool
	name     func(Span) string
	progress func(shards int)

	found []Result[[]byte] // in order, and without overlap
	// rejected is why a result of the last launch was thrown away, if one was.
	rejected error
}

func (r *run) prepare(identity []byte) (err error) {
	p := &r.plan
	if p.Build, err = Build(); err != nil {
		return err
	}
	if p.Directory, err = os.Getwd(); err != nil {
		return err
	}
	p.Key = fmt.Sprintf("%016x", xxhash.Sum64(fmt.Appendf(identity, "%s %d %d", p.Kind, r.shards, p.Build)))
	p.Threads, p.Memory = r.config.Threads, r.config.Memory
	p.LeaderHost, _ = os.Hostname()                     // without a name, every node is taken for the leader's
	p.LeaderCPUs, p.LeaderMemory = r.cpus, limits.RSS() // it only waits while the tasks run
	r.dir = filepath.Join(r.folder, p.Kind+"-"+p.Key)
	return os.MkdirAll(r.dir, 0o777)
}

// finish launches tasks until no shard is missing.
func (r *run) finish(ctx context.Context) error {
	if _, err := r.collect(); err != nil {
		return err
	}
	if r.began = true; r.summary.Launches == 0 {
		r.summary.ResumedShards += r.finished()
		for i := range r.found {
			r.found[i].Resumed = true
		}
	}
	for launches, fruitless := 1, 0; r.finished() < r.shards; launches++ {
		select {
		case <-ctx.Done():
		case <-time.After(time.Duration(fruitless) * retryPause):
		}
		before := r.finished()
		failure, err := r.launch(ctx)
		if r.finished() > before {
			r.gained = true
		} else {
			fruitless++
		}
		switch err = cmp.Or(ctx.Err(), err); {
		case err != nil:
			return err
		case failure == nil:
		case failure.final || launches == maxLaunches || fruitless == maxFruitless:
			failure.launches = launches
			return failure
		default:
			r.summary.Retries++
			r.notef("launching again, as %v", failure)
		}
	}
	return ctx.Err()
}

// launch runs the launcher once, and returns why shards are still missing.
func (r *run) launch(ctx context.Context) (*shardError, error) {
	r.plan.Missing, r.plan.Launch = r.missing(), fmt.Sprintf("%x", rand.Uint64())
	// A new name each time gets past the caches of a network file system.
	path := filepath.Join(r.dir, planPrefix+r.plan.Launch)
	if err := cmp.Or(ctx.Err(), os.MkdirAll(r.dir, 0o777), writeValue(path, planTag, r.plan)); err != nil {
		return nil, err
	}
	r.summary.Launches++
	said, err := r.launcher.run(ctx, path, r.watcher(path), func(line string) {
		if ctx.Err() == nil { // else it only says that it was stopped
			r.notef("%s", line)
		}
	})
	if err != nil {
		return nil, err
	}
	r.whole = r.whole && ctx.Err() == nil // a stop must be quick, and the next attempt checks
	reports, err := r.collect()
	if err != nil {
		return nil, err
	}
	for _, task := range reports {
		r.summary.add(task.Work)
	}
	if r.summary.Launches == 1 && len(reports) > 1 && reports[0].Ranks == 1 {
		r.notef("%s tells its tasks no rank in a way that sdfs-big knows, so each of them does all the work", r.launcher.words[0])
	}
	if r.finished() == r.shards {
		return nil, nil
	}
	return r.diagnose(reports, said), nil
}

// watcher returns the function that looks at the launch of a plan from time to time.
func (r *run) watcher(plan string) func() {
	looks := 0
	return func() {
		// srun waits for a minute or more before it says so itself. The mark is looked
		// for only once, since a network file system remembers that a name was missing.
		if looks++; looks == looksToStart && !exists(plan+startedSuffix) {
			r.notef("%s has started no task in %v: it may be waiting in the queue, or for CPUs or memory that another step of this job holds",
				r.launcher.words[0], looksToStart*lookInterval)
		}
		r.showProgress()
	}
}

func parseSpan(name string) (s Span, ok bool) {
	_, err := fmt.Sscanf(name, resultFormat, &s.From, &s.To)
	return s, err == nil && s.fileName() == name && s.From < s.To
}

func (r *run) showProgress() {
	if r.progress == nil {
		return
	}
	entries, _ := os.ReadDir(r.dir) // collect reports what is wrong
	shards := 0
	for _, entry := range entries {
		if span, ok := parseSpan(entry.Name()); ok {
			shards += span.To - span.From
		}
	}
	r.progress(min(shards, r.shards))
}

// collect takes in the new results and the last launch's reports, and removes
// everything else from the step's folder.
func (r *run) collect() ([]report, error) {
	entries, err := os.ReadDir(r.dir)
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return nil, err
	}
	var reports []report
	var fresh []Result[[]byte]
	for _, entry := range entries {
		path := filepath.Join(r.dir, entry.Name())
		if span, ok := parseSpan(entry.Name()); ok && span.From >= 0 && span.To <= r.shards {
			if _, free := r.slot(span); free {
				fresh = append(fresh, Result[[]byte]{Span: span, File: File{Path: path}})
			}
			continue
		}
		if strings.HasPrefix(entry.Name(), reportPrefix) {
			if task, err := readValue[report](path, r.plan.Launch); err == nil {
				reports = append(reports, task)
			}
		}
		_ = os.Remove(path) // Remove tries again
	}
	return reports, r.accept(fresh)
}

// accept checks results, and keeps those that are sound and not yet covered.
func (r *run) accept(fresh []Result[[]byte]) error {
	faults := make([]error, len(fresh))
	var checks errgroup.Group
	checks.SetLimit(runtime.GOMAXPROCS(0))
	for i := range fresh {
		checks.Go(func() error {
			result := &fresh[i]
			result.File, result.Note, faults[i] = findFile(result.File.Path, r.plan.Key+result.fileName(), r.whole)
			if errors.Is(faults[i], ErrDamaged) {
				return nil
			}
			return faults[i]
		})
	}
	if err := checks.Wait(); err != nil {
		return err
	}
	r.rejected = cmp.Or(faults...)
	for i, result := range fresh {
		if at, free := r.slot(result.Span); free && faults[i] == nil {
			r.found = slices.Insert(r.found, at, result)
		}
	}
	return nil
}

// slot returns where a span belongs among the results, and whether it overlaps none.
func (r *run) slot(s Span) (at int, free bool) {
	at, _ = slices.BinarySearchFunc(r.found, s.From, func(found Result[[]byte], from int) int { return cmp.Compare(found.From, from) })
	return at, (at == 0 || r.found[at-1].To <= s.From) && (at == len(r.found) || s.To <= r.found[at].From)
}

func (r *run) finished() (shards int) {
	for _, result := range r.found {
		shards += result.To - result.From
	}
	return shards
}

func (r *run) missing() (gaps []Span) {
	next := 0
	for _, result := range r.found {
		if next < result.From {
			gaps = append(gaps, Span{next, result.From})
		}
		next = result.To
	}
	if next < r.shards {
		gaps = append(gaps, Span{next, r.shards})
	}
	return gaps
}
