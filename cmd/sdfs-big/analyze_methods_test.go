package main

import (
	"path/filepath"
	"strings"
	"testing"
)

// analyzedInto returns the summary of an analysis of g.bin, and its tables but
// for the odd cycle.
func analyzedInto(t *testing.T, dir, flags string) (summary map[string]any, tables string) {
	t.Helper()
	summary = decode[map[string]any](line(t, dir, "analyze g.bin --json -o tables "+flags))
	for _, name := range []string{"vertices", "bridges", "articulation_points", "biconnected_components"} {
		tables += readFile(t, filepath.Join(dir, "tables"), name+".tsv")
	}
	return summary, tables
}

func TestAnalyzeSearchesOnlyWhenAsked(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	line(t, dir, "generate gnm -n 300 -m 400 -o g.bin").exits(0)
	plain, want := analyzedInto(t, dir, "")
	if plain["k"] != 0.0 || plain["passes"] != 1.0 || plain["height"] == 0.0 || plain["bridges"] == 0.0 {
		t.Errorf("got %v", plain)
	}
	for flags, algorithm := range map[string]string{
		"-k 5 --seed 3 --max-passes 1 --memory 1G --checkpoint c": twoPassAlgorithm,
		"--algo klev": "klev", "--root 7": "klev", "--dot g.dot": "klev",
	} {
		summary, tables := analyzedInto(t, dir, flags)
		if summary["algorithm"] != algorithm || tables != want || len(summary) != len(plain) {
			t.Errorf("%s: other tables, or the summary %v", flags, summary)
		}
	}
}

func TestAnalyzeFinishesASearchUnderWay(t *testing.T) {
	t.Parallel()
	dir := denseGraph(t)
	_, want := analyzedInto(t, dir, "")
	line(t, dir, "analyze g.bin --algo klev -k 1 --checkpoint c --max-passes 1").exits(exitFailure, "--max-passes")
	summary, tables := analyzedInto(t, dir, "--checkpoint c")
	if summary["algorithm"] != "klev" || summary["k"] != 1.0 || tables != want || listing(t, dir+"/c") != "" {
		t.Errorf("other tables, a checkpoint left behind, or the summary %v", summary)
	}
}

func TestAnalyzeSearchesIfOnlyThatFits(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	line(t, dir, "generate gnm -n 1500000 -m 1000 -o g.bin").exits(0)
	_, advice, _ := strings.Cut(line(t, dir, "analyze g.bin --memory 1M").exits(exitFailure).stderr, "give it ")
	least := advice[:strings.Index(advice, "M")+1]
	if summary := decode[map[string]any](line(t, dir, "analyze g.bin --json --memory "+least)); summary["algorithm"] != "klev" {
		t.Errorf("in %s: got %v", least, summary)
	}
}
