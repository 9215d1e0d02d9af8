package launch

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/sdfs-big/sdfs-big/internal/limits"
)

const (
	// Grace is how long a launcher gets to end its tasks before it is killed.
	Grace = 5 * time.Second
	// lookInterval is the time between looks at a step's progress.
	lookInterval = 2 * time.Second
	// Of one launch's output, so many lines are kept and shown, and quoted in an error.
	keptLines, quotedLines = 30, 6
	longestLine            = 1000
)

// launcher is the command that starts the tasks.
type launcher struct {
	invocation
	binary string
}

func newLauncher(command string) (launcher, error) {
	words, err := Words(command)
	if err != nil {
		return launcher{}, err
	}
	if _, err := exec.LookPath(words[0]); err != nil {
		return launcher{}, fmt.Errorf("cannot run the --launcher %s: %w", words[0], errors.Unwrap(err))
	}
	binary, err := os.Executable()
	return launcher{adapt(words, limits.LauncherEnv(os.Environ()), userMPIParameters()), binary}, err
}

// Words splits a launcher's command at spaces. Quotes keep a word together, and
// nothing else has a meaning, since no shell is run.
func Words(command string) ([]string, error) {
	var words []string
	for rest := strings.TrimSpace(command); rest != ""; rest = strings.TrimSpace(rest) {
		var word strings.Builder
		for rest != "" && (rest[0] > unicode.MaxASCII || !unicode.IsSpace(rune(rest[0]))) {
			part, after, closed := rest[:1], rest[1:], true
			if part == `"` || part == "'" {
				part, after, closed = strings.Cut(after, part)
			}
			if !closed {
				return nil, errors.New("--launcher has a quote that is not closed")
			}
			word.WriteString(part)
			rest = after
		}
		words = append(words, word.String())
	}
	if len(words) == 0 {
		return nil, errors.New("--launcher needs a command, such as srun or 'mpirun -n 16'")
	}
	return words, nil
}

// run starts the tasks of a plan and waits for the launcher, calling look from time to
// time, and show with each line that it prints. A cancelled context ends the tasks.
func (l launcher) run(ctx context.Context, plan string, look func(), show func(line string)) (*transcript, error) {
	cmd := exec.CommandContext(ctx, l.words[0], slices.Concat(l.words[1:], []string{l.binary, Command, plan})...)
	// The leader's own output may be data, so the launcher cannot share it.
	said := &transcript{launcher: l.words[0], show: show}
	cmd.Env, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = l.env, said, said, Grace
	killRest, err := isolate(cmd, plan)
	if err == nil {
		defer killRest()
		err = cmd.Start()
	}
	if err != nil {
		return nil, fmt.Errorf("cannot run the --launcher %s: %w", l.words[0], err)
	}
	ended := make(chan struct{})
	go func() {
		_ = cmd.Wait() // the results and ProcessState say how it went
		close(ended)
	}()
	for {
		select {
		case <-ended:
			said.endLine()
			said.status = cmd.ProcessState.String()
			return said, nil
		case <-time.After(lookInterval):
			look()
		}
	}
}

// transcript is how a launcher ended, and the start of what it printed, where the cause
// of a failure is.
type transcript struct {
	launcher, status string
	lines            []string
	unfinished       []byte // of the next line
	show             func(line string)
}

func (t *transcript) Write(p []byte) (int, error) {
	for _, b := range p {
		if b == '\n' {
			t.endLine()
		} else if len(t.unfinished) < longestLine {
			t.unfinished = append(t.unfinished, b)
		}
	}
	return len(p), nil
}

func (t *transcript) endLine() {
	// Open MPI draws rules of dashes, and all tasks may say the same.
	line := strings.Trim(string(t.unfinished), "- \t\r")
	if t.unfinished = t.unfinished[:0]; line == "" || len(t.lines) == keptLines || slices.Contains(t.lines, line) {
		return
	}
	// The tasks' own errors are left to the leader, which makes one message of them.
	if t.lines = append(t.lines, line); !strings.Contains(line, "sdfs-big: ") {
		t.show(line)
	}
}

func (t *transcript) String() string {
	text := fmt.Sprintf("the launcher %s ended with %s", t.launcher, t.status)
	if len(t.lines) == 0 {
		return text + ", and no task said why"
	}
	return fmt.Sprintf("%s, and printed: %.1000s", text, strings.Join(t.lines[:min(len(t.lines), quotedLines)], " | "))
}
