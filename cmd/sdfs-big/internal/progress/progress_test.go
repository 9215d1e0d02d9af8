package progress

import (
	"strings"
	"testing"
	"time"
)

// minute feeds a meter one update a second, of a step resumed at 40M edges.
func minute(terminal bool, total uint64) string {
	var out strings.Builder
	now := time.Unix(0, 0)
	m := &Meter{out: &out, terminal: terminal, shown: now, now: func() time.Time { return now }}
	for second := range uint64(60) {
		m.Update("pass 2", 40e6+second*1e6, total, Edges)
		now = now.Add(time.Second)
	}
	m.Clear()
	return out.String()
}

func TestLogGetsOccasionalPlainLines(t *testing.T) {
	want := `pass 2: 55M edges, 1M edges/s, 45s left (55%)
pass 2: 70M edges, 1M edges/s, 30s left (70%)
pass 2: 85M edges, 1M edges/s, 15s left (85%)
`
	if got := minute(false, 100e6); got != want {
		t.Errorf("got:\n%s", got)
	}
}

func TestTerminalGetsOneLineThatIsCleared(t *testing.T) {
	for total, want := range map[uint64]string{100e6: "pass 2: 70M edges, 1M edges/s, 30s left", 0: "pass 2: 70M edges, 1M edges/s"} {
		got := minute(true, total)
		if !strings.Contains(got, want) || strings.Contains(got, "\n") || !strings.HasSuffix(got, " \r") {
			t.Errorf("total %d: %q", total, got)
		}
	}
}
