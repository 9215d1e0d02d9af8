//go:build unix

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/sdfs-big/sdfs-big/internal/launch"
)

// onTasks is a folder with an edge list in it, and a work folder.
type onTasks struct {
	t         *testing.T
	dir, work string
}

// newOnTasks makes edges.txt: a dense core of several blocks, with bridges and a
// second component.
func newOnTasks(t *testing.T, idFormat string) onTasks {
	if testing.Short() && !strings.HasPrefix(t.Name(), "TestStopped") {
		t.Skip("starts many processes")
	}
	t.Parallel()
	var text strings.Builder
	edge := func(u, v int) { fmt.Fprintf(&text, idFormat+" "+idFormat+"\n", u, v) }
	for i := range 110000 {
		edge(i*7919%1201, i*104729%1009)
	}
	for i := range 300 {
		edge(i*3, 2000+i)
		edge(3000+i, 3000+i*i%301)
	}
	o := onTasks{t, t.TempDir(), t.TempDir()}
	writeFile(t, o.dir, "edges.txt", text.String())
	return o
}

func (o onTasks) launcher(ranks int, fault mishap) string {
	return localLauncher(ranks, fault, o.t.TempDir())
}

func (o onTasks) sdfs(launcher string, args ...string) outcome {
	o.t.Helper()
	return sdfs(o.t, o.dir, append(args, "--json", "--launcher", launcher, "--work", o.work)...)
}

// succeeds requires that nothing is left in the work folder, and returns the summary.
func (o onTasks) succeeds(launcher string, args ...string) launch.Summary {
	o.t.Helper()
	summary := decode[struct{ Cluster launch.Summary }](o.sdfs(launcher, args...)).Cluster
	o.isClear()
	return summary
}

func (o onTasks) isClear() {
	o.t.Helper()
	if left := listing(o.t, o.work); left != "" {
		o.t.Errorf("the work folder holds %s", left)
	}
}

// tables returns all that analyze wrote to a folder, but for its summary.
func (o onTasks) tables(folder string) (all string) {
	for name := range strings.FieldsSeq(listing(o.t, filepath.Join(o.dir, folder))) {
		if !strings.HasPrefix(name, "summary") {
			all += name + "\n" + readFile(o.t, o.dir, filepath.Join(folder, name))
		}
	}
	return all
}

func TestRanksAndFaultsChangeNoResult(t *testing.T) {
	type setting struct {
		ranks int
		fault mishap
	}
	// Each number of ranks and each fault is met, and with SDFS_TEST_LONG each pair.
	settings := map[string][]setting{
		"%d":  {{1, launcherFails}, {2, taskKilled}, {16, noMishap}},
		"v%d": {{2, resultFlipped}, {5, resultCut}, {2, resultStale}},
	}
	for idFormat, some := range settings {
		if os.Getenv("SDFS_TEST_LONG") != "" {
			for _, ranks := range []int{1, 2, 5, 16} {
				for _, fault := range []mishap{noMishap, taskKilled, resultCut, resultFlipped, resultStale, launcherFails} {
					some = append(some, setting{ranks, fault})
				}
			}
		}
		t.Run(idFormat, func(t *testing.T) {
			o := newOnTasks(t, idFormat)
			sdfs(t, o.dir, "convert", "edges.txt", "-o", "alone.bin").exits(0)
			sdfs(t, o.dir, "analyze", "alone.bin", "-o", "alone").exits(0)
			edges := sdfs(t, o.dir, "export", "alone.bin").exits(0).stdout
			var graph, forest string
			for _, s := range some {
				retries := 0
				for _, args := range []string{"convert edges.txt -o g.bin", "run -k 2 g.bin -o tree.tsv", "verify g.bin tree.tsv", "analyze g.bin -o spread"} {
					summary := o.succeeds(o.launcher(s.ranks, s.fault), strings.Fields(args)...)
					if retries += summary.Retries; len(summary.Ranks) != s.ranks {
						t.Errorf("%v, %s: %+v", s, args, summary)
					}
				}
				if (retries == 0) != (s.fault == noMishap) {
					t.Errorf("%v: %d retries", s, retries)
				}
				sdfs(t, o.dir, "verify", "alone.bin", "tree.tsv").exits(0)
				if graph == "" {
					graph, forest = readFile(t, o.dir, "g.bin"), readFile(t, o.dir, "tree.tsv")
					if sdfs(t, o.dir, "export", "g.bin").exits(0).stdout != edges {
						t.Errorf("%v: the edges differ", s)
					}
				}
				if readFile(t, o.dir, "g.bin") != graph || readFile(t, o.dir, "tree.tsv") != forest || o.tables("spread") != o.tables("alone") {
					t.Errorf("%v: the graph, the forest or the analysis differs", s)
				}
			}
		})
	}
}

