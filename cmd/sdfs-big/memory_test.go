package main

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/job"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/treefile"
	"github.com/sdfs-big/sdfs-big/internal/limits"
)

// budgetedGraph returns a folder with g.bin, for which k is useful up to 8 and each
// step costs over 1 MiB, and the peak that run predicts for a k.
func budgetedGraph(t *testing.T) (dir string, need func(k int) limits.Size) {
	t.Helper()
	if testing.Short() {
		t.Skip("the graph is large for the race detector, and planning is not concurrent")
	}
	dir = t.TempDir()
	line(t, dir, "generate gnm -n 140000 -m 1300000 -o g.bin").exits(0)
	s := &session{threads: 1}
	g, closeGraph, err := (&graphFlags{}).open(s, dir+"/g.bin")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(closeGraph)
	writing := job.Request{After: afterSearch(g, treefile.Options{}, false)}
	return dir, func(k int) limits.Size { return s.job(g).Predict(job.Search(g, nil), writing, job.Choice{K: k}) }
}

func inBytes(size limits.Size) string { return strconv.FormatUint(uint64(size), 10) }

func TestMemoryCeilingPicksOrRefusesK(t *testing.T) {
	dir, need := budgetedGraph(t)
	const run = "run g.bin --threads 1 -o tree.tsv --json --verify "
	line(t, dir, run+"-k 5 --memory "+inBytes(need(5)-1)).exits(exitFailure, "k=5 needs "+inBytes(need(5))+" bytes", "give it "+need(5).Flag(), "use -k 4")
	line(t, dir, run+"--memory 1M").exits(exitFailure, "no k fits")
	line(t, dir, run+"--algo simp --memory 1M").exits(exitFailure, "--algo simp needs")
	line(t, dir, "analyze g.bin -k 5 --memory 1M").exits(exitFailure, "not enough memory")
	if got := listing(t, dir); got != "g.bin" {
		t.Errorf("the folder holds %s", got)
	}
	for ceiling, want := range map[limits.Size]int{need(3): 3, 100 * limits.GiB: 5} {
		if got := decode[runSummary](line(t, dir, run+"--memory "+inBytes(ceiling))); got.K != want || got.PredictedRSS != need(want) {
			t.Errorf("--memory %v: %+v, want k=%d", ceiling, got, want)
		}
	}
}

func TestSlurmSetsThreadsAndLowersK(t *testing.T) {
	dir, need := budgetedGraph(t)
	cmd := command(t, dir, "run", "g.bin", "--json", "--verify")
	cmd.Env = append(cmd.Env, "SLURM_CPUS_PER_TASK=1", "SLURM_MEM_PER_CPU="+strings.TrimSuffix(need(2).Flag(), "M"))
	if got := decode[runSummary](startCommand(t, cmd)().exits(0, "note: using k=2", "SLURM_MEM_PER_CPU")); got.K != 2 || got.Threads != 1 {
		t.Errorf("%+v", got)
	}
	cmd = command(t, dir, "run", "g.bin", "--memory", "1G", "--verify")
	cmd.Env = append(cmd.Env, "SLURM_MEM_PER_NODE=20")
	startCommand(t, cmd)().exits(0, "warning: ", "SLURM_MEM_PER_NODE allows only 20 MiB")
}

func TestResumeKeepsTheKThatWasPicked(t *testing.T) {
	t.Parallel()
	dir, need := budgetedGraph(t)
	want, _ := searchedTree(t, dir, "-k 2")
	const run = "run g.bin --checkpoint c --threads 1 "
	line(t, dir, run+"--max-passes 1 --memory "+inBytes(need(2))).exits(exitFailure, "--max-passes")
	line(t, dir, run+"--memory "+inBytes(need(2)-1)).exits(exitFailure, "resuming", "k=2", need(2).Flag())
	line(t, dir, run+"-k 3").exits(exitFailure, "its k is 2, not 3")
	if got, summary := searchedTree(t, dir, "--checkpoint c --threads 3 --memory 10G"); got != want || summary.K != 2 {
		t.Errorf("the resumed tree differs: %+v", summary)
	}
}

// neededMemory reads a refusal, which says what to give the job for all its threads.
func neededMemory(refusal outcome) limits.Size { return sizeAfter(refusal, "give it ") }

// leastMemory is neededMemory for a job that may give up threads.
func leastMemory(refusal outcome) limits.Size {
	if strings.Contains(refusal.stderr, " threads, or ") {
		return sizeAfter(refusal, " threads, or ")
	}
	return neededMemory(refusal)
}

func sizeAfter(refusal outcome, phrase string) limits.Size {
	_, advice, _ := strings.Cut(refusal.exits(exitFailure).stderr, phrase)
	var mib limits.Size
	if _, err := fmt.Sscanf(advice, "%dM", &mib); err != nil {
		refusal.t.Fatalf("%q: %v", advice, err)
	}
	return mib * limits.MiB
}

func skipUnlessRSSIsOurs(t *testing.T) {
	info, _ := debug.ReadBuildInfo()
	if runtime.GOOS != "linux" || info == nil || slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("the plan is calibrated on Linux, and the race detector has memory of its own")
	}
}

