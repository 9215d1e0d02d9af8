//go:build unix

package convert

import (
	"syscall"
	"testing"
)

func TestManyRunsNeedFewFiles(t *testing.T) {
	edges := randomEdges(3, 300, 420000, idKinds["consecutive"])
	input := writeFile(t, t.TempDir(), "edges", edges.text())
	var old syscall.Rlimit
	check(t, syscall.Getrlimit(syscall.RLIMIT_NOFILE, &old))
	check(t, syscall.Setrlimit(syscall.RLIMIT_NOFILE, &syscall.Rlimit{Cur: 32, Max: old.Max}))
	defer func() { check(t, syscall.Setrlimit(syscall.RLIMIT_NOFILE, &old)) }()

	path, report := converted(t, withSmallRuns(Options{}), input)
	if report.SortRuns < 200 {
		t.Errorf("there were only %d runs", report.SortRuns)
	}
	edges.expect(t, path, report, Options{})
}
