// Package read recognises graph files and streams their edges to a record.Sink.
package read

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/unpack"
)

// Memory returns the most bytes that Files holds for these inputs.
func Memory(paths []string, opt Options) uint64 { return 16 << 20 }

// Files reads the parts of one graph. The path "-" is standard input.
func Files(ctx context.Context, paths []string, opt Options, sink record.Sink) (Report, error) {
	var report Report
	for _, path := range paths {
		if err := edgeList(ctx, path, opt, sink); err != nil {
			return report, fmt.Errorf("%s: %w", path, err)
		}
		report.Inputs = append(report.Inputs, Input{path, formatEdgeList, "edge list"})
	}
	return report, nil
}

func edgeList(ctx context.Context, path string, opt Options, sink record.Sink) error {
	var r io.Reader = os.Stdin
	if path != "-" {
		f, err := os.Open(path)
		if err != nil {
			return err
		}
		defer f.Close()
		r = f
	} else if opt.Stdin != nil {
		r = opt.Stdin
	}
	r, _, err := unpack.Reader(r)
	if err != nil {
		return err
	}
	var batch record.Batch
	lines := bufio.NewScanner(r)
	for n := 1; lines.Scan() && ctx.Err() == nil; n++ {
		row := strings.Fields(strings.ReplaceAll(lines.Text(), ",", " "))
		if len(row) == 0 || row[0][0] == '#' || row[0][0] == '%' {
			continue
		}
		if len(row) < 2 {
			return fmt.Errorf("line %d: expected two ids: %q", n, lines.Text())
		}
		a, errA := strconv.ParseUint(row[0], 10, 64)
		b, errB := strconv.ParseUint(row[1], 10, 64)
		if errA == nil && errB == nil {
			batch.Pairs = append(batch.Pairs, record.Pair{A: a, B: b})
		} else {
			for _, label := range row[:2] {
				batch.Text = append(batch.Text, label...)
				batch.Ends = append(batch.Ends, uint32(len(batch.Text)))
			}
		}
		if len(batch.Pairs)+len(batch.Ends) >= 1<<14 {
			if err := sink.Add(&batch); err != nil {
				return err
			}
			batch = record.Batch{Pairs: batch.Pairs[:0]}
		}
	}
	if err := lines.Err(); err != nil {
		return err
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	return sink.Add(&batch)
}
