package main

import "testing"

func TestTheChoiceOfMethod(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	line(t, dir, "generate web -n 20000 -o web.bin").exits(0)
	line(t, dir, "generate gnm -n 30000 -m 400000 -o gnm.bin").exits(0)
	line(t, dir, "generate gnm -n 10000 -m 400000 --directed -o arcs.bin").exits(0)
	for _, c := range []struct{ job, want string }{
		{"web.bin", "packed"},
		{"web.bin --memory 1G", "packed"},
		{"gnm.bin", "klev, k=5"},
		{"gnm.bin --memory auto", "klev, k=5"},
		{"arcs.bin", "directed, k=5"},
		{"arcs.bin --memory 1G", "packed"},
		{"arcs.bin --memory auto", "packed"},
	} {
		info := decode[infoSummary](line(t, dir, "info --json --threads 1 "+c.job))
		got := decode[runSummary](line(t, dir, "run --json --threads 1 -o one.tsv "+c.job))
		if withK(got.Algorithm, got.K) != c.want || *info.Choice != (chosenMethod{got.Algorithm, got.K, got.PredictedRSS}) {
			t.Errorf("%s: info shows %+v, and run took %+v, not %s", c.job, info.Choice, got, c.want)
		}
		if line(t, dir, "run --verify --threads 5 -o five.tsv "+c.job).exits(0); readFile(t, dir, "one.tsv") != readFile(t, dir, "five.tsv") {
			t.Errorf("%s: the threads change the tree", c.job)
		}
	}
	for job, want := range map[string]string{
		"run web.bin -k 5":                  "klev, k=5",
		"run web.bin --algo klev":           "klev, k=5",
		"run gnm.bin --algo packed":         "packed",
		"analyze web.bin --algo packed":     "packed",
		"analyze arcs.bin --algo packed":    "packed",
		"analyze arcs.bin --memory 1G":      "packed",
		"analyze arcs.bin -k 2 --memory 1G": "directed, k=2",
	} {
		if got := decode[searchSummary](line(t, dir, job+" --json")); withK(got.Algorithm, got.K) != want {
			t.Errorf("%s took %+v, not %s", job, got, want)
		}
	}
	line(t, dir, "run gnm.bin --algo packed --memory 1M").exits(exitFailure, "--algo packed needs")
}

func TestASearchResumesByTheMethodThatBeganIt(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	line(t, dir, "generate web -n 20000 -o g.bin").exits(0)
	const stopped = " --max-passes 1 --checkpoint-interval 1ns"
	line(t, dir, "run g.bin --checkpoint c -k 1"+stopped).exits(exitFailure, "--max-passes")
	if got := decode[runSummary](line(t, dir, "run g.bin --checkpoint c --verify --json")); got.K != 1 {
		t.Errorf("a search with k=1 went on as %+v", got)
	}
	line(t, dir, "run g.bin --checkpoint c --algo packed"+stopped).exits(exitFailure, "--max-passes")
	line(t, dir, "run g.bin --checkpoint c -k 5").exits(exitFailure, "in packed rows")
	if got := decode[runSummary](line(t, dir, "run g.bin --checkpoint c --verify --json").exits(0, "resuming")); got.Algorithm != packedAlgorithm || got.Passes != 2 {
		t.Errorf("a search in packed rows went on as %+v", got)
	}
}
