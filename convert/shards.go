package convert

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/convert/internal/builder"
	"github.com/sdfs-big/sdfs-big/convert/internal/extsort"
	"github.com/sdfs-big/sdfs-big/convert/internal/ram"
	"github.com/sdfs-big/sdfs-big/convert/internal/read"
	"github.com/sdfs-big/sdfs-big/convert/internal/watch"
	"github.com/sdfs-big/sdfs-big/internal/atomicfile"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/launch"
)

// A conversion on several nodes has the steps of one on a single node, with the
// runs in the work folder between them. This is the leader's side, and tasks.go
// has the other.
//
//	parse     Tasks turn each shard of the input into runs and ids.
//	          The leader joins the ids, and numbers the vertices.
//	renumber  Only for ids that need a table: tasks sort each shard by those numbers.
//	merge     Tasks merge ranges of edges from all runs into finished blocks.
//	          The leader writes the ids, and copies the blocks after them.

// Small inputs are cut into up to fewShards, and large ones into the square root
// of their size in units of rootBytes: 32 shards of 4 GiB, and 724 of 2 TiB. More
// would keep more tasks busy, but each shard repeats the ids that it shares.
const fewShards, leastShardBytes, rootBytes = 32, 32 << 10, 4 << 20

func shardBytes(input uint64) uint64 {
	count := max(1, min(fewShards, input/leastShardBytes), uint64(math.Sqrt(float64(input)/rootBytes)))
	return input/count + 1
}

// rangeCount keeps ranges many blocks long, as each ends in a short one.
func rangeCount(edges uint64) int {
	return int(max(1, min(fewShards, edges>>10), min(1<<12, edges>>21)))
}

// sharded is the leader of one conversion.
type sharded struct {
	*job
	leader *launch.Leader
	input  *read.Whole
	shards []read.Shard
	// parsed has each shard as it was read, and sorted as it is to be merged.
	parsed, sorted []launch.Result[shardNote]
	// discards has a call for each step, which removes its results.
	discards []func()
}

func (j *job) runOnTasks(leader *launch.Leader, input *read.Whole, output string) error {
	s := &sharded{job: j, leader: leader, input: input}
	j.read.ended = true // the leader reads nothing but lists of vertices
	if err := s.parse(); err != nil {
		return err
	}
	if s.hasKindsApart() {
		return s.runWithoutTasks(output)
	}
	if err := s.number(); err != nil {
		return err
	}
	parts, err := s.merge(canRewrite(output))
	if err != nil {
		return err
	}
	err = atomicfile.Write(output, func(file *atomicfile.File) error {
		return j.write(file, func(w *binfmt.Writer) (uint64, error) { return s.join(w, parts) })
	})
	if errors.Is(err, launch.ErrDamaged) && !canRewrite(output) {
		return errors.New(err.Error()) // so that it is not tried again
	}
	if err == nil {
		s.discard()
	}
	return err
}

// hasKindsApart reports whether a statement of one shard may repeat one of another.
func (s *sharded) hasKindsApart() bool {
	hasKinds := func(shard launch.Result[shardNote]) bool { return shard.Note.Tally.HasKinds }
	first := slices.IndexFunc(s.parsed, hasKinds)
	return first >= 0 && slices.ContainsFunc(s.parsed[first+1:], hasKinds)
}

// runWithoutTasks starts anew. It keeps the shards until it has finished, so that
// a resumed job gets here at once.
func (s *sharded) runWithoutTasks(output string) (err error) {
	s.notice("--multigraph must compare the statements of all files, so they are converted without the tasks")
	opt := s.opt
	opt.withoutTasks = true
	if s.report, err = convert(s.ctx, s.inputs, output, opt); err == nil {
		s.discard()
	}
	return err
}

// canRewrite reports whether a failed write of the output leaves no trace. In a
// pipe it would.
func canRewrite(output string) bool {
	info, err := os.Lstat(output)
	return output != atomicfile.Stdout && (err != nil || info.Mode().IsRegular())
}

func (s *sharded) discard() {
	for _, discard := range s.discards {
		discard()
	}
}

