package main

import (
	"fmt"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

func TestShardsNeedFewOpenFiles(t *testing.T) {
	t.Parallel()
	var pairs strings.Builder
	for v := range 200 {
		fmt.Fprintln(&pairs, v, v+200)
	}
	dir := converted(t, pairs.String())
	got := decode[extractSummary](limited(t, dir, "-n 32", "extract g.bin --shards 100 -o out --json"))
	if fmt.Sprint(got.ShardEdges) != "["+strings.Repeat(" 2", 100)[1:]+"]" {
		t.Errorf("the shards have %v edges", got.ShardEdges)
	}
}

func TestExtractOnAFullDisk(t *testing.T) {
	t.Parallel()
	dir := converted(t, sparseIDEdges(5000, 20_000))
	for _, flags := range []string{"-o out.bin", "-o out.tsv", "-o out --shards 2"} {
		limited(t, dir, "-f 8", "extract g.bin "+flags).exits(exitFailure, "file too large")
	}
	if got := listing(t, dir); got != "edges.txt g.bin" {
		t.Errorf("the folder holds %s", got)
	}
}

func TestStoppedShardsLeaveNothingAndResume(t *testing.T) {
	t.Parallel()
	dir := converted(t, triangle)
	// So many files take long enough to be stopped among them.
	stopped := func(signal syscall.Signal, flags ...string) outcome {
		before := listing(t, dir)
		cmd := command(t, dir, append([]string{"extract", "g.bin", "--shards", "65536", "-o", "out"}, flags...)...)
		wait := startCommand(t, cmd)
		for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(time.Millisecond) {
			if begun, _ := filepath.Glob(dir + "/.out.*/new/shard-1.bin"); len(begun) > 0 && !strings.Contains(before, filepath.Base(filepath.Dir(filepath.Dir(begun[0])))) {
				break
			}
		}
		if err := cmd.Process.Signal(signal); err != nil {
			t.Fatal(err)
		}
		return wait()
	}
	stopped(syscall.SIGKILL).exits(-1)
	stopped(syscall.SIGTERM).exits(128 + int(syscall.SIGTERM))
	if got := listing(t, dir); got != "edges.txt g.bin" {
		t.Errorf("the folder holds %s", got)
	}
	stopped(syscall.SIGTERM, "--checkpoint", "saved").exits(exitResume)
	line(t, dir, "extract g.bin --shards 1 -o out --checkpoint saved").exits(0, "resuming")
	if got := line(t, dir, "export out/shard-0.bin").stdout; got != strings.ReplaceAll(triangle, " ", "\t") {
		t.Errorf("the shard holds %q", got)
	}
}
