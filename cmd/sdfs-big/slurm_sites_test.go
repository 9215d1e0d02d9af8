//go:build linux

package main

import (
	"fmt"
	"os"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// These tests meet the launchers as sites and users really set them up.

// verifyOnTasks lacks only its launcher. It makes one launch.
const verifyOnTasks = "sdfs-big verify want.bin want.tsv --work work --launcher "

const localMPI = "mpirun --mca oob_tcp_if_include lo"

// batch runs a shell line as a batch job that must complete, and returns the job's id.
func (s *site) batch(options, line string) string {
	s.t.Helper()
	s.writeScript("job", line)
	id := s.shell("sbatch --parsable --mem=1G %s job", options)
	s.awaitJob(id, "JobState=COMPLETED")
	return id
}

// hasRanks requires that the last summary in a log lists so many ranks.
func (s *site) hasRanks(log string, want int) {
	s.t.Helper()
	if got := strings.Count(log[strings.LastIndex(log, "\nleader")+1:], "\nrank "); got != want {
		s.t.Errorf("%d ranks, want %d:\n%s", got, want, log)
	}
}

func TestATaskThatEndsFirstKillsNoOtherOnSlurm(t *testing.T) {
	s := startSlurm(t, "WaitTime=1", "KillOnBadExit=1")
	s.makeReference(20_000, 400_000)
	s.writeScript("slow", `[[ $SLURM_PROCID == 1 ]] && sleep 4; exec "$@"`)
	s.logHas(s.batch("-n 2", verifyOnTasks+"'srun slow'"), "launches     1\n")
	// The user's own setting holds, and shows what the site's would have done.
	s.logHas(s.batch("-n 2", "! SLURM_WAIT=1 "+verifyOnTasks+"'srun slow'"), "note: srun: ", "was not done in")

	s.writeScript("failing", `[[ $SLURM_PROCID == 0 ]] && mkdir failed 2>/dev/null && exit 1
		[[ $SLURM_PROCID == 1 ]] && sleep 2 && echo survived >>rank1; exec "$@"`)
	s.logHas(s.batch("-n 2", verifyOnTasks+"'srun failing'; wc -l rank1"), "1 after a failure", "2 rank1")
}

func TestOneTaskOnEachWholeNodeOnSlurm(t *testing.T) {
	s := startSlurm(t, "PartitionName=whole Nodes=ALL OverSubscribe=EXCLUSIVE")
	s.makeReference(20_000, 400_000)
	nodes := len(s.nodes)
	options := fmt.Sprintf("-p whole -c 2 --nodes=%d", nodes)
	// The second is what a Slurm does that passes --cpus-per-task on to srun.
	for _, line := range []string{verifyOnTasks + "srun", "SRUN_CPUS_PER_TASK=2 " + verifyOnTasks + "srun"} {
		s.hasRanks(s.shell("cat slurm-%s.out", s.batch(options, line)), nodes)
	}
	scripts := map[string]int{"sbatch": nodes, "sbatch --ntasks-per-node=2": 2 * nodes}
	if os.Getenv("SDFS_TEST_MPI") != "" {
		scripts["LAUNCHER=mpirun sbatch"] = nodes
	}
	for sbatch, ranks := range scripts {
		id := s.shell("%s --parsable --mem=1G %s examples/nodes.sbatch edges.txt got", sbatch, options)
		s.awaitJob(id, "JobState=COMPLETED")
		s.hasRanks(s.shell("sdfs-big verify -q want.bin got.dfs.tsv >/dev/null; echo '%s'; cat slurm-%s.out", sbatch, id), ranks)
	}
}

func TestALeaderWithinAStepOnSlurm(t *testing.T) {
	s := startSlurm(t, "TaskPlugin=task/affinity")
	s.makeReference(20_000, 400_000)
	// The step holds all that the job has. script gives srun a terminal, which only its first task gets.
	s.writeScript("typed", "[[ $SLURM_PROCID == 0 ]] || exit 0; timeout --foreground 60 "+verifyOnTasks+"srun")
	log := s.shell(`script -qec 'srun -N %d -c 1 --mem=1G --pty bash typed' /dev/null`, len(s.nodes))
	s.hasRanks(log, len(s.nodes))

	// A job inherits the binding of the step that submits it, to a CPU that is not its own,
	// and that step's count of CPUs.
	s.writeScript("job", "srun true; "+verifyOnTasks+"srun")
	s.logHas(s.shell("srun -w n1 -c 1 --mem=1G sbatch --parsable --wait -w n1 -c 1 --mem=1G job"), "launches     1\n")
	s.hasRanks(s.shell("cat slurm-$(SLURM_CPUS_PER_TASK=8 sbatch --parsable --wait -n 2 --mem=1G job).out"), 2)

	// A step beside the leader is the user's own affair, and is waited for.
	s.writeScript("job", "srun sh -c 'touch holding; until [ -e release ]; do sleep 0.2; done' &\n"+
		"until [[ -e holding ]]; do sleep 0.1; done; "+verifyOnTasks+"srun")
	id := s.shell("sbatch --parsable -n 1 --mem=1G job")
	s.await(fmt.Sprintf("grep -q 'srun has started no task in 6s' slurm-%s.out && touch release", id))
	s.awaitJob(id, "JobState=COMPLETED")

	s.hasRanks(s.shell("cat slurm-%s.out", s.batch("-n 2 --export=NONE", "./"+verifyOnTasks+"$(which srun)")), 2)
}

func TestSubmitADirectedAnalysisOnSlurm(t *testing.T) {
	s := startSlurm(t)
	s.shell("printf '1 2\\n2 3\\n3 1\\n3 4\\n' >arcs.txt; sdfs-big analyze --directed arcs.txt -o want")
	ids := strings.Fields(s.shell("bash examples/submit.sh --analyze arcs.txt got -c 1 --mem=200M -- --directed"))
	for _, id := range ids {
		s.awaitJob(id, "JobState=COMPLETED")
	}
	s.logHas(ids[2], "strong components")
	s.shell("diff -r want got.analysis; sdfs-big verify --directed arcs.txt got.dfs.tsv")
}

func TestBindingUnderOpenMPI(t *testing.T) {
	needOpenMPI(t)
	s, all := newSite(t), runtime.NumCPU()
	s.makeReference(20_000, 400_000)
	s.writeScript("cpus", `nproc >cpus.txt; exec "$@"`)
	s.writeScript("bound", `exec `+localMPI+` -n 1 --bind-to hwthread "$@"`)
	for launcher, want := range map[string]int{
		localMPI + " -n 1":                                        all,
		localMPI + " --map-by ppr:1:node":                         all,
		localMPI + " -n 1 --bind-to hwthread":                     1,
		localMPI + " -n 1 --use-hwthread-cpus --map-by slot:PE=1": 1,
		"bound": 1,
	} {
		// In an allocation, the scheduler's count does not know of the binding.
		log := s.shell("SLURM_CPUS_PER_TASK=4096 %s'%s cpus'", verifyOnTasks, launcher)
		if cpus := s.shell("cat cpus.txt"); cpus != strconv.Itoa(want) || !strings.Contains(log, fmt.Sprintf(" on %d thread", want)) {
			t.Errorf("%s: the task has %s CPUs, want %d:\n%s", launcher, cpus, want, log)
		}
	}
}

func TestBindingUnderOpenMPIOnSlurm(t *testing.T) {
	needOpenMPI(t)
	s := startSlurm(t)
	s.makeReference(20_000, 400_000)
	nodes := min(2, len(s.nodes)) // mpirun binds up to two ranks to cores
	log := s.shell("cat slurm-%s.out", s.batch(fmt.Sprintf("-N %d --ntasks-per-node=1 -c 8", nodes), verifyOnTasks+"mpirun"))
	if strings.Count(log, fmt.Sprintf(" on %d thread", min(8, runtime.NumCPU()))) != nodes {
		t.Errorf("the tasks do not use their nodes:\n%s", log)
	}
}

// killLeader kills a conversion whose two tasks have minutes of work left, which must end with it.
// start is a format for the shell line that starts a script.
func (s *site) killLeader(start, launcher string) {
	s.t.Helper()
	s.shell(`rm -f pids; mkdir -p parts; yes '1 2' | head -n 5000000 | gzip >member
		for i in $(seq 500); do echo member; done | xargs cat | tee parts/a.gz >parts/b.gz`)
	s.writeScript("noted", `echo $$ >>pids; exec "$@"`)
	// The script outlives the leader, or the end of a batch job would end the tasks.
	s.writeScript("leader", fmt.Sprintf(`sdfs-big convert parts -o got.bin --work work --launcher '%s noted' &
		echo $! >leader.pid; wait; sleep 3`, launcher))
	started := s.command(s.head, fmt.Sprintf(start, "leader"))
	s.must(started.Start())
	s.await("[[ $(ls work/*/*/result-*.partial | wc -l) == 2 ]]")
	var pids []int
	for word := range strings.FieldsSeq(s.shell("cat leader.pid pids")) {
		pid, err := strconv.Atoi(word)
		s.must(err)
		pids = append(pids, pid)
	}
	s.must(syscall.Kill(pids[0], syscall.SIGKILL))
	time.Sleep(2 * time.Second)
	for _, pid := range pids[1:] {
		if stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid)); err == nil && !strings.Contains(string(stat), ") Z ") {
			s.t.Errorf("%s: a task has outlived its leader by two seconds", launcher)
			s.must(syscall.Kill(pid, syscall.SIGKILL))
		}
	}
	s.must(started.Wait())
	s.shell(`rm parts/*; echo 1 2 >parts/a; [[ $(ls work) ]]
		sdfs-big convert parts -o got.bin 2>&1 | grep 'note: removed'; rmdir work; rm parts/a`)
}

func TestTasksEndWithAKilledLeaderUnderOpenMPI(t *testing.T) {
	needOpenMPI(t)
	s := newSite(t)
	s.killLeader("%s", localMPI+" --oversubscribe -n 2")
	// No signal reaches these tasks, as under Flux.
	s.killLeader("%s", "setsid --fork --wait "+localMPI+" --oversubscribe -n 2")
}

func TestTasksEndWithAKilledLeaderOnSlurm(t *testing.T) {
	s := startSlurm(t)
	start := fmt.Sprintf("salloc -N %d -n 2 --mem=1G %%s", min(2, len(s.nodes)))
	s.killLeader(start, "srun")
	if os.Getenv("SDFS_TEST_MPI") != "" {
		s.killLeader(start, "mpirun")
	}
}
