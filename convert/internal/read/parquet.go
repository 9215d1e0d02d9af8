package read

import (
	"cmp"
	"fmt"
	"io"
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/convert/internal/formats/parquetfile"
	"github.com/sdfs-big/sdfs-big/convert/internal/sniff"
	"github.com/sdfs-big/sdfs-big/internal/parquetcol"
)

func isParquet(prefix []byte) bool { return parquetcol.Is(prefix) }

// readParquet needs random access, so it copies a stream to a scratch file.
func (f *file) readParquet(content io.Reader) error {
	return parquetcol.InPlace(f.regular, content, f.opt.TempDir, func(at io.ReaderAt, size int64) error {
		if f.regular != nil {
			at = countingReaderAt{at, &f.done}
		}
		table, err := parquetfile.Open(at, size)
		if err != nil {
			return err
		}
		plan, err := f.planParquet(table)
		if err != nil {
			return err
		}
		beyond := f.beyondLimits()
		return f.readUnits(int64(table.RowGroups()), 1, func(from, to int64) error {
			plan.FirstGroup, plan.Groups = int(from), int(to-from)
			return table.Read(f.ctx, plan, f.suspiciousSink(), beyond)
		})
	})
}

// planParquet chooses the columns, by the same evidence as for text.
func (f *file) planParquet(table parquetfile.File) (plan parquetfile.Plan, err error) {
	sample := sniff.Columns{Names: table.Names()}
	if sample.Wanted, err = f.wanted(); err != nil {
		return plan, err
	}
	if sample.NeedsRows() {
		if sample.Rows, err = table.Sample(f.ctx, sniff.EvidenceRows, f.sink); err != nil {
			return plan, err
		}
	}
	choice, err := sniff.Ends(sample)
	if err == nil {
		err = cmp.Or(f.joinParts(partOfColumns("Parquet", choice)), f.checkSides(choice))
	}
	if err != nil {
		return plan, err
	}
	if choice.Doubt != nil {
		f.warn("%v", choice.Doubt)
	}
	f.recognised(formatParquet, "Parquet", describeEnds(choice, true))
	f.explain(choice)
	f.remember(choice.Past())

	own := len(sample.Names)
	for end, index := range choice.Index {
		if plan.Ends[end].Column = index; index >= own {
			plan.Ends[end] = parquetfile.End{Column: -1, Constant: sample.Partition[index-own].Value}
		}
	}
	for _, limit := range choice.Bound {
		if limit.Index >= own {
			return plan, fmt.Errorf("%s cannot test the partition %q of Parquet files: name the folders that are wanted", limit.Flag, limit.Column)
		}
	}
	plan.Spaces, plan.Limits = f.spaces(choice), choice.Bound
	if f.opt.Directed {
		plan.Types, plan.IsUndirected = columns.Types(sample.Names, choice.Index), f.isUndirectedPartition()
	}
	return plan, nil
}

type countingReaderAt struct {
	r     io.ReaderAt
	count *atomic.Uint64
}

func (c countingReaderAt) ReadAt(p []byte, offset int64) (int, error) {
	n, err := c.r.ReadAt(p, offset)
	c.count.Add(uint64(n))
	return n, err
}
