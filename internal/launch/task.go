package launch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"github.com/sdfs-big/sdfs-big/internal/limits"
)

// Command is the subcommand that the launcher starts, with the path of a plan. It
// must call Serve.
const Command = "task"

// Task is one process's part in a step.
type Task struct {
	// Threads and Memory are its share of its node, unless the user chose them.
	Threads int
	Memory  limits.Ceiling

	ctx    context.Context
	folder string
	plan   plan
	spans  []Span
	report report
}

var workers = map[string]func(context.Context, *Task) error{}

// Register names the function that does a task's part in each Step of a kind. It
// is for a package's init. The worker prepares itself, and calls Each.
func Register[P any](kind string, worker func(ctx context.Context, task *Task, plan P) error) {
	workers[kind] = func(ctx context.Context, task *Task) error {
		body, err := decode[P](task.plan.Body)
		if err != nil {
			return err
		}
		return worker(ctx, task, body)
	}
}

// Each calls work for each span that falls to the task. What work writes, and the
// note that it returns, become the span's Result.
func Each[N any](t *Task, work func(span Span, content io.Writer) (note N, err error)) error {
	for _, span := range t.spans {
		t.report.Failed = span
		_, err := writeFile(filepath.Join(t.folder, span.fileName()), t.plan.Key+span.fileName(), func(w io.Writer) ([]byte, error) {
			note, err := work(span, w)
			// A signal may cut work short in a way that looks like an answer.
			if err = cmp.Or(t.ctx.Err(), err); err != nil {
				return nil, err
			}
			return encode(note)
		})
		if err != nil {
			return err
		}
		t.report.Work.Shards += span.To - span.From
	}
	return nil
}

// Hopeless marks a task's error as one that a retry would only repeat.
func Hopeless(err error) error { return hopelessError{err} }

type hopelessError struct{ error }

func (e hopelessError) Unwrap() error { return e.error }

// Serve does this process's share of the plan at path.
func Serve(ctx context.Context, path string) error {
	began := time.Now()
	t := &Task{folder: filepath.Dir(path)}
	r := &t.report
	r.Work.Host, _ = os.Hostname() // it is only for messages
	var err error
	if t.plan, err = readValue[plan](path, planTag); err != nil {
		return fmt.Errorf("%s cannot read its plan, and --work must be a folder that all nodes share: %w", r.Work.Host, err)
	}
	var stop func()
	t.ctx, stop = context.WithCancel(ctx)
	defer stop()
	go stopWhenWithdrawn(t.ctx, path, stop)
	if err = t.serve(path); err != nil {
		_, r.Hopeless = errors.AsType[hopelessError](err)
		r.Error, r.Damaged, r.Stopped = err.Error(), errors.Is(err, ErrDamaged), t.ctx.Err() != nil
	}
	r.Work.Threads, r.Work.Seconds, r.Work.CPUSeconds = t.Threads, time.Since(began).Seconds(), cpuTime().Seconds()
	r.Work.PeakRSS, r.Work.ReadBytes, r.Work.WrittenBytes = limits.PeakRSS(), traffic.read.Load(), traffic.written.Load()
	name := fmt.Sprintf("%s%d-%x", reportPrefix, r.Work.Rank, rand.Uint64())
	return cmp.Or(err, writeValue(filepath.Join(t.folder, name), t.plan.Launch, *r))
}

// stopWhenWithdrawn stops a task once its plan is gone, which means that no leader waits for
// it. No signal need say so: Flux keeps a job whose launcher has ended, and any launcher may be killed.
func stopWhenWithdrawn(ctx context.Context, plan string, stop func()) {
	const interval = 500 * time.Millisecond
	for ; ctx.Err() == nil; time.Sleep(interval) {
		// NFS answers a stat from its cache, and an open from the server.
		if file, err := os.Open(plan); err == nil {
			_ = file.Close()
		} else if errors.Is(err, os.ErrNotExist) {
			stop()
		}
	}
}

func (t *Task) serve(plan string) error {
	at, err := findPlace(os.Getenv)
	if err != nil {
		return Hopeless(err)
	}
	t.report.Work.Rank, t.report.Ranks = at.rank, at.ranks
	if at.rank == 0 {
		_ = os.WriteFile(plan+startedSuffix, nil, 0o666) // without it, the leader only wonders aloud
	}
	build, err := Build()
	if err != nil {
		return err
	}
	if build != t.plan.Build || workers[t.plan.Kind] == nil {
		return Hopeless(errors.New(otherRelease))
	}
	t.takeShareOfNode(at)
	if t.spans = t.plan.share(at.rank, at.ranks); len(t.spans) == 0 {
		return nil
	}
	t.report.Failed = t.spans[0]
	// If this node lacks the folder, only relative paths fail, and they say so.
	_ = os.Chdir(t.plan.Directory)
	return workers[t.plan.Kind](t.ctx, t)
}

const otherRelease = "a node has another release or build of sdfs-big than the leader: put one binary where all nodes find it, under the same path"

func (t *Task) takeShareOfNode(at place) {
	// A scheduler's count knows nothing of a launcher that binds the task to fewer CPUs.
	t.Threads = cmp.Or(t.plan.Threads, min(at.threads(os.Getenv, limits.Threads(), t.plan.LeaderCPUs), runtime.NumCPU()))
	runtime.GOMAXPROCS(min(t.Threads, runtime.NumCPU()))
	if t.Memory = (limits.Ceiling{Bytes: t.plan.Memory, Source: "--memory"}); t.plan.Memory > 0 {
		return
	}
	var leader limits.Size
	if t.plan.LeaderHost == t.report.Work.Host {
		leader = t.plan.LeaderMemory
	}
	t.Memory = at.memory(limits.Memory(), leader)
}
