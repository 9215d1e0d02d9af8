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

// site is a cluster of the test's own: a folder with the binary and the examples,
// and hosts on which shell lines run there, never as root.
//
// For root, each host is a network namespace, and nothing outside can reach it.
// Any other user has one host, on loopback.
type site struct {
	t     *testing.T
	dir   string
	owner *user.User
	head  host
	nodes []host
}

type host struct {
	name, address string
	holder        int // a process in its namespaces, or 0
}

func newSite(t *testing.T) *site {
	t.Helper()
	s := &site{t: t, dir: t.TempDir()}
	var err error
	if os.Geteuid() == 0 {
		s.owner, err = user.Lookup("nobody")
		s.must(err)
		s.must(os.Chmod(filepath.Dir(s.dir), 0o711))
		s.must(exec.Command("chown", s.owner.Username, s.dir).Run())
		s.connectHosts(3)
	} else {
		s.owner, err = user.Current()
		s.must(err)
		s.head, s.nodes = host{name: "localhost", address: "127.0.0.1"}, []host{{name: "n1", address: "127.0.0.1"}}
	}
	s.must(os.Rename(builtBinary(t), filepath.Join(s.dir, "sdfs-big")))
	s.must(os.CopyFS(filepath.Join(s.dir, "examples"), os.DirFS("../../examples")))
	return s
}

// connectHosts makes a head and so many nodes, joined by a bridge in the head.
func (s *site) connectHosts(nodes int) {
	s.head = s.newHost("head", "192.0.2.100")
	s.configure(s.head, "ip link add name switch type bridge; ip address add %s/24 dev switch; ip link set dev switch up", s.head.address)
	for i := 1; i <= nodes; i++ {
		node := s.newHost(fmt.Sprint("n", i), fmt.Sprint("192.0.2.", i))
		s.configure(s.head, "ip link add name %s type veth peer name cable netns %d; ip link set dev %[1]s master switch up", node.name, node.holder)
		s.configure(node, "ip address add %s/24 dev cable; ip link set dev cable up", node.address)
		s.nodes = append(s.nodes, node)
	}
}

func (s *site) newHost(name, address string) host {
	holder := exec.Command("sleep", "3600")
	holder.SysProcAttr = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWNET | syscall.CLONE_NEWUTS}
	s.keepRunning(holder)
	h := host{name, address, holder.Process.Pid}
	s.configure(h, "hostname %s; ip link set dev lo up", name)
	return h
}

func (h host) enter() []string { return []string{"--target", strconv.Itoa(h.holder), "--net", "--uts"} }

// configure runs a shell line as root, within the host's namespaces.
func (s *site) configure(h host, format string, args ...any) {
	s.t.Helper()
	s.output(exec.Command("nsenter", append(h.enter(), "sh", "-ec", fmt.Sprintf(format, args...))...))
}

// keepRunning starts a process that lasts as long as the test.
func (s *site) keepRunning(cmd *exec.Cmd) {
	s.must(cmd.Start())
	s.t.Cleanup(func() {
		_ = cmd.Process.Signal(syscall.SIGTERM)
		_ = cmd.Wait()
	})
}

