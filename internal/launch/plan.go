package launch

import (
	"bytes"
	"encoding/gob"
	"fmt"
	"io"

	"github.com/sdfs-big/sdfs-big/internal/limits"
)

// The names of the files in a step's folder.
const (
	resultPrefix = "result-"
	planPrefix   = "plan-"
	reportPrefix = "report-"
	// startedSuffix, after the name of a plan, marks that its first task has started.
	startedSuffix = ".started"
	// planTag is the same in every release, so that another release can read enough
	// of a plan to say what is wrong.
	planTag = "plan"
)

// Span is the shards of a step from From up to, but not including, To.
type Span struct{ From, To int }

const resultFormat = resultPrefix + "%d-%d"

func (s Span) fileName() string { return fmt.Sprintf(resultFormat, s.From, s.To) }

// plan is all that the tasks of one launch are told.
type plan struct {
	Build uint64 // of the leader's binary
	// Key is the hash of the step, and Launch tells its launches apart.
	Key, Launch string
	Kind        string
	Body        []byte
	Weights     []int64
	Together    bool
	Missing     []Span

	Directory string // the leader's working directory
	Threads   int
	Memory    limits.Size
	// These help a task work out its share of a node.
	LeaderHost   string
	LeaderCPUs   int
	LeaderMemory limits.Size
}

func (p *plan) weight(shard int) float64 {
	if p.Weights == nil {
		return 1
	}
	return float64(max(1, p.Weights[shard]))
}

// share returns the missing shards that fall to a rank: consecutive ones, of about
// the same weight for every rank. Each span is to have a result of its own.
func (p *plan) share(rank, ranks int) []Span {
	var total, before float64
	for _, gap := range p.Missing {
		for shard := gap.From; shard < gap.To; shard++ {
			total += p.weight(shard)
		}
	}
	var spans []Span
	for _, gap := range p.Missing {
		for shard := gap.From; shard < gap.To; shard++ {
			middle := before + p.weight(shard)/2
			before += p.weight(shard)
			switch last := len(spans) - 1; {
			case int(middle/total*float64(ranks)) != rank:
			case p.Together && last >= 0 && spans[last].To == shard:
				spans[last].To++
			default:
				spans = append(spans, Span{shard, shard + 1})
			}
		}
	}
	return spans
}

// report is what a task says of itself as it ends.
type report struct {
	Work  RankWork
	Ranks int
	// Error is empty if all went well. Failed is the span at work, if there was one.
	Error  string
	Failed Span
	// Damaged says that Error is an ErrDamaged, and Hopeless that a retry is useless.
	Damaged, Hopeless bool
	// Stopped says that a signal ended the task.
	Stopped bool
}

// Plans and notes are in gob, as JSON would mangle paths and labels that are not
// UTF-8.
func encode[T any](value T) ([]byte, error) {
	var data bytes.Buffer
	err := gob.NewEncoder(&data).Encode(value)
	return data.Bytes(), err
}

func decode[T any](data []byte) (value T, err error) {
	err = gob.NewDecoder(bytes.NewReader(data)).Decode(&value)
	return value, err
}

func writeValue[T any](path, tag string, value T) error {
	_, err := writeFile(path, tag, func(io.Writer) ([]byte, error) { return encode(value) })
	return err
}

func readValue[T any](path, tag string) (value T, err error) {
	_, note, err := findFile(path, tag, false)
	if err != nil {
		return value, err
	}
	return decode[T](note)
}
