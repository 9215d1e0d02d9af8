//go:build linux

package main

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/sdfs-big/sdfs-big/internal/fault"
)

// mishapVariable holds "N SIGNAL": at the command's Nth write, sync or rename it
// gets that signal twice, or for signal 0, the operation fails, or for SIGABRT, panics.
const (
	mishapVariable = "SDFS_TEST_MISHAP"
	mishapMark     = "the mishap happened"
)

func init() {
	var at int64
	var signal syscall.Signal
	if _, err := fmt.Sscan(os.Getenv(mishapVariable), &at, &signal); err != nil {
		return
	}
	var operations atomic.Int64
	fault.Inject(func(fault.Op, string) error {
		if operations.Add(1) != at+1 {
			return nil
		}
		fmt.Fprintln(os.Stderr, mishapMark)
		switch signal {
		case 0:
			return fault.ErrInjected
		case syscall.SIGABRT:
			panic("a planted bug")
		}
		signalSelf(signal)
		return nil
	})
}

// signalSelf sends the signal twice, and returns once the command has taken it in.
func signalSelf(number syscall.Signal) {
	arrived := make(chan os.Signal, 1)
	signal.Notify(arrived, number)
	for range 2 {
		_ = syscall.Kill(os.Getpid(), number)
		<-arrived // never, for SIGKILL
	}
	<-running.ctx.Done()
}

// trial is a command that writes the file "out", and what an undisturbed run writes.
type trial struct {
	t           *testing.T
	dir, words  string
	binary      string // if not the test binary
	want, files string
}

const oldOutput = "the old output"

func newTrial(t *testing.T, dir, words string) *trial {
	t.Helper()
	j := &trial{t: t, dir: dir, words: words + " -o out"}
	for _, folder := range []string{"tmp", "c"} {
		if err := os.MkdirAll(filepath.Join(dir, folder), 0o777); err != nil {
			t.Fatal(err)
		}
	}
	startCommand(t, j.command(""))().exits(0)
	j.want, j.files = readFile(t, dir, "out"), listing(t, dir)
	if strings.HasPrefix(words, "run") {
		line(t, dir, "verify g.bin out").exits(0)
	}
	return j
}

func (j *trial) command(more string) *exec.Cmd {
	cmd := command(j.t, j.dir, strings.Fields(j.words+" "+more)...)
	cmd.Env = append(cmd.Env, "TMPDIR="+filepath.Join(j.dir, "tmp"))
	if j.binary != "" {
		cmd.Path = j.binary
	}
	return cmd
}

// suffer runs the job with a mishap, and reports whether it got that far.
func (j *trial) suffer(at int, signal syscall.Signal) (outcome, bool) {
	writeFile(j.t, j.dir, "out", oldOutput)
	cmd := j.command("")
	cmd.Env = append(cmd.Env, fmt.Sprintf("%s=%d %d", mishapVariable, at, signal))
	out := startCommand(j.t, cmd)()
	return out, strings.Contains(out.stderr, mishapMark)
}

// checkWreck requires the old output or the whole new one, and no scratch files.
func (j *trial) checkWreck(out outcome, when string) {
	j.t.Helper()
	if got := readFile(j.t, j.dir, "out"); got != j.want && (got != oldOutput || out.status == 0) {
		j.t.Fatalf("%s, status %d: the output has %d bytes, of %d", when, out.status, len(got), len(j.want))
	}
	if got := listing(j.t, j.dir+"/tmp"); got != "" {
		j.t.Fatalf("%s: scratch files remain: %s", when, got)
	}
}

// checkResume requires that the job, run again, writes the same and leaves nothing.
func (j *trial) checkResume(when string) {
	j.t.Helper()
	startCommand(j.t, j.command("--threads 3"))().exits(0)
	if readFile(j.t, j.dir, "out") != j.want {
		j.t.Fatalf("%s: the resumed output differs", when)
	}
	if got := listing(j.t, j.dir) + listing(j.t, j.dir+"/c"); got != j.files {
		j.t.Fatalf("%s: the folders hold %s", when, got)
	}
}

// remains describes all that a stopped job has left for the next to find.
func (j *trial) remains() string {
	state := []string{listing(j.t, j.dir)}
	for name := range strings.FieldsSeq(listing(j.t, j.dir+"/c")) {
		state = append(state, name, readFile(j.t, j.dir+"/c", name))
	}
	return fmt.Sprintf("%q", state)
}

func (j *trial) clearCheckpoint() {
	if err := errors.Join(os.RemoveAll(j.dir+"/c"), os.Mkdir(j.dir+"/c", 0o777)); err != nil {
		j.t.Fatal(err)
	}
}