func TestTasksTakeTextAndDirectedGraphs(t *testing.T) {
	o := newOnTasks(t, "%d")
	o.succeeds(o.launcher(2, noMishap), "run", "--verify", "edges.txt")
	sdfs(t, o.dir, "verify", "edges.txt", "edges.dfs.tsv").exits(0)
	writeFile(t, o.dir, "star.tsv", strings.Replace(readFile(t, o.dir, "edges.dfs.tsv"), "\n2000\t0\t", "\n2000\t2000\t", 1))
	o.sdfs(o.launcher(2, noMishap), "verify", "edges.txt", "star.tsv").exits(exitNotForest)
	o.isClear()
	o.succeeds(o.launcher(2, noMishap), "convert", "--directed", "edges.txt")
	o.succeeds(o.launcher(2, noMishap), "run", "edges.bin", "-o", "arcs.tsv")
	sdfs(t, o.dir, "verify", "--directed", "edges.txt", "arcs.tsv").exits(0)
}

func TestLauncherFaultsEndInOneError(t *testing.T) {
	o := newOnTasks(t, "%d")
	sdfs(t, o.dir, "convert", "edges.txt", "-o", "g.bin").exits(0)
	self, _ := os.Executable()
	if err := os.WriteFile(filepath.Join(o.dir, "other"), []byte(readFile(t, "", self)+"\x00"), 0o777); err != nil {
		t.Fatal(err)
	}
	for launcher, phrase := range map[string]string{
		"no-such-launcher": "cannot run the --launcher no-such-launcher",
		"true":             "not done in 3 launches",
		"sh -c 'echo no such partition >&2; false'":           "no such partition",
		`sh -c 'ulimit -f 2; exec "$@"' full`:                 "too large",
		`sh -c 'exec ./other "$@"'`:                           "another release",
		`sh -c 'echo "unknown command \"task\"" >&2; exit 2'`: "another release",
		"env PMI_RANK=3":                                      "no rank among",
	} {
		for _, args := range []string{"convert edges.txt -o out", "analyze g.bin"} {
			failed := o.sdfs(launcher, append(strings.Fields(args), "--quiet")...).exits(exitFailure, phrase)
			if strings.Count(failed.stderr, "\n") != 1 || failed.stdout != "" || strings.Contains(listing(t, o.dir), "out") {
				t.Errorf("%s: %s printed %q and %q", launcher, args, failed.stdout, failed.stderr)
			}
			o.isClear()
		}
	}
	for _, flags := range [][]string{{"--work", "w"}, {"--launcher", "srun"}, {"--launcher", "", "--work", "w"}} {
		sdfs(t, o.dir, append(flags, "run", "g.bin")...).exits(exitUsage, "--launcher")
	}
	sdfs(t, o.dir, "run", "g.bin", "--launcher", "env", "--work", "g.bin/w").exits(exitFailure, "--work")
	o.sdfs("env", "convert", "edges.txt", "--memory", "1M").exits(exitFailure, "not enough memory")
}

func TestABadLineIsNamedByTheLeader(t *testing.T) {
	o := newOnTasks(t, "%d")
	writeFile(t, o.dir, "more.txt", readFile(t, o.dir, "edges.txt")+"7\n1 2\n")
	o.sdfs(o.launcher(5, noMishap), "convert", "edges.txt", "more.txt").exits(exitFailure, "more.txt: line 110601")
	o.isClear()
}

