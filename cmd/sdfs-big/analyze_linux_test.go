package main

import (
	"fmt"
	"strings"
	"syscall"
	"testing"
)

func TestAnalyzeResumesAfterASignal(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	line(t, dir, "generate gnm -n 30000 -m 40000 -o g.bin").exits(0)
	const words = "analyze g.bin --json --checkpoint c --checkpoint-interval 1ns"
	want, resumed := findings(line(t, dir, words)), 0
	for at := 0; ; at += 3 {
		cmd := command(t, dir, strings.Fields(words)...)
		cmd.Env = append(cmd.Env, fmt.Sprintf("%s=%d %d", mishapVariable, at, syscall.SIGUSR1))
		stopped := startCommand(t, cmd)()
		if stopped.status == 0 {
			break
		}
		stopped.exits(exitResume, "the same command will resume")
		again := line(t, dir, words)
		if got := findings(again); got != want || listing(t, dir+"/c") != "" {
			t.Fatalf("after a signal at %d: got %s, want %s, and an empty folder", at, got, want)
		}
		resumed += strings.Count(again.stderr, "resuming")
	}
	if resumed < 2 {
		t.Errorf("only %d runs resumed", resumed)
	}
}