// runStep runs a step whose progress counts up to total.
func runStep[N, P any](s *sharded, step launch.Step[P], shown Step, total uint64) ([]launch.Result[N], error) {
	step.Progress = func(shards int) {
		s.progress(shown, uint64(float64(total)*float64(shards)/float64(step.Shards)), total)
	}
	results, err := launch.Run[N](s.ctx, s.leader, step)
	s.discards = append(s.discards, func() { launch.Discard(results) })
	return results, err
}

func (s *sharded) shardName(shard int) string {
	return fmt.Sprintf("shard %d of %d (%s)", shard+1, len(s.shards), s.input.Name(s.shards[shard]))
}

// parse has the shards read, and some of them again if they were cut wrongly.
func (s *sharded) parse() (err error) {
	var unsliced []watch.Input
	if s.shards, unsliced, err = s.input.Cut(shardBytes(s.input.Bytes())); err != nil {
		return err
	}
	for _, file := range unsliced {
		s.notice("%s (%s) cannot be split, so one task reads all of it; plain text, Parquet and part files can be", file.Path, file.Description)
	}
	s.parsed = make([]launch.Result[shardNote], len(s.shards))
	outcomes, wanted := make([]read.Outcome, len(s.shards)), make([]int, len(s.shards))
	for i := range wanted {
		wanted[i] = i
	}
	for len(wanted) > 0 {
		if err := s.parseSome(wanted, outcomes); err != nil {
			return err
		}
		if err := s.input.CheckUnchanged(); err != nil {
			return s.blameInput(err)
		}
		if wanted, err = s.input.Join(s.shards, outcomes); err != nil {
			return s.blameInput(err)
		}
	}
	if s.builder.Tally().Edges > 0 {
		return errors.New("the input changed while it was read")
	}
	for _, shard := range s.parsed {
		if err := s.builder.Count(shard.Note.Tally); err != nil {
			return s.blameInput(err)
		}
		if shard.Resumed {
			s.report.ResumedEdges += shard.Note.Tally.Edges
		}
	}
	found, err := s.input.Read()
	s.report.setFound(found)
	return s.blameInput(err)
}

func (s *sharded) parseSome(wanted []int, outcomes []read.Outcome) error {
	step := launch.Step[parsePlan]{
		Kind: parseKind, Shards: len(wanted), CheckedOnUse: true,
		Plan: parsePlan{Settings: s.settings(), Inputs: s.inputs, SizeStamp: s.input.SizeStamp, AllShards: len(s.shards)},
		Name: func(span launch.Span) string { return s.shardName(wanted[span.From]) },
	}
	var bytes uint64
	for _, i := range wanted {
		step.Plan.Shards, step.Weights = append(step.Plan.Shards, s.shards[i]), append(step.Weights, s.shards[i].Bytes)
		bytes += uint64(s.shards[i].Bytes)
	}
	results, err := runStep[shardNote](s, step, StepReading, bytes)
	for at, result := range results {
		s.parsed[wanted[at]], outcomes[wanted[at]] = result, result.Note.Outcome
	}
	return err
}

// blameInput discards the shards after an error that another attempt would repeat.
func (s *sharded) blameInput(err error) error {
	if _, lacksMemory := errors.AsType[*ram.ExceededError](err); err != nil && !lacksMemory && s.ctx.Err() == nil {
		s.discard()
	}
	return err
}

// number numbers the vertices, and has the shards sorted by that if they need it.
func (s *sharded) number() error {
	if err := s.builder.Flush(); err != nil {
		return err
	}
	var codes []launch.File
	s.read = extent{total: s.input.Bytes()} // to tell what memory the rest would need
	for i, shard := range s.parsed {
		s.read.done += uint64(s.shards[i].Bytes)
		err := readFrom(shard.File, shard.Note.Sections.IDs, func(ids *bufio.Reader) error {
			return s.builder.Adopt(shard.Note.Tally, shard.Note.Vertices, ids, func(own []uint32) error {
				file, err := s.shareNumbers(i, own)
				codes = append(codes, file)
				return err
			})
		})
		if err = cmp.Or(s.ctx.Err(), err); err != nil {
			return err
		}
	}
	s.read.ended = true
	if err := s.makeRoomForWriter(); err != nil {
		return err
	}
	if err := s.builder.Number(s.ctx); err != nil {
		return err
	}
	if s.sorted = s.parsed; !s.builder.Tally().Coded {
		return nil
	}
	return s.renumber(codes)
}