func TestStoppedConversionKeepsItsShards(t *testing.T) {
	o := newOnTasks(t, "%d")
	convert := []string{"convert", "edges.txt", "-o", "g.bin"}
	o.sdfs(o.launcher(3, leaderStopped), convert...).exits(exitResume)
	o.sdfs(`sh -c 'kill $PPID; sleep 60'`, convert...).exits(exitFailure, "without any progress")
	o.sdfs("false", convert...).exits(exitFailure, "will use the finished shards")
	if summary := o.succeeds(o.launcher(2, noMishap), convert...); summary.ResumedShards == 0 {
		t.Errorf("no shard was resumed: %+v", summary)
	}
	edges := sdfs(t, o.dir, "export", "g.bin").exits(0).stdout

	// What a stop left is of no use once the input has changed, even at the same size and time.
	change := func(from, to string) {
		writeFile(t, o.dir, "edges.txt", strings.Replace(readFile(t, o.dir, "edges.txt"), from, to, 1))
		if err := os.Chtimes(filepath.Join(o.dir, "edges.txt"), time.Time{}, time.Unix(1e9, 0)); err != nil {
			t.Fatal(err)
		}
	}
	change("", "")
	o.sdfs(o.launcher(1, leaderStopped), convert...).exits(exitResume)
	change("", "")
	o.sdfs(o.launcher(1, leaderStopped), convert...).exits(exitFailure, "start over")
	change("\n3 2001\n", "\n4 2001\n")
	if summary := o.succeeds("env", convert...); summary.ResumedShards > 0 || sdfs(t, o.dir, "export", "g.bin").stdout == edges {
		t.Errorf("stale shards were used: %+v", summary)
	}
}

func TestAnInputThatIsWrittenMeanwhileIsNamed(t *testing.T) {
	o := newOnTasks(t, "%d")
	o.sdfs(`sh -c '"$@"; printf 5 1<>edges.txt' writer`, "convert", "edges.txt").exits(exitFailure, "edges.txt has changed")
	o.isClear()
}

func TestTasksGiveUpThreadsLikeTheLeader(t *testing.T) {
	o := newOnTasks(t, "%d")
	line(t, o.dir, "generate gnm -n 2000 -m 500000 -o g.bin").exits(0)
	analyze := []string{"analyze", "g.bin", "--threads", "32", "--memory"}
	least := leastMemory(sdfs(t, o.dir, append(analyze, "1M")...))
	if ranks := o.succeeds("env", append(analyze, least.Flag())...).Ranks; ranks[0].Threads != 1 {
		t.Errorf("in %v: %+v", least, ranks)
	}
}

func TestFinishingAloneRemovesWhatALauncherLeft(t *testing.T) {
	o := newOnTasks(t, "%d")
	o.sdfs(o.launcher(3, leaderStopped), "convert", "edges.txt").exits(exitResume)
	if sdfs(t, o.dir, "convert", "edges.txt", "-o", "other.bin").exits(0); listing(t, o.work) == "" {
		t.Fatal("another job removed the shards")
	}
	sdfs(t, o.dir, "convert", "edges.txt", "--threads", "1").exits(0, "removed "+o.work)
	if o.isClear(); listing(t, o.dir) != "edges.bin edges.txt other.bin" {
		t.Errorf("the folder holds %s", listing(t, o.dir))
	}
}

func TestALauncherThatWaitsIsHeard(t *testing.T) {
	o := newOnTasks(t, "%d")
	sdfs(t, o.dir, "convert", "edges.txt", "-o", "g.bin").exits(0)
	// The launcher waits until the leader has said both things.
	writeFile(t, o.dir, "queue.sh", `echo queued >&2; for _ in $(seq 100); do
		grep -q 'note: queued' log && grep -q 'started no task' log && exec "$@"; sleep 0.2; done`)
	log, err := os.Create(filepath.Join(o.dir, "log"))
	if err != nil {
		t.Fatal(err)
	}
	defer log.Close()
	cmd := command(t, o.dir, "analyze", "g.bin", "--launcher", "sh queue.sh", "--work", o.work)
	cmd.Stderr = log
	if got := startCommand(t, cmd)().exits(0); !strings.Contains(got.stdout, " thread") || strings.Count(readFile(t, o.dir, "log"), "started no task") != 1 {
		t.Errorf("%s\n%s", got.stdout, readFile(t, o.dir, "log"))
	}
}

func TestSignalsReachTheTasks(t *testing.T) {
	o := newOnTasks(t, "%d")
	sdfs(t, o.dir, "convert", "edges.txt", "-o", "g.bin").exits(0)
	// This launcher passes no signal on, and its task says which one it got.
	writeFile(t, o.dir, "task.sh", `trap 'echo TERM >got; exit' TERM; kill -USR1 $1; sleep 60 & wait`)
	o.sdfs(`sh -c 'sh task.sh $PPID & wait'`, "analyze", "g.bin").exits(128 + int(syscall.SIGUSR1))
	o.isClear()
	if readFile(t, o.dir, "got") != "TERM\n" {
		t.Error("the task got no SIGTERM")
	}
}
