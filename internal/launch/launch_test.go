package launch

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sdfs-big/sdfs-big/internal/fault"
	"github.com/sdfs-big/sdfs-big/internal/limits"
)

func sealed(t *testing.T, path string, content []byte) (File, error) {
	t.Helper()
	return writeFile(path, "tag", func(w io.Writer) ([]byte, error) {
		for part := range slices.Chunk(content, 5000) {
			if _, err := w.Write(part); err != nil {
				return nil, err
			}
		}
		return []byte("note"), nil
	})
}

func randomBytes(size int) []byte {
	content := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{1}).Read(content)
	return content
}

func TestAnyPartOfAFileReadsBack(t *testing.T) {
	path, random := filepath.Join(t.TempDir(), "f"), rand.New(rand.NewPCG(1, 2))
	for _, size := range []int{0, 1, pageData - 5, pageData - 4, pageData, batchPages*pageData - 4, 2*batchPages*pageData + 7} {
		content := randomBytes(size)
		written, err := sealed(t, path, content)
		if err != nil {
			t.Fatal(err)
		}
		found, note, err := findFile(path, "tag", true)
		if err != nil || found != written || string(note) != "note" {
			t.Fatalf("%d bytes: found %v with the note %q, wrote %v: %v", size, found, note, written, err)
		}
		r, err := found.Open()
		if err != nil {
			t.Fatal(err)
		}
		for range 20 {
			from := random.IntN(size + 1)
			part := make([]byte, random.IntN(size-from+1))
			if _, err := r.ReadAt(part, int64(from)); err != nil || !bytes.Equal(part, content[from:][:len(part)]) {
				t.Errorf("%d bytes at %d of %d differ: %v", len(part), from, size, err)
			}
		}
		r.Close()
	}
}

