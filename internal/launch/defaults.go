package launch

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// The defaults of launchers and of sites suit MPI programs, whose ranks have one thread
// each and end together. Our tasks have many threads, and each ends when it is done. This
// file changes those defaults, and never what the user has set. It does so by variables
// where it can, since they reach a launcher through a script, and its options outrank them.

// invocation is how a launcher is started.
type invocation struct{ words, env []string }

// adapt returns the user's launcher and the leader's environment, fit to start our tasks.
// mpiParameters is the text of the user's own file of them.
func adapt(words, env []string, mpiParameters string) invocation {
	in := invocation{slices.Clone(words), slices.Clone(env)}
	in.adaptSlurm()
	in.adaptOpenMPI(mpiParameters)
	in.adaptFlux()
	// A batch script has a rank, which a launcher of another family would pass on to every task.
	in.unset("SLURM_STEP_NUM_TASKS=")
	for _, c := range conventions {
		in.unset(c.rank + "=")
	}
	return in
}

var srunShape = regexp.MustCompile(` (-[nc]|--ntasks|--cpus-per)`)

// adaptSlurm also serves mpirun, which starts its daemons by srun.
func (in *invocation) adaptSlurm() {
	// A site's WaitTime and KillOnBadExit kill the working tasks once one has ended.
	in.setDefault("SLURM_WAIT", "0")
	in.setDefault("SLURM_KILL_BAD_EXIT", "0")
	// A leader within a step, as under srun --pty bash, would wait for that step's CPUs.
	if in.get("SLURM_STEP_ID") != "" {
		in.setDefault("SLURM_OVERLAP", "1")
	}
	// srun would take the CPUs that such a step was bound to for a request, on every node.
	if bound := in.get("SLURM_CPU_BIND_LIST"); bound != "" && strings.HasSuffix(in.get("SLURM_CPU_BIND"), bound) {
		in.unset("SLURM_CPU_BIND")
	}
	if filepath.Base(in.words[0]) != "srun" || in.get("SLURM_JOB_ID") == "" || srunShape.MatchString(strings.Join(in.words, " ")) {
		return
	}
	// From Slurm 22.05 on, srun may not take the CPUs of a task from sbatch. A count that the
	// first node cannot give is not this job's, but that of the job that submitted it.
	first := environment(in.get).number
	if cpus := first("SLURM_CPUS_PER_TASK"); cpus > 0 && cpus*first("SLURM_TASKS_PER_NODE") <= first("SLURM_JOB_CPUS_PER_NODE") {
		in.setDefault("SRUN_CPUS_PER_TASK", in.get("SLURM_CPUS_PER_TASK"))
	}
	// Knowing that count, srun would fill a whole node with tasks, each with arrays over all the vertices.
	if in.get("SLURM_NTASKS") == "" {
		in.setDefault("SLURM_NTASKS_PER_NODE", "1")
	}
}

// mpiBinding matches the options, variables and lines of parameters that bind a rank.
var mpiBinding = regexp.MustCompile(`(?im)^[^#\n]*(bind-to|binding_policy|\bpe=|cpus?[-_](per[-_](proc|rank)|set|list)|rankfile|-rf\b)`)

// adaptOpenMPI keeps mpirun from binding each task to one core, or to one socket.
func (in *invocation) adaptOpenMPI(parameters string) {
	chosen := []string{strings.Join(in.words, " "), parameters}
	for _, variable := range in.env {
		if strings.HasPrefix(variable, "OMPI_MCA_") || strings.HasPrefix(variable, "PRTE_MCA_") {
			chosen = append(chosen, variable)
		}
	}
	if !slices.ContainsFunc(chosen, mpiBinding.MatchString) {
		in.setDefault("OMPI_MCA_hwloc_base_binding_policy", "none")
		in.setDefault("PRTE_MCA_hwloc_default_binding_policy", "none") // its name from Open MPI 5 on
	}
}

func userMPIParameters() string {
	text, _ := os.ReadFile(filepath.Join(os.Getenv("HOME"), ".openmpi", "mca-params.conf")) // most users have none
	return string(text)
}

// adaptFlux keeps Flux from ending a job 30 seconds after its first task. No variable does that.
func (in *invocation) adaptFlux() {
	flux := slices.IndexFunc(in.words, func(word string) bool { return filepath.Base(word) == "flux" })
	if run := slices.Index(in.words, "run"); flux >= 0 && run > flux && !strings.Contains(strings.Join(in.words, " "), "exit-timeout") {
		in.words = slices.Insert(in.words, run+1, "-o", "exit-timeout=none")
	}
}

func (in *invocation) get(name string) string {
	for _, variable := range in.env {
		if value, ok := strings.CutPrefix(variable, name+"="); ok {
			return value
		}
	}
	return ""
}

func (in *invocation) setDefault(name, value string) {
	if in.get(name) == "" {
		in.env = append(in.env, name+"="+value)
	}
}

// unset drops the variables whose NAME=VALUE starts with prefix.
func (in *invocation) unset(prefix string) {
	in.env = slices.DeleteFunc(in.env, func(variable string) bool { return strings.HasPrefix(variable, prefix) })
}
