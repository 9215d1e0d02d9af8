package verify

import (
	"context"
	"errors"
	"io"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
	"github.com/sdfs-big/sdfs-big/internal/spread"
)

// A task is sent the spans. It returns its first cross edge, or a loop if it has
// none, and a bit for each vertex whose tree edge it saw.
const forestKind = "verify/forest"

func init() { spread.Register(forestKind, checker(spans.sift)) }

func (s spans) forTasks(kind string, attached bitset.Set) spread.Pass {
	return spread.Pass{
		Kind: kind,
		Freeze: func(w io.Writer) error {
			out := spread.NewEncoder(w)
			out.Uint(uint64(len(s)))
			spread.Write(out, bigmem.Words(s))
			return out.Err()
		},
		Merge: func(result io.Reader, _ uint64) error {
			in := spread.NewDecoder(result)
			cross := crossEdgeError{U: uint32(in.Uint()), V: uint32(in.Uint())}
			spread.ReadPieces(in, attached.AddWords)
			if in.Err() == nil && cross.U != cross.V {
				return cross
			}
			return in.Err()
		},
	}
}

func checker(sift rule) spread.Worker {
	return func(ctx context.Context, task spread.Task) error { return checkInTask(ctx, task, sift) }
}

func checkInTask(ctx context.Context, task spread.Task, sift rule) error {
	in := spread.NewDecoder(task.Frozen)
	s := spans(bigmem.Records[span](int(in.Uint())))
	if spread.ReadInto(in, bigmem.Words(s)); in.Err() != nil {
		return in.Err()
	}
	attached := bitset.New(uint32(len(s)))
	err := task.Scan(ctx, spread.Blocks(s.pass(sift, attached)))
	cross, found := errors.AsType[crossEdgeError](err)
	if err != nil && !found {
		return err
	}
	out := spread.NewEncoder(task.Result)
	out.Uint(uint64(cross.U))
	out.Uint(uint64(cross.V))
	spread.Write(out, attached)
	return out.Err()
}
