package parquetfile

import (
	"context"
	"io"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
)

// Magic starts and ends every Parquet file.
const Magic = "PAR1"

// Columns says where the ends of an edge are, counting from 0, and names their
// id spaces.
type Columns struct {
	From, To int
	Spaces   [2]string
}

// Read sends all rows of a file to sink. pick chooses among the names of the columns.
func Read(ctx context.Context, file io.ReaderAt, size int64, pick func(names []string) (Columns, error), sink record.Sink) error {
	f, err := Open(file, size)
	if err != nil {
		return err
	}
	picked, err := pick(f.Names())
	if err != nil {
		return err
	}
	return f.Read(ctx, Plan{Ends: [2]End{{Column: picked.From}, {Column: picked.To}}, Spaces: picked.Spaces}, sink, nil)
}
