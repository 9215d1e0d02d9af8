package convert

import (
	"cmp"
	"context"

	"github.com/sdfs-big/sdfs-big/convert/internal/read"
)

// Preview reads only the start of the inputs, as Files would, and writes nothing.
// It fills the Inputs, FirstEdges and Warnings of the Report. A fault further on
// in a file is not found.
func Preview(ctx context.Context, inputs []string, opt Options) (Report, error) {
	if err := cmp.Or(opt.Check(), ctx.Err()); err != nil {
		return Report{}, err
	}
	found, err := read.Preview(ctx, inputs, opt.options(1))
	if err != nil {
		return Report{}, err
	}
	var report Report
	found.SkippedLines, found.FilteredEdges = 0, 0 // they count only the start
	report.setFound(found)
	return report, nil
}
