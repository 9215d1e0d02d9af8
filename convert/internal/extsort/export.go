package extsort

import (
	"bufio"
	"cmp"
	"context"
	"io"
	"sort"
)

// stopBytes is about how far apart the stops in a run are.
const stopBytes = 64 << 10

// Exported is a run that has been written out for another Sorter to import.
type Exported struct {
	Tag Tag
	// Stops divides the run into stretches. The last is its end, and has no key.
	Stops []Stop
}

// Stop is the start of a block: its first key, its offset, and the run's keys before it.
type Stop struct {
	Key    uint64
	Offset int64
	Before uint64
}

// Reset forgets all runs, and keeps the memory for the next.
func (s *Sorter) Reset() { s.runs, s.log.size = nil, 0 }

// Export writes all runs to w, which is at offset 0. If there are more than most,
// they must be sorted, and are merged into one.
func (s *Sorter) Export(ctx context.Context, w *bufio.Writer, most int) ([]Exported, error) {
	runs, err := s.Runs()
	if err != nil {
		return nil, err
	}
	out := &exporter{w: w}
	if len(runs) > most {
		err := s.Merge(ctx, encoding(func(_ []uint64, blocks []byte) error { return out.add(blocks) }), func(_, _ uint64) {})
		return []Exported{out.endRun(runs[0].Tag)}, err
	}
	exported := make([]Exported, len(runs))
	for i, run := range runs {
		if err := cmp.Or(ctx.Err(), s.eachBlock(run, func(c *cursor) error { return out.add(c.encoded) })); err != nil {
			return nil, err
		}
		exported[i] = out.endRun(run.Tag)
	}
	return exported, nil
}

// exporter writes blocks, and notes the stops of the current run.
type exporter struct {
	w     io.Writer
	next  Stop
	stops []Stop
}

func (e *exporter) add(blocks []byte) error {
	for rest := blocks; len(rest) > 0; rest = rest[blockBytes(rest):] {
		if len(e.stops) == 0 || e.next.Offset-e.stops[len(e.stops)-1].Offset >= stopBytes {
			e.next.Key = spread(le.Uint64(rest[4:]), uint(rest[1]))
			e.stops = append(e.stops, e.next)
		}
		e.next.Offset += int64(blockBytes(rest))
		e.next.Before += uint64(rest[0])
	}
	_, err := e.w.Write(blocks)
	return err
}

func (e *exporter) endRun(tag Tag) Exported {
	run := Exported{Tag: tag, Stops: append(e.stops, e.next)}
	e.stops, e.next.Before = nil, 0
	return run
}

// Import adds a run that lies in source.
func (s *Sorter) Import(source io.ReaderAt, run Exported) {
	first, end := run.Stops[0], run.Stops[len(run.Stops)-1]
	if keys := end.Before - first.Before; keys > 0 {
		s.runs = append(s.runs, Run{Tag: run.Tag, Offset: first.Offset, Bytes: end.Offset - first.Offset, Keys: keys, source: source})
	}
}

// Between returns the stretches of a sorted run that may hold keys from low up to,
// but not including, high. They hold a few others too.
func (e Exported) Between(low, high uint64) Exported {
	firstFrom := func(key uint64) int {
		return sort.Search(len(e.Stops)-1, func(i int) bool { return e.Stops[i].Key >= key })
	}
	return Exported{Tag: e.Tag, Stops: e.Stops[max(0, firstFrom(low)-1) : firstFrom(high)+1]}
}