// sparseIDEdges is a shuffled edge list whose ids need a table.
func sparseIDEdges(n, m int) string {
	random := rand.New(rand.NewPCG(1, 2))
	var text []byte
	for range m {
		text = fmt.Appendf(text, "%d %d\n", 7*random.IntN(n), 7*random.IntN(n))
	}
	return string(text)
}

func TestMishapAtEveryWriteSyncAndRename(t *testing.T) {
	t.Parallel()
	edges := sparseIDEdges(300, 3000)
	for _, words := range []string{
		"convert edges.txt", "convert edges.txt --checkpoint c", "run -k 1 edges.txt", "run -k 1 g.bin --verify --checkpoint c",
	} {
		stopSignal, stopStatus := syscall.SIGTERM, 128+int(syscall.SIGTERM)
		if strings.Contains(words, "--checkpoint") {
			stopStatus = exitResume
		}
		for signal, status := range map[syscall.Signal]int{0: exitFailure, syscall.SIGKILL: -1, stopSignal: stopStatus} {
			t.Run(fmt.Sprintf("%s/signal %d", words, signal), func(t *testing.T) {
				if testing.Short() && signal != stopSignal {
					t.Skip("only signals bring concurrency of their own")
				}
				t.Parallel()
				j := newTrial(t, converted(t, edges), words)
				stopped, resumed := 0, map[string]bool{}
				for at := 0; ; at++ {
					out, happened := j.suffer(at, signal)
					if !happened {
						out.exits(0)
						break
					}
					when := fmt.Sprint("operation ", at)
					// A job may finish in spite of a signal that comes late.
					if signal != stopSignal || out.status != 0 {
						out.exits(status)
						stopped++
					}
					j.checkWreck(out, when)
					// Most mishaps leave the same as the one before them.
					if remains := j.remains(); !resumed[remains] {
						resumed[remains] = true
						j.checkResume(when)
					} else {
						j.clearCheckpoint()
					}
				}
				if stopped == 0 {
					t.Error("no mishap stopped the job")
				}
			})
		}
	}
}

func TestKilledAtRandomMoments(t *testing.T) {
	t.Parallel()
	if testing.Short() {
		t.Skip("takes seconds")
	}
	// SDFS_TEST_KILLS asks for so many moments, in a graph that is sorted on disk.
	moments, edges, binary := 10, 200_000, ""
	if _, err := fmt.Sscan(os.Getenv("SDFS_TEST_KILLS"), &moments); err == nil {
		edges, binary = 4_000_000, builtBinary(t)
	}
	dir := converted(t, sparseIDEdges(edges/40, edges))
	for _, words := range []string{
		"convert edges.txt --memory 48M",
		"convert edges.txt --memory 48M --checkpoint c --checkpoint-interval 2ms",
		"run g.bin -k 1 --verify --checkpoint c --checkpoint-interval 2ms",
	} {
		j := newTrial(t, dir, words)
		j.binary = binary
		start := time.Now()
		j.checkResume("undisturbed")
		length, random, killed := time.Since(start), rand.New(rand.NewPCG(3, 4)), 0
		for moment := range moments {
			writeFile(t, dir, "out", oldOutput)
			cmd := j.command("")
			wait := startCommand(t, cmd)
			if moment > 0 { // one kill is sure to be in time, however the machine's load changes
				time.Sleep(time.Duration(random.Float64() * float64(length)))
			}
			_ = cmd.Process.Kill() // it may have finished
			out, when := wait(), fmt.Sprintf("%s, moment %d", words, moment)
			if out.status != 0 {
				out.exits(-1)
				killed++
			}
			j.checkWreck(out, when)
			if moment%2 == 1 || moment == moments-1 { // so that resumed jobs are killed too
				j.checkResume(when)
			}
		}
		if t.Logf("%s: killed %d times", words, killed); killed == 0 {
			t.Errorf("%s always finished first", words)
		}
	}
}

func TestABugIsReportedWithItsStackAndNotBlamedOnTheInput(t *testing.T) {
	t.Parallel()
	dir := converted(t, triangle)
	for _, words := range []string{"convert edges.txt", "run g.bin", "run edges.txt", "export g.bin"} {
		cmd := command(t, dir, strings.Fields(words+" -o out")...)
		cmd.Env = append(cmd.Env, fmt.Sprintf("%s=0 %d", mishapVariable, syscall.SIGABRT))
		out, _ := cmd.CombinedOutput()
		_, report, _ := strings.Cut(string(out), "sdfs-big: internal error: a planted bug\n")
		if cmd.ProcessState.ExitCode() != exitFailure || !strings.Contains(report, "Please report it") || !strings.Contains(report, "fault.check") {
			t.Errorf("%s: %v\n%s", words, cmd.ProcessState, out)
		}
		if !signOfABug.Match(out) {
			t.Errorf("%s: other tests would take this for a clean failure", words)
		}
	}
	if got := listing(t, dir); got != "edges.txt g.bin" {
		t.Errorf("the folder holds %s", got)
	}
}