func (s *site) must(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

func (s *site) command(h host, script string) *exec.Cmd {
	cmd := exec.Command("bash", "-ec", script)
	if h.holder != 0 {
		cmd = exec.Command("nsenter", append(h.enter(), "--setuid", s.owner.Uid, "--setgid", s.owner.Gid, "bash", "-ec", script)...)
	}
	cmd.Dir = s.dir
	cmd.Env = []string{"HOME=" + s.dir, "SLURM_CONF=" + s.dir + "/slurm.conf", "PATH=" + s.dir + ":" + os.Getenv("PATH") + ":/usr/sbin"}
	return cmd
}

func (s *site) output(cmd *exec.Cmd) string {
	s.t.Helper()
	out, err := cmd.CombinedOutput()
	if err != nil || signOfABug.Match(out) {
		s.t.Fatalf("%s: %v\n%s", cmd.Args[len(cmd.Args)-1], err, out)
	}
	return strings.TrimSpace(string(out))
}

// shell runs a line on the head, and requires each of its commands to succeed.
func (s *site) shell(format string, args ...any) string {
	s.t.Helper()
	return s.output(s.command(s.head, fmt.Sprintf(format, args...)))
}

func (s *site) await(condition string) {
	s.t.Helper()
	for deadline := time.Now().Add(3 * time.Minute); s.command(s.head, condition).Run() != nil; time.Sleep(100 * time.Millisecond) {
		if time.Now().After(deadline) {
			s.t.Fatalf("it never came true that %s", condition)
		}
	}
}

// writeScript makes a command that the site's shell lines find by its name.
func (s *site) writeScript(name, script string) {
	s.must(os.WriteFile(filepath.Join(s.dir, name), []byte("#!/bin/bash\n"+script), 0o755))
}

// slurmConfig has no authentication and no cgroups, so it sets limits but does not
// enforce them. Its arguments are the folder, the user, the head and two ports.
const slurmConfig = `ClusterName=test
SlurmctldHost=%[3]s(%[4]s)
AuthType=auth/none
CredType=cred/none
StateSaveLocation=%[1]s/state
SlurmdSpoolDir=%[1]s/spool-%%n
SlurmctldPidFile=%[1]s/slurmctld.pid
SlurmdPidFile=%[1]s/%%n.pid
SlurmUser=%[2]s
SlurmdUser=%[2]s
SlurmctldPort=%[5]d
SlurmdPort=%[6]d
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
PartitionName=p Nodes=ALL Default=YES
`

// startSlurm returns a site with a Slurm whose nodes claim 8 CPUs and 20 GB each.
// settings are further lines of its slurm.conf.
func startSlurm(t *testing.T, settings ...string) *site {
	t.Helper()
	if os.Getenv("SDFS_TEST_SLURM") == "" {
		t.Skip("set SDFS_TEST_SLURM=1 to test on a real Slurm; this needs slurmctld, slurmd and sbatch")
	}
	s := newSite(t)
	ports := s.freePorts()
	config := fmt.Sprintf(slurmConfig, s.dir, s.owner.Username, s.head.name, s.head.address, ports[0], ports[1])
	if s.head.holder == 0 {
		config += "CommunicationParameters=NoCtldInAddrAny,NoInAddrAny\nNodeName=n1 NodeAddr=127.0.0.1 NodeHostname=localhost CPUs=8 RealMemory=20000\n"
	} else {
		for _, node := range s.nodes {
			config += fmt.Sprintf("NodeName=%s NodeAddr=%s CPUs=8 RealMemory=20000\n", node.name, node.address)
		}
	}
	writeFile(t, s.dir, "slurm.conf", config+strings.Join(settings, "\n")+"\n")
	writeFile(t, s.dir, "cgroup.conf", "CgroupPlugin=cgroup/v1\n")
	s.keepRunning(s.command(s.head, "mkdir state; exec slurmctld -D >>daemons.log 2>&1"))
	for _, node := range s.nodes {
		s.keepRunning(s.command(node, fmt.Sprintf("mkdir spool-%s; exec slurmd -D -N %[1]s >>daemons.log 2>&1", node.name)))
	}
	t.Cleanup(func() {
		if t.Failed() {
			logs, _ := s.command(s.head, "tail -n 30 daemons.log slurm-*.out").CombinedOutput()
			t.Logf("%s", logs)
		}
		s.shell("scancel --me")
		s.await("[[ -z $(squeue -h) ]]")
	})
	s.await(`[[ $(sinfo -h -p p -o %t) == idle ]]`)
	return s
}

func (s *site) freePorts() (ports []int) {
	for range 2 {
		listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
		s.must(err)
		defer listener.Close() // held until both are taken, so that they differ
		ports = append(ports, listener.Addr().(*net.TCPAddr).Port)
	}
	return ports
}

// awaitJob waits for a job's record to match a pattern, unless it ends otherwise.
func (s *site) awaitJob(id, pattern string) {
	s.t.Helper()
	matches := "scontrol -o show job " + id + " | grep -Eq '%s'"
	s.await(fmt.Sprintf(matches, pattern+"|JobState=FAILED"))
	s.shell(matches, pattern)
}

// hurry spares a requeued job the two minutes that Slurm makes it wait.
func (s *site) hurry(id string, restarts int) {
	s.t.Helper()
	s.awaitJob(id, fmt.Sprintf("JobState=PENDING.* Restarts=%d ", restarts))
	s.shell("sleep 2; scontrol update StartTime=now JobId=%s", id)
}

// logHas requires the phrases in a job's log, in order.
func (s *site) logHas(id string, phrases ...string) {
	s.t.Helper()
	log := s.shell("cat slurm-%s.out", id)
	s.t.Log(log)
	for _, phrase := range phrases {
		var found bool
		if _, log, found = strings.Cut(log, phrase); !found {
			s.t.Fatalf("the log of job %s lacks %q", id, phrase)
		}
	}
}
