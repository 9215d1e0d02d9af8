// Package progress shows how far a job has come: a bar with rate and time left
// on a terminal, and an occasional plain line in a log.
package progress

import (
	"fmt"
	"io"
	"math"
	"os"
	"sync"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/sdfs-big/sdfs-big/internal/limits"
)

// Unit is what a step counts: any plural noun.
type Unit string

// The usual units.
const (
	Bytes    Unit = "bytes"
	Edges    Unit = "edges"
	Vertices Unit = "vertices"
)

func (u Unit) format(amount float64) string {
	if u == Bytes {
		return limits.Size(amount).String()
	}
	value, prefix := humanize.ComputeSI(float64(uint64(amount)))
	return fmt.Sprintf("%s%s %s", humanize.FtoaWithDigits(value, 1), prefix, u)
}

const (
	// beat is how often a terminal is redrawn, and a log is considered.
	beat = 200 * time.Millisecond
	// A log names each step that lasts logFirst, and has a line every logInterval.
	logFirst    = 2 * time.Second
	logInterval = 15 * time.Second
	// A step that has not advanced for so long has no rate worth showing.
	stalled = 2 * time.Second
)

// Meter shows one step at a time. It draws by the clock and not when it is told
// something, so the display stays true through work that reports nothing. It is
// safe for concurrent use.
type Meter struct {
	out      io.Writer
	terminal bool

	mu     sync.Mutex
	step   step        // its label is empty between steps
	timer  *time.Timer // nil between steps
	logged time.Time   // when the last line was written
	bar    *progressbar.ProgressBar
}

type step struct {
	label        string
	unit         Unit // empty for a phase
	done, total  uint64
	first        uint64 // a resumed step does not start at 0
	start, moved time.Time
	logged       bool
}

// New returns a Meter that writes to out. A job that ends soon shows nothing.
func New(out io.Writer) *Meter {
	file, ok := out.(*os.File)
	terminal := ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
	return &Meter{out: out, terminal: terminal, logged: time.Now()}
}

// Update says that the step called label has done so much of total, which is 0
// if unknown. A new label starts a new step. It is cheap enough for every batch.
func (m *Meter) Update(label string, done, total uint64, unit Unit) {
	m.mu.Lock()
	defer m.mu.Unlock()
	now, s := time.Now(), &m.step
	if label != s.label || total != s.total || unit != s.unit || done < s.done {
		m.erase()
		*s = step{label: label, unit: unit, total: total, first: done, start: now}
	}
	s.done, s.moved = done, now
	if m.timer == nil {
		m.timer = time.AfterFunc(beat, m.show)
	}
}

// Phase starts a step that has nothing to count, and shows how long it has taken.
func (m *Meter) Phase(label string) { m.Update(label, 0, 0, "") }

func (m *Meter) show() {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.timer == nil {
		return
	}
	m.timer.Reset(beat)
	now, s := time.Now(), &m.step
	if m.terminal {
		m.draw(s.text(now), s.done, s.total)
		return
	}
	if isNews := !s.logged && now.Sub(s.start) >= logFirst; !isNews && now.Sub(m.logged) < logInterval {
		return
	}
	m.logged, s.logged = now, true
	if s.total == 0 {
		fmt.Fprintln(m.out, s.text(now))
	} else {
		fmt.Fprintf(m.out, "%s (%d%%)\n", s.text(now), percent(s.done, s.total))
	}
}

func percent(done, total uint64) int { return int(min(100, 100*float64(done)/float64(total))) }

// text has the amount done, the rate and the time left, as far as they are known.
func (s *step) text(now time.Time) string {
	taken := now.Sub(s.start).Round(time.Second)
	if s.unit == "" {
		return fmt.Sprintf("%s: %v", s.label, taken)
	}
	text := s.label + ": " + s.unit.format(float64(s.done))
	seconds := s.moved.Sub(s.start).Seconds()
	if s.done == s.first || seconds <= 0 || now.Sub(s.moved) >= stalled {
		return fmt.Sprintf("%s after %v", text, taken)
	}
	rate := float64(s.done-s.first) / seconds
	text += ", " + s.unit.format(rate) + "/s"
	if left := math.Round(float64(s.total-min(s.done, s.total)) / rate); left >= 1 {
		text += fmt.Sprintf(", %v left", time.Duration(left)*time.Second)
	}
	return text
}

func (m *Meter) draw(text string, done, total uint64) {
	if m.bar == nil {
		length := 100
		if total == 0 {
			length = -1 // a spinner
		}
		m.bar = progressbar.NewOptions(length,
			progressbar.OptionSetWriter(m.out),
			progressbar.OptionSetWidth(15),
			progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetElapsedTime(false),
			progressbar.OptionSetSpinnerChangeInterval(0),
			progressbar.OptionShowDescriptionAtLineEnd())
	}
	// Losing the terminal is no reason to stop a job.
	m.bar.Describe(text)
	if total > 0 {
		_ = m.bar.Set(min(99, percent(done, total))) // at 100 a bar stops redrawing
	}
}

// Println writes a line that stays. The step goes on below it.
func (m *Meter) Println(text string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.erase()
	fmt.Fprintln(m.out, text)
}

// Clear ends the step, and takes its bar off the screen.
func (m *Meter) Clear() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.erase()
	if m.timer != nil {
		m.timer.Stop()
	}
	m.step, m.timer = step{}, nil
}

func (m *Meter) erase() {
	if m.bar != nil {
		_ = m.bar.Clear()
		m.bar = nil
	}
}