// limited runs a command line under a shell's ulimit.
func limited(t *testing.T, dir, limit, words string) outcome {
	t.Helper()
	cmd := command(t, dir, strings.Fields(words)...)
	cmd.Path, cmd.Args = "/bin/sh", append([]string{"sh", "-c", "ulimit " + limit + `; exec "$@"`, "sh"}, cmd.Args...)
	return startCommand(t, cmd)()
}

func TestFullDisk(t *testing.T) {
	dir := converted(t, sparseIDEdges(5000, 20_000))
	writeFile(t, dir, "out", oldOutput)
	for _, words := range []string{"convert edges.txt", "run g.bin", "export g.bin", "generate gnm -n 5000 -m 20000"} {
		line(t, dir, words+" -o /dev/full").exits(exitFailure, "/dev/full", "no space left")
		limited(t, dir, "-f 8", words+" -o out").exits(exitFailure, "file too large")
	}
	if got := listing(t, dir); got != "edges.txt g.bin out" || readFile(t, dir, "out") != oldOutput {
		t.Errorf("the folder holds %s", got)
	}
	limited(t, dir, "-f 8", "run g.bin --checkpoint c -o /dev/null").exits(exitFailure, "saving the checkpoint", "file too large")
	line(t, dir, "run g.bin --checkpoint c --verify -o /dev/null").exits(0)
	if info, err := os.Stat("/dev/null"); err != nil || info.Mode()&os.ModeDevice == 0 {
		t.Fatalf("/dev/null was replaced: %v", err)
	}
}

func TestClosedPipe(t *testing.T) {
	dir := converted(t, triangle)
	for _, words := range []string{"convert edges.txt -o -", "run g.bin -o -", "run g.bin -o /dev/stdout", "export g.bin -o -", "info g.bin"} {
		reader, writer, err := os.Pipe()
		if err != nil {
			t.Fatal(err)
		}
		reader.Close()
		cmd := command(t, dir, strings.Fields(words)...)
		cmd.Stdout = writer
		startCommand(t, cmd)().exits(exitFailure, "broken pipe")
		writer.Close()
	}
}

func TestSignalEndsAJobThatIsBlockedOnAPipe(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	line(t, dir, "generate gnm -n 50000 -m 50000 -o g.bin").exits(0)
	for flags, status := range map[string]int{"": 128 + int(syscall.SIGUSR1), "--checkpoint c": exitResume} {
		cmd := command(t, dir, strings.Fields("run g.bin -o - "+flags)...)
		reader, err := cmd.StdoutPipe()
		if err != nil {
			t.Fatal(err)
		}
		wait := startCommand(t, cmd)
		if _, err := io.ReadFull(reader, make([]byte, 1)); err != nil {
			t.Fatal(err)
		}
		if status == exitResume {
			line(t, dir, "run g.bin --checkpoint c").exits(exitFailure, "in use by another job")
		}
		if err := cmd.Process.Signal(syscall.SIGUSR1); err != nil {
			t.Fatal(err)
		}
		wait().exits(status, "stopped by SIGUSR1")
	}
	line(t, dir, "run g.bin --checkpoint c --verify").exits(0, "resuming")
}

// A job that saves, and stops, at the first batch it sees still gets there.
func TestSearchStoppedWithinEveryPass(t *testing.T) {
	t.Parallel()
	j := newTrial(t, denseGraph(t), "run g.bin -k 1 --json --checkpoint c --checkpoint-interval 1ns")
	want := decode[runSummary](startCommand(t, j.command(""))())
	stops := 0
	for out, _ := j.suffer(0, syscall.SIGUSR1); ; out, _ = j.suffer(0, syscall.SIGUSR1) {
		if out.status == 0 || listing(t, j.dir+"/c") == "" || stops > 3*want.Passes {
			break
		}
		out.exits(exitResume, "the same command will resume")
		stops++
	}
	got := decode[runSummary](startCommand(t, j.command(""))())
	if stops <= want.Passes || got.Passes != want.Passes || got.PeakStoredEdges != want.PeakStoredEdges || readFile(t, j.dir, "out") != j.want {
		t.Errorf("after %d stops: %+v, want %+v", stops, got, want)
	}
}
