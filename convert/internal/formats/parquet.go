package formats

import (
	"cmp"
	"fmt"
	"io"

	"github.com/sdfs-big/sdfs-big/convert/internal/formats/parquetfile"
	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/convert/internal/sniff"
	"github.com/sdfs-big/sdfs-big/internal/parquetcol"
)

var parquetFormat = format{
	name: "parquet", title: "Parquet", read: readParquet, isBinary: true, hasMagic: parquetcol.Is,
	takes: takesAll, hasLooseIDs: true, hasColumns: true,
}

func readParquet(f *File) error {
	return f.InPlace(func(whole *io.SectionReader) error {
		table, err := parquetfile.Open(whole, whole.Size())
		if err != nil {
			return err
		}
		plan, err := planParquet(f, table)
		if err != nil {
			return err
		}
		return f.Body.Units(f, int64(table.RowGroups()), 1, func(from, to int64) error {
			plan.FirstGroup, plan.Groups = int(from), int(to-from)
			return table.Read(f.Ctx, plan, f.Graph, record.Tap{Take: f.Graph.AddBeyond})
		})
	})
}

// planParquet chooses the columns, by the same rule as for text.
func planParquet(f *File, table parquetfile.File) (plan parquetfile.Plan, err error) {
	sample := sniff.Columns{Names: table.Names(), Wanted: wanted(f)}
	if sample.NeedsRows() {
		if sample.Rows, err = table.Sample(f.Ctx, sampleRows, f.Graph); err != nil {
			return plan, err
		}
	}
	choice, err := sniff.Ends(sample)
	if err == nil {
		err = joinColumns(f, "Parquet", choice)
	}
	if err != nil {
		return plan, err
	}
	if choice.Doubt != nil {
		f.Graph.Warn("%v", choice.Doubt)
	}
	f.describe(describeEnds(choice, true))
	explainEnds(f, choice)
	f.Graph.Past.Table = choice.Past()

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
	plan.Spaces, plan.Limits = cmp.Or(choice.Spaces, f.spaces), choice.Bound
	plan.Types, plan.IsUndirected = typeColumns(f, sample.Names, choice.Index)
	return plan, nil
}
