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
	// keptOutput and shownLines bound what is kept and quoted of a launcher's output.
	keptOutput, shownLines = 64 << 10, 6
)

// launcher is the command that starts the tasks.
type launcher struct {
	words  []string
	binary string
}

func newLauncher(command string) (l launcher, err error) {
	if l.words, err = Words(command); err != nil {
		return l, err
	}
	if _, err := exec.LookPath(l.words[0]); err != nil {
		return l, fmt.Errorf("cannot run the --launcher %s: %w", l.words[0], errors.Unwrap(err))
	}
	l.binary, err = os.Executable()
	return l, err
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

// run starts the tasks of a plan and waits for the launcher, calling look from
// time to time. A cancelled context ends them.
func (l launcher) run(ctx context.Context, plan string, look func()) (ending, error) {
	cmd := exec.CommandContext(ctx, l.words[0], slices.Concat(l.words[1:], []string{l.binary, Command, plan})...)
	// The leader's own output may be data, and a failure is to be one message.
	output := new(firstBytes)
	cmd.Env, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = withoutRanks(limits.LauncherEnv(os.Environ())), output, output, Grace
	killRest := isolate(cmd)
	if err := cmd.Start(); err != nil {
		return ending{}, fmt.Errorf("cannot run the --launcher %s: %w", l.words[0], err)
	}
	defer killRest()
	ended := make(chan struct{})
	go func() {
		_ = cmd.Wait() // the results and ProcessState say how it went
		close(ended)
	}()
	for {
		select {
		case <-ended:
			return ending{l.words[0], cmd.ProcessState.String(), string(*output)}, nil
		case <-time.After(lookInterval):
			look()
		}
	}
}

// firstBytes keeps the start of what is written to it, where the cause of a
// failure is.
type firstBytes []byte

func (b *firstBytes) Write(p []byte) (int, error) {
	*b = append(*b, p[:min(len(p), keptOutput-len(*b))]...)
	return len(p), nil
}

// ending is how a launcher ended.
type ending struct{ name, status, output string }

func (e ending) String() string {
	var lines []string
	for line := range strings.Lines(e.output) {
		// Open MPI draws rules of dashes, and all tasks may say the same.
		if line = strings.Trim(line, "- \t\r\n"); line != "" && len(lines) < shownLines && !slices.Contains(lines, line) {
			lines = append(lines, line)
		}
	}
	text := fmt.Sprintf("the launcher %s ended with %s", e.name, e.status)
	if len(lines) == 0 {
		return text + ", and no task said why"
	}
	return fmt.Sprintf("%s, and printed: %.1000s", text, strings.Join(lines, " | "))
}
