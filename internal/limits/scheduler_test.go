package limits

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// environment reads "A=1;B=2".
func environment(prefix, variables string) func(string) string {
	env := map[string]string{}
	for variable := range strings.SplitSeq(variables, ";") {
		name, value, _ := strings.Cut(variable, "=")
		env[prefix+name] = value
	}
	return func(name string) string { return env[name] }
}

func TestSlurmMemory(t *testing.T) {
	const unasked, unreachable = "unasked", ""
	for _, c := range []struct {
		variables, job string
		want           Size
	}{
		{"", unasked, Unlimited},
		{"MEM_PER_NODE=4000;CPUS_PER_TASK=3", unasked, 4000 * MiB},
		{"MEM_PER_NODE=0", unasked, Unlimited},
		{"MEM_PER_CPU=500", unasked, 500 * MiB},
		{"MEM_PER_CPU=500;CPUS_PER_TASK=4", unasked, 2000 * MiB},
		{"MEM_PER_CPU=500;CPUS_ON_NODE=2", unasked, 1000 * MiB},
		// sbatch -n 8 --mem-per-cpu=50M
		{"MEM_PER_CPU=50;CPUS_PER_TASK=1;CPUS_ON_NODE=8", unasked, 400 * MiB},
		// Jobs submitted from jobs.
		{"MEM_PER_CPU=10;MEM_PER_NODE=16384;CPUS_ON_NODE=8", "JobId=7 MinMemoryNode=16G ", 16 * GiB},
		{"MEM_PER_CPU=10;MEM_PER_NODE=16384;CPUS_ON_NODE=8", "JobId=7 MinMemoryCPU=10M ", 80 * MiB},
		{"MEM_PER_CPU=10;MEM_PER_NODE=16384;CPUS_ON_NODE=8", "JobId=7 MinMemoryNode=0 ", Unlimited},
		{"MEM_PER_CPU=10;MEM_PER_NODE=16384;CPUS_ON_NODE=8", unreachable, 16 * GiB},
		{"MEM_PER_CPU=4096;MEM_PER_NODE=100;CPUS_ON_NODE=8", "JobId=7 MinMemoryNode=100M ", 100 * MiB},
		{"MEM_PER_CPU=4096;MEM_PER_NODE=100;CPUS_ON_NODE=8", unreachable, 32 * GiB},
		{"MEM_PER_CPU=10;MEM_PER_NODE=0", unreachable, Unlimited},
	} {
		ceiling := Ceiling{Bytes: Unlimited}
		ceiling.lowerToSlurm(environment("SLURM_", c.variables), func() string {
			if c.job == unasked {
				t.Errorf("%s: Slurm was asked", c.variables)
			}
			return c.job
		})
		if ceiling.Bytes != c.want {
			t.Errorf("%s, %q: %v, want %v", c.variables, c.job, ceiling.Bytes, c.want)
		}
	}
}

func TestLauncherEnvDropsStaleMemoryVariables(t *testing.T) {
	const both = "SLURM_MEM_PER_NODE=9 A=1 SLURM_MEM_PER_CPU=5"
	for _, c := range []struct{ env, job, want string }{
		{"A=1", "", "A=1"},
		{"A=1 SLURM_MEM_PER_CPU=5", "", "A=1 SLURM_MEM_PER_CPU=5"},
		{both, "JobId=7 MinMemoryCPU=5M ", "A=1 SLURM_MEM_PER_CPU=5"},
		{both, "JobId=7 MinMemoryNode=9M ", "SLURM_MEM_PER_NODE=9 A=1"},
		{both, "", "A=1"},
	} {
		if got := strings.Join(launcherEnv(strings.Fields(c.env), func() string { return c.job }), " "); got != c.want {
			t.Errorf("%s, %q: %s", c.env, c.job, got)
		}
	}
}

func TestThreads(t *testing.T) {
	const usable = 16
	hostFile := filepath.Join(t.TempDir(), "pe_hostfile")
	if err := os.WriteFile(hostFile, []byte("a.site 7 all.q@a UNDEFINED\nb.site 2 all.q@b UNDEFINED\nb.site 1 long.q@b UNDEFINED\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	for variables, want := range map[string]int{
		"":                         usable,
		"SLURM_CPUS_PER_TASK=many": usable,
		"SLURM_CPUS_PER_TASK=3":    3,
		"SLURM_CPUS_ON_NODE=2":     2,
		"SLURM_CPUS_PER_TASK=4;SLURM_CPUS_ON_NODE=8;NCPUS=1": 4,
		"SLURM_CPUS_PER_TASK=32;SLURM_CPUS_ON_NODE=2":        2,
		"NCPUS=6":              6,
		"PBS_NUM_PPN=5":        5,
		"LSB_DJOB_NUMPROC=4":   4,
		"LSB_DJOB_NUMPROC=400": usable,
		"LSB_DJOB_NUMPROC=12;LSB_MCPU_HOSTS=a 8 b 4 ": 4,
		"LSB_DJOB_NUMPROC=12;LSB_MCPU_HOSTS=x 9 y 3":  9,
		"NSLOTS=5":                          5,
		"NSLOTS=5;PE_HOSTFILE=/no/such":     5,
		"NSLOTS=10;PE_HOSTFILE=" + hostFile: 3,
	} {
		if got := threads(environment("", variables), "b", usable); got != want {
			t.Errorf("%s: %d threads, want %d", variables, got, want)
		}
	}
}
