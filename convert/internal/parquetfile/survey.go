package parquetfile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

// survey checks the page headers of a column against the footer, and returns the
// memory that reading it takes. The library allocates whatever a header claims,
// and some writers do make one page of a whole column.
func (t *table) survey(ctx context.Context, column int) (memory uint64, err error) {
	for _, group := range t.file.Metadata().RowGroups {
		chunk := &group.Columns[column].MetaData
		start := cmp.Or(chunk.DictionaryPageOffset, chunk.DataPageOffset)
		if start < 0 || chunk.TotalCompressedSize < 0 || chunk.TotalCompressedSize > t.file.Size()-start {
			return 0, errors.New("it lies outside the file")
		}
		need, values, err := surveyChunk(io.NewSectionReader(t.file, start, chunk.TotalCompressedSize), chunk.TotalUncompressedSize)
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return 0, err
		}
		if values != group.NumRows {
			return 0, fmt.Errorf("a row group promises %d rows, but has %d", group.NumRows, values)
		}
		memory = max(memory, need)
	}
	return memory, nil
}

func surveyChunk(chunk *io.SectionReader, unpackedBytes int64) (memory uint64, values int64, err error) {
	var dictionary, largest int64
	for at := int64(0); at < chunk.Size(); {
		header, size, err := readHeader(chunk, at)
		if err != nil {
			return 0, 0, err
		}
		packed, unpacked := int64(header.CompressedPageSize), int64(header.UncompressedPageSize)
		count := int64(max(header.DataPageHeader.V.NumValues, header.DataPageHeaderV2.V.NumValues, header.DictionaryPageHeader.V.NumValues))
		if at += size + packed; min(packed, unpacked) < 0 || at > chunk.Size() || unpacked > max(unpackedBytes, packed) {
			return 0, 0, errors.New("a page is larger than its column")
		}
		// Buffers are rounded up, and the last page may not have been collected.
		need := 2 * (packed + unpacked + max(unpacked, 9*count))
		if header.Type == format.DictionaryPage {
			dictionary = max(dictionary, need)
		} else {
			largest, values = max(largest, need), values+count
		}
	}
	return uint64(dictionary + largest), values, nil
}

// readHeader tries a short read first; only statistics make a header long.
func readHeader(chunk *io.SectionReader, at int64) (header format.PageHeader, size int64, err error) {
	for _, limit := range []int64{512, 4 << 20} {
		data := make([]byte, min(limit, chunk.Size()-at))
		if _, err := chunk.ReadAt(data, at); err != nil {
			return header, 0, err
		}
		header = format.PageHeader{}
		reader := new(thrift.CompactProtocol).NewReaderFromBytes(data)
		if err = thrift.NewDecoder(reader).Decode(&header); err == nil {
			return header, int64(reader.BytesRead()), nil
		}
	}
	return header, 0, fmt.Errorf("a page header is damaged: %w", err)
}