func (s *sharded) shareNumbers(shard int, numbers []uint32) (launch.File, error) {
	return s.leader.Share(fmt.Sprint("numbers-", shard), func(w io.Writer) error {
		_, err := w.Write(bigmem.Bytes(numbers))
		return err
	})
}

// renumber is given the leader's code for each id of each shard.
func (s *sharded) renumber(codes []launch.File) (err error) {
	step := launch.Step[renumberPlan]{
		Kind: renumberKind, Shards: len(s.shards), CheckedOnUse: true,
		Plan: renumberPlan{Settings: s.settings(), Shards: stored(s.parsed), Numbers: codes},
		Name: func(span launch.Span) string { return "the sorting of " + s.shardName(span.From) },
	}
	for i, shard := range s.parsed {
		if codes[i], err = s.codesToNumbers(i, codes[i]); cmp.Or(s.ctx.Err(), err) != nil {
			return cmp.Or(s.ctx.Err(), err)
		}
		step.Weights = append(step.Weights, int64(shard.Note.Tally.Edges))
	}
	s.discards = append(s.discards, func() {
		for _, file := range codes {
			_ = os.Remove(file.Path) // the leader's Remove tries again
		}
	})
	s.sorted, err = runStep[shardNote](s, step, StepSorting, s.builder.Tally().Edges)
	return err
}

func (s *sharded) codesToNumbers(shard int, codes launch.File) (launch.File, error) {
	numbers, err := ram.Make[uint32](s.budget, int(codes.Size/4))
	if err != nil {
		return codes, err
	}
	defer ram.Free(s.budget, numbers)
	if err := readArray(codes, numbers); err != nil {
		return codes, err
	}
	s.builder.ToNumbers(numbers)
	return s.shareNumbers(shard, numbers)
}

func stored(results []launch.Result[shardNote]) (shards []storedShard) {
	for _, result := range results {
		shards = append(shards, storedShard{result.File, result.Note.Sections})
	}
	return shards
}

// merge has the edges encoded, and returns the parts of the graph in order.
func (s *sharded) merge(checkedOnUse bool) (_ []launch.Result[uint64], err error) {
	plan := mergePlan{Settings: s.settings(), Shards: stored(s.sorted), Tally: s.builder.Tally(), Vertices: s.builder.Vertices()}
	var samples []extsort.Sample
	for _, shard := range s.sorted {
		samples = append(samples, shard.Note.Sample)
		s.report.SortRuns += shard.Note.RunCount
		s.report.SpilledBytes += shard.File.Size
	}
	plan.Cuts = extsort.Cuts(samples, rangeCount)
	if !plan.Tally.Coded {
		plan.Bitmap, err = s.leader.Share("ids", func(w io.Writer) error {
			out := bufio.NewWriter(w)
			s.builder.SaveIDs(out)
			return out.Flush()
		})
		if err != nil {
			return nil, err
		}
	}
	ranges := len(plan.Cuts) + 1
	return runStep[uint64](s, launch.Step[mergePlan]{
		Kind: mergeKind, Plan: plan, Shards: ranges, Together: true, CheckedOnUse: checkedOnUse,
		Name: func(span launch.Span) string {
			return fmt.Sprintf("the shard that merges ranges %d to %d of %d", span.From+1, span.To, ranges)
		},
	}, StepWriting, plan.Tally.Edges)
}

// join copies the blocks of the parts, whose notes count their marks.
func (s *sharded) join(w *binfmt.Writer, parts []launch.Result[uint64]) (marked uint64, err error) {
	var files []*binfmt.File
	for _, part := range parts {
		r, err := part.File.Open()
		if err != nil {
			return 0, err
		}
		defer r.Close()
		file, err := binfmt.OpenAny(cancellable{s.ctx, r}, r.Size)
		if err != nil {
			return 0, err
		}
		files, marked = append(files, file), marked+part.Note
	}
	return marked, w.Append(files...)
}

// within returns the keys of some consecutive ranges.
func (p mergePlan) within(span launch.Span) builder.Range {
	bounds := slices.Concat([]uint64{0}, p.Cuts, []uint64{math.MaxUint64})
	return builder.Range{Low: bounds[span.From], High: bounds[span.To], Cuts: p.Cuts}
}
