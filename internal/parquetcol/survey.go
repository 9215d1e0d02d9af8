package parquetcol

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

// chunk is one column of one row group.
type chunk struct {
	parquet.ColumnChunk
	section *io.SectionReader
	// memory is what reading it takes. The library allocates whatever a header
	// claims, and some writers do make one page of a whole column.
	memory    uint64
	hasDeltas bool
}

// survey checks the page headers of a chunk against the footer.
func (f *File) survey(group, column int) (chunk, error) {
	rows := f.file.Metadata().RowGroups[group].NumRows
	meta := &f.file.Metadata().RowGroups[group].Columns[column].MetaData
	start := cmp.Or(meta.DictionaryPageOffset, meta.DataPageOffset)
	if start < 0 || meta.TotalCompressedSize < 0 || meta.TotalCompressedSize > f.file.Size()-start {
		return chunk{}, errors.New("it lies outside the file")
	}
	if meta.Codec == format.LZO {
		return chunk{}, fmt.Errorf("its compression, %s, is not supported: write the file again with Snappy or zstd", meta.Codec)
	}
	k := chunk{ColumnChunk: f.file.RowGroups()[group].ColumnChunks()[column], section: io.NewSectionReader(f.file, start, meta.TotalCompressedSize)}
	values, err := k.surveyPages(meta.TotalUncompressedSize)
	if err == nil && values != rows {
		err = fmt.Errorf("a row group promises %d rows, but has %d", rows, values)
	}
	return k, err
}

func (k *chunk) surveyPages(unpackedBytes int64) (values int64, err error) {
	var dictionary, largest int64
	for at := int64(0); at < k.section.Size(); {
		header, size, err := readHeader(k.section, at)
		if err != nil {
			return 0, err
		}
		packed, unpacked := int64(header.CompressedPageSize), int64(header.UncompressedPageSize)
		if at += size + packed; min(packed, unpacked) < 0 || at > k.section.Size() || unpacked > max(unpackedBytes, packed) {
			return 0, errors.New("a page is larger than its column")
		}
		count, encoding := contentOf(&header)
		// Buffers are rounded up, and the last page may not have been collected.
		need := 2 * (packed + unpacked + max(unpacked, 9*int64(count)))
		if header.Type == format.DictionaryPage {
			dictionary = max(dictionary, need)
		} else {
			largest, values = max(largest, need), values+int64(count)
		}
		k.hasDeltas = k.hasDeltas || encoding == format.DeltaBinaryPacked
	}
	k.memory = uint64(dictionary + largest)
	return values, nil
}

// contentOf returns the number of a page's values, nulls included, and their encoding.
func contentOf(header *format.PageHeader) (int, format.Encoding) {
	switch header.Type {
	case format.DataPage:
		return int(max(0, header.DataPageHeader.V.NumValues)), header.DataPageHeader.V.Encoding
	case format.DataPageV2:
		return int(max(0, header.DataPageHeaderV2.V.NumValues)), header.DataPageHeaderV2.V.Encoding
	}
	return int(max(0, header.DictionaryPageHeader.V.NumValues)), format.Plain
}

// readHeader tries a short read first; only statistics make a header long, with
// up to four whole values.
func readHeader(chunk *io.SectionReader, at int64) (header format.PageHeader, size int64, err error) {
	for _, limit := range []int64{512, 64 << 10, 4 << 20, 80 << 20} {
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
