package main

import (
	"strings"
	"testing"
)

func TestConvertReportsWhatItDid(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, dir, "trades.csv", "day,buyer,seller\n1,Ada,Bo\n2,Bo,Ada\n3,Cy,Cy\n4\n5,Bo,Di\n")
	line(t, dir, "convert trades.csv --columns buyer,seller").exits(1, "trades.csv", "5")
	const words = "convert trades.csv --columns buyer,seller --multigraph --skip-bad-lines"
	got := decode[convertSummary](line(t, dir, words+" --json").exits(0))
	if got.Vertices != 4 || got.Edges != 2 || got.Loops != 1 || got.Repeats != 1 || got.ParallelEdges != 1 || got.SkippedLines != 1 {
		t.Errorf("the summary is %+v", got)
	}
	text := line(t, dir, words).exits(0).stdout
	for _, want := range []string{"CSV", "loops dropped", "repeats merged", "parallel edges", "bad lines skipped", "trades.bin"} {
		if !strings.Contains(text, want) {
			t.Errorf("the summary lacks %q:\n%s", want, text)
		}
	}
}

func TestReadingFlagsOfOtherCommands(t *testing.T) {
	dir := converted(t, "0 1\n")
	writeFile(t, dir, "wide.csv", "a,b,c\nx,1,2\n")
	line(t, dir, "run wide.csv --input-columns b,c").exits(0)
	line(t, dir, "run wide.csv --input-columns b").exits(2, "--input-columns")
	line(t, dir, "analyze g.bin --multigraph").exits(2, "already converted", "--multigraph")
}
