//go:build linux

package main

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

const willResume = "stopped by SIGUSR1; the same command will resume"

// makeReference writes edges.txt, and what one process makes of it.
func (s *site) makeReference(vertices, edges int) {
	s.shell(`sdfs-big generate gnm -n %d -m %d -o made.bin
		sdfs-big export made.bin -o edges.txt
		sdfs-big convert edges.txt -o want.bin
		sdfs-big run want.bin -o want.tsv`, vertices, edges)
}

func TestExampleScriptsOnSlurm(t *testing.T) {
	s := startSlurm(t)
	s.makeReference(4_000_000, 30_000_000)
	convert, run, _ := strings.Cut(s.shell("bash examples/submit.sh edges.txt got --cpus-per-task=1 --mem-per-cpu=450M"), " ")

	// Each job gets, at a chosen moment, the warning of its time limit.
	s.await("ls got.bin.checkpoint/*.ckpt")
	s.shell("scancel --batch --signal=USR1 %s", convert)
	s.hurry(convert, 1)
	s.awaitJob(convert, "JobState=COMPLETED")
	s.logHas(convert, willResume, "resum")

	s.await("ls got.dfs.tsv.checkpoint/*.ckpt")
	s.shell("scancel --batch --signal=USR1 %s", run)
	s.hurry(run, 1)

	// Preemption sends SIGTERM, and Slurm requeues the job itself.
	s.await("grep -q resuming slurm-" + run + ".out")
	s.shell("scontrol requeue %s", run)
	s.hurry(run, 2)
	s.awaitJob(run, "JobState=COMPLETED")
	s.logHas(run, willResume, "stopped by SIGTERM; the same", "resuming", "(verified)")
	s.shell("cmp want.bin got.bin; cmp want.tsv got.dfs.tsv; rmdir got.bin.checkpoint got.dfs.tsv.checkpoint")
}

// A job that waits on a pipe lasts until Slurm itself warns it, however often it runs.
func TestAJobThatGainsNothingEndsOnSlurm(t *testing.T) {
	s := startSlurm(t)
	s.makeReference(1000, 20_000)
	id := s.shell("mkfifo pipe; sbatch --parsable -c 1 --mem=400M --time=5 examples/run.sbatch want.bin pipe")
	s.hurry(id, 1)
	s.awaitJob(id, "JobState=FAILED.* Restarts=1 ")
	s.logHas(id, willResume, "resuming", "saved nothing new")
	s.shell("sdfs-big run want.bin -o last.tsv --checkpoint pipe.checkpoint 2>&1 | grep resuming; cmp want.tsv last.tsv")
}

func TestMemoryLimitsOnSlurm(t *testing.T) {
	s := startSlurm(t)
	s.makeReference(1000, 20_000)
	// No graph is this large, so the refusal shows the limit.
	s.writeScript("limit", "sdfs-big generate path -n 4e9 -o /dev/null\n"+
		"sdfs-big run want.bin -o /dev/null --verify --launcher srun --work work\n")
	for _, c := range []struct{ submitter, options, want string }{
		{"--mem-per-cpu=50M", "-c 8 --mem=2G", "SLURM_MEM_PER_NODE allows 2 GiB"},
		{"--mem=16G", "-c 2 --mem-per-cpu=100M", "SLURM_MEM_PER_CPU allows 200 MiB"},
		{"--mem-per-cpu=1G", "-N 1 -n 8 -c 1 --mem-per-cpu=50M", "SLURM_MEM_PER_CPU allows 400 MiB"},
	} {
		// A job inherits the variables of the job that submits it.
		id := s.shell("srun --quiet %s sbatch --parsable %s limit", c.submitter, c.options)
		s.awaitJob(id, "JobState=COMPLETED")
		s.logHas(id, c.want, "(verified)")
	}
}

