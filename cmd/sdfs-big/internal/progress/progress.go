// Package progress shows how far a job has come: a bar with rate and time left
// on a terminal, and an occasional plain line in a log.
package progress

import (
	"fmt"
	"io"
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
	barInterval = 200 * time.Millisecond
	logInterval = 15 * time.Second
)

// Meter shows one step at a time. It is safe for concurrent use.
type Meter struct {
	out      io.Writer
	terminal bool
	now      func() time.Time

	mu    sync.Mutex
	shown time.Time
	step  step
	bar   *progressbar.ProgressBar
}

type step struct {
	label string
	start time.Time
	first uint64 // a resumed step does not start at 0
}

// New returns a Meter that writes to out. A job that ends soon shows nothing.
func New(out io.Writer) *Meter {
	file, ok := out.(*os.File)
	terminal := ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
	return &Meter{out: out, terminal: terminal, now: time.Now, shown: time.Now()}
}

// Update says that the step called label has done so much of total, which is 0
// if unknown. A new label starts a new step. It is cheap enough for every batch.
func (m *Meter) Update(label string, done, total uint64, unit Unit) {
	m.mu.Lock()
	defer m.mu.Unlock()
	now := m.now()
	if label != m.step.label || done < m.step.first {
		m.clear()
		m.step = step{label: label, start: now, first: done}
	}
	interval := logInterval
	if m.terminal {
		interval = barInterval
	}
	if now.Sub(m.shown) < interval {
		return
	}
	m.shown = now
	switch pace := m.step.pace(now, done, total, unit); {
	case m.terminal:
		m.draw(label+pace, done, total)
	case total == 0:
		fmt.Fprintf(m.out, "%s%s\n", label, pace)
	default:
		fmt.Fprintf(m.out, "%s%s (%d%%)\n", label, pace, percent(done, total))
	}
}

func percent(done, total uint64) int { return int(min(100, 100*float64(done)/float64(total))) }

// pace is the amount done, the rate and the time left, as far as they are known.
func (s step) pace(now time.Time, done, total uint64, unit Unit) string {
	text := ": " + unit.format(float64(done))
	seconds := now.Sub(s.start).Seconds()
	if done == s.first || seconds <= 0 {
		return text
	}
	rate := float64(done-s.first) / seconds
	text += ", " + unit.format(rate) + "/s"
	if total > done {
		text += fmt.Sprintf(", %v left", time.Duration(float64(total-done)/rate+0.5)*time.Second)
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

// Clear takes the bar off the screen, to make way for other text.
func (m *Meter) Clear() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.clear()
}

func (m *Meter) clear() {
	if m.bar != nil {
		_ = m.bar.Clear()
		m.bar = nil
	}
}
