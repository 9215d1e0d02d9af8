package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// The tests run this test binary as the command itself, in a process of its own,
// so that streams, signals and exit statuses are real.
const asCommand = "SDFS_TEST_AS_COMMAND"

// running is the session of a process that runs as the command.
var running *session

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		running = newSession()
		os.Exit(running.execute(os.Args[1:]))
	}
	os.Exit(m.Run())
}

var schedulerVariable = regexp.MustCompile(`^(SLURM_|PBS_|LSB_|PE_HOSTFILE=|NCPUS=|NSLOTS=)`)

// command prepares sdfs-big to run in dir, outside any batch job.
func command(t testing.TB, dir string, args ...string) *exec.Cmd {
	t.Helper()
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), self, args...)
	cmd.Dir = dir
	for _, variable := range os.Environ() {
		if !schedulerVariable.MatchString(variable) {
			cmd.Env = append(cmd.Env, variable)
		}
	}
	cmd.Env = append(cmd.Env, asCommand+"=1", "GORACE=atexit_sleep_ms=0")
	return cmd
}

// outcome is how a run of the command ended.
type outcome struct {
	t              testing.TB
	args           []string
	stdout, stderr string
	status         int // -1 if a signal killed it
}

// sdfs runs sdfs-big in dir.
func sdfs(t testing.TB, dir string, args ...string) outcome {
	t.Helper()
	return startCommand(t, command(t, dir, args...))()
}

// signOfABug matches a panic whether it was recovered or not, and a race, also in
// the message of a task. Their exit status alone could pass for a clean failure.
var signOfABug = regexp.MustCompile(`goroutine \d|internal error|runtime error|panic:|fatal error:|which is a bug|DATA RACE`)

// startCommand starts cmd, capturing the streams not yet taken.
func startCommand(t testing.TB, cmd *exec.Cmd) (wait func() outcome) {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if cmd.Stdout == nil {
		cmd.Stdout = &stdout
	}
	if cmd.Stderr == nil {
		cmd.Stderr = &stderr
	}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	return func() outcome {
		t.Helper()
		err := cmd.Wait()
		if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited {
			t.Fatal(err)
		}
		if signOfABug.MatchString(stderr.String()) {
			t.Fatalf("%v met a bug:\n%s", cmd.Args[1:], &stderr)
		}
		return outcome{t, cmd.Args[1:], stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
	}
}

// exits requires the status, and each phrase on standard error.
func (o outcome) exits(status int, phrases ...string) outcome {
	o.t.Helper()
	if o.status != status {
		o.t.Fatalf("%v: exit status %d, want %d\n%s", o.args, o.status, status, o.stderr)
	}
	for _, phrase := range phrases {
		if !strings.Contains(o.stderr, phrase) {
			o.t.Fatalf("%v: standard error lacks %q:\n%s", o.args, phrase, o.stderr)
		}
	}
	return o
}

// decode requires success, and returns the summary that --json printed.
func decode[T any](o outcome) T {
	o.t.Helper()
	var result T
	if err := json.Unmarshal([]byte(o.exits(0).stdout), &result); err != nil {
		o.t.Fatalf("%v: %v in %q", o.args, err, o.stdout)
	}
	return result
}

func writeFile(t testing.TB, dir, name, content string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
}

func readFile(t testing.TB, dir, name string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// listing returns the names in dir, separated by spaces.
func listing(t testing.TB, dir string) string {
	t.Helper()
	entries, err := os.ReadDir(dir)
	if err != nil {
		t.Fatal(err)
	}
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = entry.Name()
	}
	return strings.Join(names, " ")
}

// builtBinary builds the command as a user would.
func builtBinary(t testing.TB) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "sdfs-big.exe")
	if out, err := exec.CommandContext(t.Context(), "go", "build", "-o", path, ".").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return path
}
