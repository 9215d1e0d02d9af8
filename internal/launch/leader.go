package launch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/sdfs-big/sdfs-big/internal/limits"
)

// Config configures a Leader.
type Config struct {
	// Launcher is the command that starts the tasks, as the user wrote it.
	Launcher string
	// Work is a folder that all nodes share.
	Work string
	// Job tells this job from others in Work. An attempt that repeats it takes over
	// what the last one left.
	Job []string
	// Threads and Memory are for each task; 0 means its share of its node.
	Threads int
	Memory  limits.Size
	// Notice is told what the user should know.
	Notice func(message string)
}

// Leader has the steps of one job done. It is for use by one goroutine.
type Leader struct {
	config   Config
	launcher launcher
	folder   string // the job's own, in Work
	madeWork bool
	cpus     int // that the job has on the leader's node
	// resumed says that the folder was there, began that a step has started since,
	// and gained that a task has finished a shard.
	resumed, began, gained bool
	// inherited says that the folder held results.
	inherited bool
	summary   Summary
}

// New checks that the launcher exists, and makes the job's folder. The caller
// ends with Remove, unless another attempt is to follow.
func New(config Config) (*Leader, error) {
	l := &Leader{config: config, cpus: limits.Threads()}
	var err error
	if l.launcher, err = newLauncher(config.Launcher); err != nil {
		return nil, err
	}
	if l.config.Work, err = filepath.Abs(config.Work); err != nil {
		return nil, err
	}
	l.folder = filepath.Join(l.config.Work, folderName(config.Job))
	l.madeWork, l.resumed = !exists(l.config.Work), exists(l.folder)
	l.inherited = l.HasResults()
	if err := os.MkdirAll(l.folder, 0o777); err != nil {
		return nil, l.explain(err)
	}
	_ = os.WriteFile(pointerName(config.Job), []byte(l.folder), 0o666) // the current folder may be read-only
	return l, nil
}

func folderName(job []string) string {
	return fmt.Sprintf("sdfs-big-%016x", xxhash.Sum64String(strings.Join(job, "\x00")))
}

// pointerName names a file in the current folder that holds the path of the job's own folder
// for as long as that exists. An attempt without a launcher is not told where that is.
func pointerName(job []string) string { return "." + folderName(job) }

// RemoveLeftovers is for a job that has finished without a launcher. It removes the folder that
// an earlier attempt with one has left, and returns its path, or nothing if there was none.
func RemoveLeftovers(job []string) (folder string, err error) {
	pointer, _ := os.ReadFile(pointerName(job)) // as a rule there is none
	if folder = string(pointer); filepath.Base(folder) != folderName(job) {
		return "", nil
	}
	if !exists(folder) {
		folder = ""
	}
	return folder, cmp.Or(os.RemoveAll(folder), os.Remove(pointerName(job)))
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// Folder returns the job's own folder.
func (l *Leader) Folder() string { return l.folder }

// HasResults reports whether the job's folder holds any that another attempt could use.
func (l *Leader) HasResults() bool {
	results, _ := fs.Glob(os.DirFS(l.folder), "*/"+resultPrefix+"*") // only a bad pattern fails
	return len(results) > 0
}

// Stalled reports that an earlier attempt was stopped, and that this one has
// added no result to it.
func (l *Leader) Stalled() bool { return l.resumed && l.began && !l.gained }

// StartedOver reports that an earlier attempt left results, and that this one could
// use none of them.
func (l *Leader) StartedOver() bool { return l.inherited && l.began && l.summary.ResumedShards == 0 }

// Remove removes the job's folder.
func (l *Leader) Remove() error {
	err := os.RemoveAll(l.folder)
	_ = os.Remove(pointerName(l.config.Job)) // there may be none
	if l.madeWork {
		_ = os.Remove(l.config.Work) // which fails if another job is using it
	}
	return l.explain(err)
}

// Share writes a file for the tasks to read. It replaces the last of that name.
func (l *Leader) Share(name string, write func(io.Writer) error) (File, error) {
	file, err := writeFile(filepath.Join(l.folder, name), name, func(w io.Writer) ([]byte, error) { return nil, write(w) })
	return file, l.explain(err)
}

// explain names the flag behind an error in the work folder.
func (l *Leader) explain(err error) error {
	if failed, ok := errors.AsType[*os.PathError](err); ok && (strings.HasPrefix(failed.Path, l.config.Work) || strings.HasPrefix(l.config.Work, failed.Path)) {
		return fmt.Errorf("the --work folder: %w", err)
	}
	return err
}

func (l *Leader) notef(format string, args ...any) {
	if l.config.Notice != nil {
		l.config.Notice(fmt.Sprintf(format, args...))
	}
}

type leaderKey struct{}

// With returns a context under which a job's work goes to the leader's tasks. It
// lets the command reach the libraries without adding to their public options.
func With(ctx context.Context, l *Leader) context.Context {
	return context.WithValue(ctx, leaderKey{}, l)
}

// From returns the Leader of a context, or nil.
func From(ctx context.Context) *Leader {
	l, _ := ctx.Value(leaderKey{}).(*Leader)
	return l
}
