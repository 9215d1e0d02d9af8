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

func TestHintsAreRespelledAndTheUsersTextIsNot(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, dir, "a --columns.txt", "1 2\n3 --format\n")
	sdfs(t, dir, "run", "a --columns.txt", "--ids", "integer").exits(1, `a --columns.txt: line 2: "3 --format": "--format" is not`)
	writeFile(t, dir, "triples.txt", "a --columns b\nb --format c\n")
	line(t, dir, "run triples.txt").exits(0, `"a --columns b"`, "--input-columns picks others")
	writeFile(t, dir, "wide.txt", "0.5 --columns b c\n0.7 d e f\n")
	line(t, dir, "run wide.txt").exits(1, `["--columns" "d"]`, "name two with --input-columns")
	writeFile(t, dir, "contacts.txt", "100 1 2\n120 2 3\n140 3 1\n160 3 4\n")
	line(t, dir, "run contacts.txt").exits(0, "--input-columns picks others", "pass --input-columns 2,3")
	writeFile(t, dir, "weights.txt", "0.5 1 2\n0.7 2 3\n0.1 3 1\n0.9 3 4\n")
	line(t, dir, "run weights.txt").exits(0, "warning", "--input-columns picks others")
}

func TestPreviewConvertsNothing(t *testing.T) {
	dir := t.TempDir()
	// The bad line lies beyond what a preview reads.
	writeFile(t, dir, "pairs.csv", "score,id_l,id_r\n0.1,x,y\n"+strings.Repeat("0.9,Ada,Bo Chen\n", 50_000)+"oops\n")
	const words = "convert pairs.csv --min score=0.5"
	text := line(t, dir, words+" --preview").exits(0).stdout
	for _, want := range []string{"CSV", `columns "id_l" and "id_r"`, "names are a pair", `(Ada, "Bo Chen")`} {
		if !strings.Contains(text, want) {
			t.Errorf("the preview lacks %q:\n%s", want, text)
		}
	}
	if files := listing(t, dir); files != "pairs.csv" {
		t.Errorf("the folder holds %s", files)
	}
	line(t, dir, words).exits(1, "oops")
	got := decode[convertSummary](line(t, dir, words+" --skip-bad-lines --json").exits(0))
	if got.Vertices != 4 || got.Edges != 1 || got.FilteredEdges != 1 || len(got.FirstEdges) != 3 || got.FirstEdges[0] != [2]string{"Ada", "Bo Chen"} {
		t.Errorf("the summary is %+v", got)
	}
}
