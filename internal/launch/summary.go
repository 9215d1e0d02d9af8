package launch

import (
	"cmp"
	"slices"

	"github.com/sdfs-big/sdfs-big/internal/limits"
)

// Summary says who did the work of a job.
type Summary struct {
	// Launches counts the runs of the launcher, and Retries those of them that
	// made up for a failure.
	Launches int `json:"launches"`
	Retries  int `json:"retries"`
	// ResumedShards were finished by an earlier attempt.
	ResumedShards    int     `json:"resumed_shards"`
	LeaderCPUSeconds float64 `json:"leader_cpu_seconds"`
	// The leader and the tasks wrote and read so much in the work folder.
	WrittenBytes int64 `json:"work_bytes_written"`
	ReadBytes    int64 `json:"work_bytes_read"`
	// Ranks leaves out the work of tasks that were killed.
	Ranks []RankWork `json:"ranks"`
}

// RankWork adds up the tasks that had one rank on one host.
type RankWork struct {
	Rank         int         `json:"rank"`
	Host         string      `json:"host"`
	Threads      int         `json:"threads"`
	Shards       int         `json:"shards"`
	Seconds      float64     `json:"seconds"`
	CPUSeconds   float64     `json:"cpu_seconds"`
	PeakRSS      limits.Size `json:"peak_rss_bytes"`
	WrittenBytes int64       `json:"work_bytes_written"`
	ReadBytes    int64       `json:"work_bytes_read"`
}

func (s *Summary) add(task RankWork) {
	at, found := slices.BinarySearchFunc(s.Ranks, task, func(a, b RankWork) int {
		return cmp.Or(cmp.Compare(a.Rank, b.Rank), cmp.Compare(a.Host, b.Host))
	})
	if !found {
		s.Ranks = slices.Insert(s.Ranks, at, RankWork{Rank: task.Rank, Host: task.Host})
	}
	r := &s.Ranks[at]
	r.Threads, r.PeakRSS = max(r.Threads, task.Threads), max(r.PeakRSS, task.PeakRSS)
	r.Shards += task.Shards
	r.Seconds += task.Seconds
	r.CPUSeconds += task.CPUSeconds
	r.WrittenBytes += task.WrittenBytes
	r.ReadBytes += task.ReadBytes
}

// Summary returns the work so far.
func (l *Leader) Summary() Summary {
	s := l.summary
	s.Ranks = append([]RankWork{}, s.Ranks...)
	s.LeaderCPUSeconds, s.WrittenBytes, s.ReadBytes = cpuTime().Seconds(), traffic.written.Load(), traffic.read.Load()
	for _, r := range s.Ranks {
		s.WrittenBytes += r.WrittenBytes
		s.ReadBytes += r.ReadBytes
	}
	return s
}