func TestDamageIsFoundAndRemoved(t *testing.T) {
	path := filepath.Join(t.TempDir(), "f")
	for name, spoil := range map[string]func([]byte) []byte{
		"empty":         func([]byte) []byte { return nil },
		"cut":           func(b []byte) []byte { return b[:len(b)-1] },
		"a page less":   func(b []byte) []byte { return b[pageBytes:] },
		"grown":         func(b []byte) []byte { return append(b, 0) },
		"flipped":       func(b []byte) []byte { b[pageBytes+9] ^= 1; return b },
		"pages swapped": func(b []byte) []byte { return slices.Concat(b[pageBytes:2*pageBytes], b[:pageBytes], b[2*pageBytes:]) },
	} {
		_, err := sealed(t, path, randomBytes(3*pageBytes))
		stored, readErr := os.ReadFile(path)
		if err = errors.Join(err, readErr, os.WriteFile(path, spoil(stored), 0o666)); err != nil {
			t.Fatal(err)
		}
		if _, _, err := findFile(path, "tag", true); !errors.Is(err, ErrDamaged) || exists(path) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestAFileCannotPassForAnother(t *testing.T) {
	path := filepath.Join(t.TempDir(), "f")
	first, _ := sealed(t, path, []byte("same"))
	if _, err := sealed(t, path, []byte("same")); err != nil {
		t.Fatal(err)
	}
	r, err := first.Open()
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	if _, err := io.ReadAll(r.Content()); !errors.Is(err, ErrDamaged) {
		t.Errorf("a file that was written again: %v", err)
	}
	_, _ = sealed(t, path, []byte("same"))
	if _, _, err := findFile(path, "other tag", false); !errors.Is(err, ErrDamaged) {
		t.Errorf("another tag: %v", err)
	}
}

func TestAFailedWriteLeavesNothing(t *testing.T) {
	dir := t.TempDir()
	var err error
	n := 0
	for ; fault.FailAt(n, func() { _, err = sealed(t, filepath.Join(dir, "f"), randomBytes(batchPages*pageBytes)) }); n++ {
		if left, _ := os.ReadDir(dir); !errors.Is(err, fault.ErrInjected) || len(left) > 0 {
			t.Errorf("failure %d gives %v, and leaves %v", n, err, left)
		}
	}
	if n != 3 {
		t.Errorf("%d operations could fail, not two writes and a rename", n)
	}
}

func TestSharesCoverWhatIsMissingOnce(t *testing.T) {
	p := plan{Missing: []Span{{0, 3}, {5, 6}, {9, 40}}}
	want := append([]int{0, 1, 2, 5}, make([]int, 31)...)
	for i := range 31 {
		want[4+i] = 9 + i
	}
	uneven := slices.Repeat([]int64{0, 1, 1e12, 7}, 10)
	for _, ranks := range []int{1, 2, 5, 16, 100} {
		for _, p.Weights = range [][]int64{nil, uneven} {
			for _, p.Together = range []bool{false, true} {
				var got []int
				for rank := range ranks {
					before := len(got)
					for _, span := range p.share(rank, ranks) {
						for shard := span.From; shard < span.To; shard++ {
							got = append(got, shard)
						}
					}
					if p.Weights == nil && len(got)-before > len(want)/ranks+1 {
						t.Errorf("rank %d of %d has %d shards", rank, ranks, len(got)-before)
					}
				}
				if !slices.Equal(got, want) {
					t.Errorf("%d ranks do %v", ranks, got)
				}
			}
		}
	}
}

func environmentOf(settings string) environment {
	return func(name string) string {
		for setting := range strings.FieldsSeq(settings) {
			if value, ok := strings.CutPrefix(setting, name+"="); ok {
				return value
			}
		}
		return ""
	}
}

func TestPlaceAndThreads(t *testing.T) {
	const usable, leaderCPUs = 12, 16
	const daemon = " SLURM_PROCID=1 SLURM_NTASKS=2 SLURM_CPUS_PER_TASK=1"
	for settings, want := range map[string][4]int{ // rank, ranks, tasks on the node, threads
		"":                               {0, 1, 1, 12},
		"SLURM_NTASKS=8":                 {0, 1, 1, 12},
		"PMI_RANK=3 PMI_SIZE=4":          {3, 4, 4, 4},
		"SLURM_PROCID=0 SLURM_NTASKS=32": {0, 32, 32, 1},
		"FLUX_TASK_RANK=5 FLUX_JOB_SIZE=7 FLUX_JOB_NNODES=4 PMI_RANK=5 PMI_SIZE=7":                                                     {5, 7, 2, 8},
		"OMPI_COMM_WORLD_RANK=9 OMPI_COMM_WORLD_SIZE=16 OMPI_COMM_WORLD_LOCAL_SIZE=8" + daemon:                                         {9, 16, 8, 2},
		"PMI_RANK=2 PMI_SIZE=6 MPI_LOCALNRANKS=3 SLURM_CPUS_ON_NODE=9" + daemon:                                                        {2, 6, 3, 3},
		"SLURM_PROCID=13 SLURM_NTASKS=99 SLURM_STEP_NUM_TASKS=14 SLURM_NODEID=3 SLURM_STEP_TASKS_PER_NODE=4(x3),2":                     {13, 14, 2, 8},
		"PMI_RANK=8 PMI_SIZE=14 SLURM_PROCID=8 SLURM_NTASKS=14 SLURM_NODEID=2 SLURM_STEP_TASKS_PER_NODE=4(x3),2 SLURM_CPUS_PER_TASK=5": {8, 14, 4, 5},
	} {
		env := environmentOf(settings)
		p, err := findPlace(env)
		if got := [4]int{p.rank, p.ranks, p.onNode, p.threads(env, usable, leaderCPUs)}; got != want || err != nil {
			t.Errorf("%s: got %v, want %v: %v", settings, got, want, err)
		}
	}
	for _, settings := range []string{"PMI_RANK=4 PMI_SIZE=4", "PMI_RANK=x PMI_SIZE=4", "PMI_RANK=-1 PMI_SIZE=4", "PMIX_RANK=0"} {
		if p, err := findPlace(environmentOf(settings)); err == nil {
			t.Errorf("%s gives %+v", settings, p)
		}
	}
}

func TestTasksShareTheMemoryOfANode(t *testing.T) {
	for source, want := range map[string]limits.Size{"SLURM_MEM_PER_NODE": 3 * limits.GiB, "free RAM": 4 * limits.GiB} {
		if got := (place{onNode: 4}).memory(limits.Ceiling{Bytes: 16 * limits.GiB, Source: source}, 4*limits.GiB); got.Bytes != want {
			t.Errorf("%s: %v, want %v", source, got, want)
		}
	}
}

func TestLaunchersAreAdapted(t *testing.T) {
	const (
		unbound = "OMPI_MCA_hwloc_base_binding_policy=none"
		inJob   = "SLURM_JOB_ID=7 SLURM_CPUS_PER_TASK=8 SLURM_JOB_CPUS_PER_NODE=16(x3)"
		bound   = "SLURM_CPU_BIND_LIST=0x3 SLURM_CPU_BIND_TYPE=mask_cpu: "
	)
	// want lists words and variables that must be there or, after a "!", text that must not.
	for _, c := range []struct{ launcher, env, parameters, want string }{
		{"mpirun", "SLURM_PROCID=0 SLURM_NTASKS=8 PMI_RANK=0", "", "SLURM_NTASKS=8 !PROCID !PMI_RANK"},
		{"srun", "", "", "SLURM_WAIT=0 SLURM_KILL_BAD_EXIT=0 !OVERLAP !PER_NODE"},
		{"srun", "SLURM_WAIT=9 SLURM_KILL_BAD_EXIT=1", "", "SLURM_WAIT=9 !SLURM_WAIT=0 !EXIT=0"},
		{"./wrapper", "SLURM_STEP_ID=0", "", "SLURM_OVERLAP=1"},
		{"srun", bound + "SLURM_CPU_BIND=quiet,mask_cpu:0x3", "", "!CPU_BIND"},
		{"srun", bound + "SLURM_CPU_BIND=sockets", "", "SLURM_CPU_BIND=sockets"},
		{"/bin/srun --label", inJob, "", "SRUN_CPUS_PER_TASK=8 SLURM_NTASKS_PER_NODE=1"},
		{"srun", inJob + " SLURM_NTASKS=6 SRUN_CPUS_PER_TASK=2", "", "!NTASKS_PER !SRUN_CPUS_PER_TASK=8"},
		{"srun", inJob + " SLURM_TASKS_PER_NODE=16(x3)", "", "!SRUN_CPUS"},
		{"srun -n16", inJob, "", "!NTASKS_PER !SRUN_CPUS"},
		{"mpirun", inJob, "", unbound + " !NTASKS_PER !SRUN_CPUS"},
		{"mpirun --map-by ppr:1:node", "OMPI_MCA_btl=self", "# hwloc_base_binding_policy = core\n", unbound},
		{"mpirun --map-by slot:PE=4", "", "", "!binding"},
		{"mpirun --bind-to-core", "", "", "!binding"},
		{"mpirun", "OMPI_MCA_rmaps_base_mapping_policy=node:pe=2", "", "!binding"},
		{"mpirun", "", "btl = self\nhwloc_base_binding_policy = core\n", "!binding"},
		{"flux run -N4 wrapper", "", "", "flux_run_-o_exit-timeout=none_-N4_wrapper"},
		{"/bin/flux mini run", "", "", "/bin/flux_mini_run_-o_exit-timeout=none"},
		{"flux run -oexit-timeout=1h", "", "", "!timeout=none"},
		{"apptainer run flux", "", "", "!timeout"},
	} {
		in := adapt(strings.Fields(c.launcher), strings.Fields(c.env), c.parameters)
		got := slices.Concat(in.env, []string{strings.Join(in.words, "_")})
		for want := range strings.FieldsSeq(c.want) {
			if text, banned := strings.CutPrefix(want, "!"); banned && strings.Contains(strings.Join(got, " "), text) || !banned && !slices.Contains(got, want) {
				t.Errorf("%+v gives %q", c, got)
			}
		}
	}
}

func TestTheLaunchersOwnLinesAreShownOnce(t *testing.T) {
	var shown []string
	said := &transcript{show: func(line string) { shown = append(shown, line) }}
	for _, piece := range []string{"srun: wait", "ing\r\n-----\n\nsrun: waiting\n", "3: sdfs-big: no room\nlast"} {
		_, _ = said.Write([]byte(piece))
	}
	if !slices.Equal(shown, []string{"srun: waiting"}) {
		t.Errorf("shown: %q", shown)
	}
	if said.endLine(); !strings.HasSuffix(said.String(), "srun: waiting | 3: sdfs-big: no room | last") {
		t.Error(said)
	}
}

func TestWords(t *testing.T) {
	for command, want := range map[string][]string{
		" mpirun  -n 16 ":            {"mpirun", "-n", "16"},
		`"/my à/srun" --x='a "b' ""`: {"/my à/srun", `--x=a "b`, ""},
		"à; $HOME *":                 {"à;", "$HOME", "*"},
		" ":                          nil,
		"srun 'open":                 nil,
	} {
		if got, err := Words(command); !slices.Equal(got, want) || (err != nil) != (want == nil) {
			t.Errorf("%q gives %q, %v", command, got, err)
		}
	}
}
