package progress

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// shown returns what a meter writes during work, on a clock that only sleeping moves.
func shown(t *testing.T, terminal bool, work func(*Meter)) string {
	var out strings.Builder
	synctest.Test(t, func(*testing.T) {
		m := New(&out)
		m.terminal = terminal
		work(m)
		m.Clear()
		time.Sleep(time.Minute) // nothing may follow
	})
	return out.String()
}

// scan advances a step by a million edges a second, between the meter's beats.
func scan(m *Meter, from, to, total uint64) {
	for done := from; done < to; done += 1e6 {
		m.Update("pass 2", done, total, Edges)
		time.Sleep(time.Second + time.Nanosecond)
	}
}

func TestLogNamesEachLongStepAndThenHasOccasionalLines(t *testing.T) {
	got := shown(t, false, func(m *Meter) {
		scan(m, 40e6, 75e6, 100e6)
		m.Phase("planting")
		time.Sleep(time.Second)
		m.Phase("regrowing")
		time.Sleep(10 * time.Second)
		m.Println("a note")
		time.Sleep(10 * time.Second)
	})
	want := `pass 2: 41M edges, 999.9k edges/s, 59s left (41%)
pass 2: 56M edges, 999.9k edges/s, 44s left (56%)
pass 2: 71M edges, 999.9k edges/s, 29s left (71%)
regrowing: 2s
a note
regrowing: 17s
`
	if got != want {
		t.Errorf("got:\n%s", got)
	}
}

func TestAJobThatEndsSoonShowsNothing(t *testing.T) {
	for terminal, length := range map[bool]time.Duration{true: beat / 2, false: time.Second} {
		if got := shown(t, terminal, func(m *Meter) { m.Phase("x"); time.Sleep(length) }); got != "" {
			t.Errorf("terminal %t: %q", terminal, got)
		}
	}
}

func TestTerminalGetsOneLineThatIsCleared(t *testing.T) {
	for total, want := range map[uint64]string{100e6: "pass 2: 70M edges, 999.9k edges/s, 30s left", 0: "pass 2: 70M edges, 999.9k edges/s"} {
		got := shown(t, true, func(m *Meter) { scan(m, 40e6, 99e6, total) })
		if !strings.Contains(got, want) || strings.Contains(got, "\n") || !strings.HasSuffix(got, " \r") {
			t.Errorf("total %d: %q", total, got)
		}
	}
}

func TestAStepThatStandsStillPromisesNothing(t *testing.T) {
	got := shown(t, true, func(m *Meter) {
		scan(m, 0, 96e6, 95.2e6)
		time.Sleep(30 * time.Second)
		m.Phase("regrowing")
		time.Sleep(5 * time.Second)
	})
	_, after, found := strings.Cut(got, "pass 2: 95M edges after 1m40s")
	if !found || strings.Contains(after, "left") || strings.Contains(got, " 0s left") || !strings.Contains(after, "regrowing: 4s") {
		t.Errorf("%q", got[max(0, len(got)-500):])
	}
}
