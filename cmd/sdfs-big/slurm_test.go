//go:build linux

package main

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// slurmConfig is one node on loopback, with no authentication and no cgroups.
// Its arguments are the folder, the user and two ports.
const slurmConfig = `ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/none
CredType=cred/none
StateSaveLocation=%[1]s/state
SlurmdSpoolDir=%[1]s/spool
SlurmctldPidFile=%[1]s/slurmctld.pid
SlurmdPidFile=%[1]s/slurmd.pid
SlurmUser=%[2]s
SlurmdUser=%[2]s
SlurmctldPort=%[3]d
SlurmdPort=%[4]d
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=sched_interval=1,batch_sched_delay=0
NodeName=n1 NodeAddr=127.0.0.1 NodeHostname=localhost CPUs=1 RealMemory=1000
PartitionName=p Nodes=n1 Default=YES
`

// slurm is a Slurm of the test's own. Everything in it runs in dir, and never as root.
type slurm struct {
	t   *testing.T
	dir string
	as  *syscall.Credential
}

func startCluster(t *testing.T) *slurm {
	t.Helper()
	c := &slurm{t: t, dir: t.TempDir()}
	owner, err := user.Current()
	c.must(err)
	if os.Geteuid() == 0 {
		owner, err = user.Lookup("nobody")
		c.must(err)
		uid, _ := strconv.Atoi(owner.Uid)
		gid, _ := strconv.Atoi(owner.Gid)
		c.as = &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}
		c.must(os.Chmod(filepath.Dir(c.dir), 0o711))
		c.must(os.Chown(c.dir, uid, gid))
	}
	c.must(os.Rename(builtBinary(t), filepath.Join(c.dir, "sdfs-big")))
	c.must(os.CopyFS(filepath.Join(c.dir, "examples"), os.DirFS("../../examples")))
	ports := c.freePorts()
	writeFile(t, c.dir, "slurm.conf", fmt.Sprintf(slurmConfig, c.dir, owner.Username, ports[0], ports[1]))
	writeFile(t, c.dir, "cgroup.conf", "CgroupPlugin=cgroup/v1\n")
	c.shell("mkdir state spool")
	for _, daemon := range []string{"slurmctld -D", "slurmd -D -N n1"} {
		cmd := c.command("exec " + daemon + " >>daemons.log 2>&1")
		c.must(cmd.Start())
		t.Cleanup(func() {
			_ = cmd.Process.Signal(syscall.SIGTERM)
			_ = cmd.Wait()
		})
	}
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(c.shell("scancel -p p; tail -n 30 daemons.log slurm-*.out; true"))
		}
	})
	c.await(`[[ $(sinfo -h -o %t) == idle ]]`)
	return c
}

func (c *slurm) freePorts() (ports []int) {
	for range 2 {
		listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
		c.must(err)
		defer listener.Close() // held until both are taken, so that they differ
		ports = append(ports, listener.Addr().(*net.TCPAddr).Port)
	}
	return ports
}

func (c *slurm) must(err error) {
	c.t.Helper()
	if err != nil {
		c.t.Fatal(err)
	}
}

func (c *slurm) command(script string) *exec.Cmd {
	cmd := exec.Command("bash", "-c", script)
	cmd.Dir, cmd.SysProcAttr = c.dir, &syscall.SysProcAttr{Credential: c.as}
	cmd.Env = []string{"SLURM_CONF=" + c.dir + "/slurm.conf", "PATH=" + c.dir + ":" + os.Getenv("PATH") + ":/usr/sbin"}
	return cmd
}

func (c *slurm) shell(script string) string {
	c.t.Helper()
	out, err := c.command(script).CombinedOutput()
	if err != nil {
		c.t.Fatalf("%s: %v\n%s", script, err, out)
	}
	return string(out)
}

func (c *slurm) await(condition string) {
	c.t.Helper()
	for deadline := time.Now().Add(3 * time.Minute); c.command(condition).Run() != nil; time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			c.t.Fatalf("it never came true that %s", condition)
		}
	}
}

func (c *slurm) awaitJob(id, state string) {
	c.t.Helper()
	c.await(fmt.Sprintf("scontrol -o show job %s | grep -q '%s'", id, state))
}

// hurry spares a requeued job the two minutes that Slurm makes it wait.
func (c *slurm) hurry(id string, restarts int) {
	c.t.Helper()
	c.awaitJob(id, fmt.Sprintf("JobState=PENDING.* Restarts=%d ", restarts))
	c.shell("sleep 2; scontrol update StartTime=now JobId=" + id)
}

func TestExampleScriptsOnSlurm(t *testing.T) {
	if os.Getenv("SDFS_TEST_SLURM") == "" {
		t.Skip("set SDFS_TEST_SLURM=1 to run the example scripts; this needs slurmctld, slurmd and sbatch")
	}
	c := startCluster(t)
	c.shell(`set -e
		sdfs-big generate gnm -n 4000000 -m 30000000 -o made.bin
		sdfs-big export made.bin -o edges.txt
		sdfs-big convert edges.txt -o want.bin
		sdfs-big run want.bin -o want.tsv`)
	ids := strings.Fields(c.shell("bash examples/submit.sh edges.txt got --cpus-per-task=1 --mem=400M"))
	convert, run := ids[0], ids[1]

	// Each job gets, at a chosen moment, the warning of its time limit.
	c.await("ls got.bin.checkpoint/*.ckpt")
	c.shell("scancel --batch --signal=USR1 " + convert)
	c.hurry(convert, 1)
	c.awaitJob(convert, "JobState=COMPLETED")

	c.await("ls got.dfs.tsv.checkpoint/*.ckpt")
	c.shell("scancel --batch --signal=USR1 " + run)
	c.hurry(run, 1)

	// Preemption sends SIGTERM, and Slurm requeues the job itself.
	c.await("grep -q resuming slurm-" + run + ".out")
	c.shell("scontrol requeue " + run)
	c.hurry(run, 2)
	c.awaitJob(run, "JobState=COMPLETED")

	for id, phrases := range map[string][]string{
		convert: {"stopped by SIGUSR1; the same command will resume", "resum"},
		run:     {"stopped by SIGUSR1; the same command will resume", "stopped by SIGTERM; the same", "resuming", "(verified)"},
	} {
		log := readFile(t, c.dir, "slurm-"+id+".out")
		t.Log(log)
		for _, phrase := range phrases {
			if _, log, _ = strings.Cut(log, phrase); log == "" {
				t.Errorf("the log of job %s lacks %q", id, phrase)
			}
		}
	}
	c.shell("cmp want.bin got.bin && cmp want.tsv got.dfs.tsv && rmdir got.bin.checkpoint got.dfs.tsv.checkpoint")

	// A job that waits on a pipe lasts until Slurm itself warns it.
	id := strings.TrimSpace(c.shell("mkfifo pipe; sbatch --parsable -c 1 --mem=400M --time=5 examples/run.sbatch want.bin pipe"))
	c.awaitJob(id, "JobState=PENDING.* Restarts=1 ")
	c.shell("scancel " + id + "; grep 'stopped by SIGUSR1' slurm-" + id + ".out")
	c.shell("sdfs-big run want.bin -o last.tsv --checkpoint pipe.checkpoint 2>&1 | grep resuming && cmp want.tsv last.tsv")
}
