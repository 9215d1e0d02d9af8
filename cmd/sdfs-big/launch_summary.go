package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/dustin/go-humanize/english"

	"github.com/sdfs-big/sdfs-big/internal/launch"
	"github.com/sdfs-big/sdfs-big/internal/limits"
)

// listedRanks is the most that a summary for people lists one by one.
const listedRanks = 16

// withTasks adds the tasks' work, if there were any, to a command's summary.
func (s *session) withTasks(result summary) summary {
	if leader := s.leader.Load(); leader != nil {
		return tasksSummary{result, leader.Summary()}
	}
	return result
}

type tasksSummary struct {
	summary
	tasks launch.Summary
}

// MarshalJSON adds the key "cluster" to the command's own object.
func (t tasksSummary) MarshalJSON() ([]byte, error) {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(t.summary); err != nil {
		return nil, err
	}
	text.Truncate(text.Len() - len("}\n"))
	text.WriteString(`,"cluster":`)
	err := encoder.Encode(t.tasks)
	return append(text.Bytes(), '}'), err
}

func (t tasksSummary) rows() []row {
	launches := count(t.tasks.Launches)
	if t.tasks.Retries > 0 {
		launches += fmt.Sprintf(" (%d after a failure)", t.tasks.Retries)
	}
	rows := append(t.summary.rows(), row{"launches", launches})
	if t.tasks.ResumedShards > 0 {
		rows = append(rows, row{"shards resumed", count(t.tasks.ResumedShards)})
	}
	rows = append(rows,
		row{"work folder", fmt.Sprintf("%v written, %v read", limits.Size(t.tasks.WrittenBytes), limits.Size(t.tasks.ReadBytes))},
		row{"leader", fmt.Sprintf("%v of CPU", seconds(t.tasks.LeaderCPUSeconds))})
	ranks := t.tasks.Ranks
	if len(ranks) > listedRanks {
		rows = append(rows, row{"ranks", fmt.Sprintf("%s; the least and the most busy follow, and --json lists all", count(len(ranks)))})
		byTime := func(a, b launch.RankWork) int { return cmp.Compare(a.Seconds, b.Seconds) }
		ranks = []launch.RankWork{slices.MinFunc(ranks, byTime), slices.MaxFunc(ranks, byTime)}
	}
	for _, r := range ranks {
		rows = append(rows, row{fmt.Sprintf("rank %d", r.Rank), fmt.Sprintf("%s: %s in %v, %v of CPU on %s, peak memory %v",
			r.Host, english.Plural(r.Shards, "shard", ""), seconds(r.Seconds), seconds(r.CPUSeconds), english.Plural(r.Threads, "thread", ""), r.PeakRSS)})
	}
	return rows
}
