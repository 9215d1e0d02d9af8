//go:build linux

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// script runs an example in dir, with shell functions standing in for the named
// commands. It returns the exit status, and the calls that those received.
func script(t *testing.T, dir string, standIns map[string]string, words string, env ...string) (status int, calls string) {
	t.Helper()
	examples, err := filepath.Abs("../../examples")
	if err != nil {
		t.Fatal(err)
	}
	for name, body := range standIns {
		// bash takes such a variable for a function.
		env = append(env, "BASH_FUNC_"+name+"%%=() { echo "+name+` "$@" >>calls; `+body+"; }")
	}
	writeFile(t, dir, "calls", "")
	cmd := exec.CommandContext(t.Context(), "bash", strings.Fields(examples+"/"+words)...)
	cmd.Dir, cmd.Env = dir, append([]string{"PATH=" + os.Getenv("PATH"), "SLURM_JOB_ID=7"}, env...)
	out, _ := cmd.CombinedOutput()
	t.Logf("%s: %s", words, out)
	return cmd.ProcessState.ExitCode(), strings.ReplaceAll(readFile(t, dir, "calls"), examples+"/", "")
}

func TestSubmitAsksForMemoryInOneWayOnly(t *testing.T) {
	for _, c := range []struct{ options, env, want string }{
		{"-c 4", "A=1", "--mem=16G -c 4"},
		{"--mem-per-cpu=2G", "A=1", "--mem-per-cpu=2G"},
		{"--mem 2G", "A=1", "--mem 2G"},
		{"--mem-bind=local", "A=1", "--mem=16G --mem-bind=local"},
		{"-c 4", "SBATCH_MEM_PER_CPU=1G", "-c 4"},
	} {
		status, calls := script(t, t.TempDir(), map[string]string{"sbatch": "echo 7"}, "submit.sh edges web "+c.options, c.env)
		if status != 0 || !strings.Contains(calls, "--parsable "+c.want+" convert.sbatch") || !strings.Contains(calls, "--parsable "+c.want+" run.sbatch") {
			t.Errorf("%+v: status %d after\n%s", c, status, calls)
		}
	}
	for _, name := range []string{"convert", "run", "nodes"} {
		if strings.Contains(readFile(t, "../../examples", name+".sbatch"), "#SBATCH --mem") {
			t.Errorf("%s.sbatch fixes its memory, so sbatch would refuse --mem-per-cpu", name)
		}
	}
}

func TestSubmitPassesFlagsToConvertAndQueuesAnalyze(t *testing.T) {
	const want = `sbatch --parsable --mem=16G -c 4 convert.sbatch edges web.bin --directed --memory 1G
sbatch --dependency=afterok:7 --kill-on-invalid-dep=yes --parsable --mem=16G -c 4 run.sbatch web.bin web.dfs.tsv
sbatch --dependency=afterok:7 --kill-on-invalid-dep=yes --job-name=sdfs-analyze --parsable --mem=16G -c 4 run.sbatch --analyze web.bin web.analysis
`
	for _, words := range []string{"--analyze edges web -c 4", "edges web -c 4 --analyze"} {
		status, calls := script(t, t.TempDir(), map[string]string{"sbatch": "echo '7;cluster'"}, "submit.sh "+words+" -- --directed --memory 1G")
		if status != 0 || calls != want {
			t.Errorf("%s: status %d after\n%s", words, status, calls)
		}
	}
}

func TestScriptsRequeueOnlyAJobThatHasGained(t *testing.T) {
	// This sdfs-big has its script warned, waits to be told in turn, and stops. Only
	// its first search saves anything.
	standIns := map[string]string{"scontrol": "true", "sdfs-big": `[[ $1 == convert ]] && exit 0
		mkdir -p out.checkpoint; [[ -e out.checkpoint/sdfs-big.search.ckpt ]] || touch out.checkpoint/sdfs-big.search.ckpt
		trap 'exit 75' USR1 TERM
		while kill -$SIGNAL $$; do sleep 0.05; done`}
	for _, words := range []string{"run.sbatch g.bin out", "run.sbatch --analyze g.bin out/", "nodes.sbatch edges out"} {
		dir := t.TempDir()
		if status, calls := script(t, dir, standIns, words, "SIGNAL=USR1"); status != exitResume || !strings.HasSuffix(calls, "scontrol requeue 7\n") {
			t.Errorf("%s: status %d after\n%s", words, status, calls)
		}
		for signal, want := range map[string]int{"USR1": exitFailure, "TERM": exitResume} {
			if status, calls := script(t, dir, standIns, words, "SIGNAL="+signal); status != want || strings.Count(calls, "\n") != 1 {
				t.Errorf("%s, again, with SIG%s: status %d after\n%s", words, signal, status, calls)
			}
		}
	}
}