// mishaps stands between srun and each task. In both convert and run, it kills a
// task of the first launch, and holds the third launch until the test releases it.
const mishaps = `
stage=convert; [[ -e got.bin ]] && stage=run
mkdir -p "launches/$stage-${SLURM_RESTART_COUNT:-0}-$SLURM_STEP_ID"
launches=(launches/$stage-*)
if [[ $SLURM_PROCID == 1 ]] && mkdir killed-$stage 2>/dev/null; then
	exec timeout -s KILL 0.02 "$@"
elif ((${#launches[@]} >= 3)) && [[ ! -e released-$stage ]]; then
	touch held-$stage
	exec sleep 600
fi
exec "$@"
`

func TestSeveralNodesOnSlurm(t *testing.T) {
	s := startSlurm(t)
	s.makeReference(200_000, 20_000_000)
	s.writeScript("mishaps", mishaps)
	id := s.shell("LAUNCHER='srun mishaps' sbatch --parsable --nodes=%d --ntasks-per-node=2 -c 1 --mem=2G examples/nodes.sbatch edges.txt got", len(s.nodes))
	for i, stage := range []string{"convert", "run"} {
		s.await("ls held-" + stage)
		s.shell("touch released-%s; scancel --batch --signal=USR1 %s", stage, id)
		s.hurry(id, i+1)
	}
	s.awaitJob(id, "JobState=COMPLETED")
	lastRank := fmt.Sprint("rank ", 2*len(s.nodes)-1)
	s.logHas(id, "again", willResume, "shards resumed", lastRank, "again", willResume, "resuming", "(verified)", lastRank)
	if len(s.nodes) > 1 {
		s.logHas(id, "n1:", "n2:", "n3:")
	}
	s.shell(`cmp edges.txt <(sdfs-big export -q got.bin 2>/dev/null); cmp want.tsv got.dfs.tsv`)
	if got := s.shell("echo got*"); got != "got.bin got.dfs.tsv" {
		t.Errorf("the job left %s", got)
	}
}

func needOpenMPI(t *testing.T) {
	if os.Getenv("SDFS_TEST_MPI") == "" {
		t.Skip("set SDFS_TEST_MPI=1 to test under mpirun; this needs Open MPI")
	}
}

func TestUnderOpenMPI(t *testing.T) {
	needOpenMPI(t)
	s := newSite(t)
	s.makeReference(200_000, 20_000_000)
	s.shell(`sdfs-big analyze want.bin -o want-tables
		sdfs-big convert --directed edges.txt -o arcs.bin
		sdfs-big run arcs.bin -o want-arcs.tsv`)
	// mpirun ends all the tasks when one is killed.
	s.writeScript("mishaps", `[[ $OMPI_COMM_WORLD_RANK == 1 ]] && rm kill-one 2>/dev/null && exec timeout -s KILL 0.02 "$@"; exec "$@"`)
	for _, c := range []struct {
		ranks int
		kill  bool
	}{{2, false}, {5, true}} {
		for _, step := range []struct{ words, check string }{
			{"convert edges.txt -o got.bin", "cmp edges.txt <(sdfs-big export -q got.bin 2>/dev/null)"},
			{"run got.bin -o got.tsv", "cmp want.tsv got.tsv"},
			{"verify got.bin got.tsv", "true"},
			{"analyze got.bin -o got-tables", "diff -r want-tables got-tables"},
			{"run arcs.bin -o got.tsv --verify", "cmp want-arcs.tsv got.tsv"},
		} {
			if c.kill {
				s.shell("touch kill-one")
			}
			log := s.shell("sdfs-big %s --work work --launcher 'mpirun --mca oob_tcp_if_include lo --oversubscribe -n %d mishaps'", step.words, c.ranks)
			t.Log(log)
			if !strings.Contains(log, fmt.Sprint("rank ", c.ranks-1)) || strings.Contains(log, "after a failure") != c.kill {
				t.Errorf("%s, %+v: the summary does not show it", step.words, c)
			}
			s.shell("%s; [[ ! -e work ]]", step.check)
		}
	}
}