// Each job is given the least that it accepts. The data is larger than the allowance
// for the runtime, so an array that the plan forgot would show.
func TestJobsOnAGraphStayWithinMemory(t *testing.T) {
	skipUnlessRSSIsOurs(t)
	t.Parallel()
	dir := t.TempDir()
	line(t, dir, "generate gnm -n 1500000 -m 6000000 -o g.bin").exits(0)
	for words, advice := range map[string]func(outcome) limits.Size{
		"run -k 1 --checkpoint c -o /dev/null --threads 32":   leastMemory,
		"run -k 3 --verify --root 9 -o /dev/null --threads 3": neededMemory,
		"analyze --threads 3":                                 neededMemory,
	} {
		words += " g.bin --json --memory "
		ceiling := advice(line(t, dir, words+"1M"))
		peak := decode[runSummary](line(t, dir, words+ceiling.Flag())).PeakRSS
		if t.Logf("%s%v: %v", words, ceiling, peak); peak > ceiling || peak < ceiling/2 {
			t.Errorf("%s%s peaked at %v", words, ceiling.Flag(), peak)
		}
	}
}

func TestThePredictionCoversAConversion(t *testing.T) {
	skipUnlessRSSIsOurs(t)
	t.Parallel()
	dir := t.TempDir()
	line(t, dir, "generate gnm -n 3000 -m 3000000 -o g.bin").exits(0)
	line(t, dir, "export g.bin -o edges.txt").exits(0)
	line(t, dir, "run edges.txt --memory 1M").exits(exitFailure, "after the conversion may need more")
	converted := decode[runSummary](line(t, dir, "run g.bin --verify --threads 1 --json"))
	got := decode[runSummary](line(t, dir, "run edges.txt --verify --threads 1 --json"))
	if got.PeakRSS <= converted.PredictedRSS || got.PeakRSS > got.PredictedRSS {
		t.Errorf("the peak is %v and the prediction %v, or %v for the search alone", got.PeakRSS, got.PredictedRSS, converted.PredictedRSS)
	}
}

func TestConvertStaysWithinMemory(t *testing.T) {
	skipUnlessRSSIsOurs(t)
	t.Parallel()
	const ceiling, edges = 40 * limits.MiB, 5_000_000 // the edges alone take 38 MiB as pairs
	dir := t.TempDir()
	line(t, dir, fmt.Sprint("generate gnm -n 50000 -o g.bin -m ", edges)).exits(0)
	line(t, dir, "export g.bin -o edges.txt").exits(0)
	for _, flags := range []string{"--threads 8", "--threads 2 --ids text --checkpoint c"} {
		got := decode[convertSummary](line(t, dir, "convert edges.txt -o got.bin --json --memory "+ceiling.Flag()+" "+flags))
		if t.Logf("%s: %v", flags, got.PeakRSS); got.PeakRSS > ceiling || got.PeakRSS == 0 || got.Edges != edges || got.SpilledBytes == 0 {
			t.Errorf("%s: %+v", flags, got)
		}
	}
}

// BenchmarkPeakRSS sets the predicted peak beside the one the kernel measured,
// with --memory at the prediction itself. It fails if the peak is higher, or more
// than 15% lower. Run it with -benchtime 1x.
func BenchmarkPeakRSS(b *testing.B) {
	if runtime.GOOS != "linux" {
		b.Skip("the plan is calibrated on Linux")
	}
	binary := builtBinary(b)
	for _, graph := range []struct{ name, generate string }{
		{"dense", "gnm -n 4000000 -m 64000000"},
		{"skewed", "rmat --scale 22 --edge-factor 12"},
		{"sparse", "gnm -n 4000000 -m 10000000"},
		{"components", "gnm -n 8000000 -m 3000000"},
	} {
		b.Run(graph.name, func(b *testing.B) {
			dir := b.TempDir()
			line(b, dir, "generate "+graph.generate+" -o g.bin").exits(0)
			for _, job := range []string{
				"run -k 1 -o /dev/null",
				"run -k 5 -o /dev/null",
				"run -k 2 --verify --checkpoint c --columns all --format parquet -o /dev/null",
				"analyze -k 5",
				"analyze -k 1 -o /dev/null",
			} {
				b.Run(strings.Join(strings.Fields(job)[:3], "_"), func(b *testing.B) {
					measurePeak(b, binary, dir, job+" g.bin --json")
				})
			}
		})
	}
}

func measurePeak(b *testing.B, binary, dir, job string) {
	run := func(words string) outcome {
		cmd := command(b, dir, strings.Fields(words)...)
		cmd.Path = binary
		return startCommand(b, cmd)()
	}
	predicted, peak := neededMemory(run(job+" --memory 1M")), limits.Size(0)
	for b.Loop() {
		peak = max(peak, decode[runSummary](run(job+" --memory "+predicted.Flag())).PeakRSS)
	}
	b.ReportMetric(float64(predicted/limits.MiB), "predicted-MiB")
	b.ReportMetric(float64(peak)/float64(limits.MiB), "peak-MiB")
	if peak > predicted || float64(predicted) > 1.15*float64(peak) {
		b.Errorf("predicted %v, measured %v", predicted, peak)
	}
}
