package limits

import (
	"testing"
	"testing/fstest"
)

func TestParseSize(t *testing.T) {
	for text, want := range map[string]Size{
		"2G": 2 * GiB, "2GiB": 2 * GiB, "2gb": 2 * GiB, "1.5 G": 1536 * MiB, "512M": 512 * MiB,
		"64k": 64 * KiB, "1T": 1024 * GiB, "1000": 1000, "7B": 7,
		"": 0, "G": 0, "0": 0, "-1G": 0, "2X": 0, "2iB": 0, "1e3": 0, "NaN": 0, "2GG": 0, "99999P": 0,
	} {
		if got, err := ParseSize(text); got != want || (err != nil) != (want == 0) {
			t.Errorf("ParseSize(%q) = %d, %v; want %d", text, got, err, want)
		}
	}
}

func TestSizeText(t *testing.T) {
	for size, want := range map[Size]string{
		100: "100 B, 1M", 1536 * MiB: "1.5 GiB, 1536M", GiB - 1: "1 GiB, 1024M", 2 * GiB: "2 GiB, 2G", 40*GiB + 1: "40 GiB, 41G",
	} {
		if got := size.String() + ", " + size.Flag(); got != want {
			t.Errorf("%d is %q, want %q", uint64(size), got, want)
		}
	}
}

func TestCgroup(t *testing.T) {
	const v2 = "30 24 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n"
	const v1 = "31 24 0:27 / /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpu\n32 24 0:28 /docker/a /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory\n"
	const own = 100
	for name, c := range map[string]struct {
		group, mounts string
		files         map[string]string
		want          Size
	}{
		"none":         {"", "", nil, Unlimited},
		"v2 unlimited": {"0::/job\n", v2, map[string]string{"job/memory.max": "max\n"}, Unlimited},
		"v2 high":      {"0::/\n", v2, map[string]string{"memory.max": "9000\n", "memory.high": "8000\n"}, 8000},
		"v2 above us, shared": {"0::/job/step/task\n", v2, map[string]string{
			"job/step/task/memory.max": "max\n", "job/memory.max": "5000\n", "job/memory.stat": "file 3000\nanon 600\n",
		}, 4500},
		"v1 in a container": {"3:cpu:/other\n4:memory:/docker/a/job\n", v1, map[string]string{
			"memory/job/memory.limit_in_bytes": "7000\n", "cpu/memory.limit_in_bytes": "1\n",
		}, 7000},
		"v2 with files on a tmpfs": {"0::/job\n", v2, map[string]string{
			"job/memory.max": "5000\n", "job/memory.stat": "anon 600\nfile 3000\nshmem 2000\nshmem_thp 0\n",
		}, 2500},
		"v1 with files on a tmpfs": {"4:memory:/docker/a\n", v1, map[string]string{
			"memory/memory.limit_in_bytes": "5000\n", "memory/memory.stat": "shmem 1\ntotal_rss 600\ntotal_shmem 2000\n",
		}, 2500},
		"v1 unlimited": {"4:memory:/docker/a\n", v1, map[string]string{"memory/memory.limit_in_bytes": "9223372036854771712\n"}, Unlimited},
	} {
		root := fstest.MapFS{"proc/self/cgroup": {Data: []byte(c.group)}, "proc/self/mountinfo": {Data: []byte(c.mounts)}}
		for path, text := range c.files {
			root["sys/fs/cgroup/"+path] = &fstest.MapFile{Data: []byte(text)}
		}
		ceiling := Ceiling{Bytes: Unlimited}
		if ceiling.lowerToCgroup(root, own); ceiling.Bytes != c.want {
			t.Errorf("%s: %d, want %d", name, ceiling.Bytes, c.want)
		}
	}
}

func TestPeakRSSSeesTouchedMemory(t *testing.T) {
	before := PeakRSS()
	touched := make([]byte, before+32*MiB)
	for i := 0; i < len(touched); i += 4096 {
		touched[i] = 1
	}
	if after := PeakRSS(); after < before+16*MiB {
		t.Fatalf("the peak went from %v to %v", before, after)
	}
}
