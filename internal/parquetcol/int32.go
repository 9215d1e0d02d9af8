package parquetcol

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"math/bits"
	"slices"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/rle"
	"github.com/parquet-go/parquet-go/format"
)

// The difference of two 32-bit integers may need 33 bits. Most writers let it
// wrap round, but DuckDB stores it whole, and parquet-go then unpacks other
// numbers without an error. Both kinds of page are right when they are decoded in
// 64 bits and then cut to 32. The library has no hook for that, so chunks of
// 32-bit deltas are taken apart here, with the library's own codecs.

var errPage = errors.New("a page does not fit its header")

// int32Reader is a chunkReader for 32-bit integers.
type int32Reader struct {
	leaf    *parquet.Column
	section *io.SectionReader
	at      int64

	dictionary []int32
	// levels has an entry for each unread row of the page, which is null unless it
	// is the column's highest level. values holds the others.
	levels []uint8
	values []int32
	// These are reused for each page.
	packed, unpacked, allLevels []byte
	allValues                   []int32
	wide                        []int64
}

func (r *int32Reader) Close() error { return nil }

func (r *int32Reader) ReadValues(values []parquet.Value) (int, error) {
	for len(r.levels) == 0 {
		if r.at == r.section.Size() {
			return 0, io.EOF
		}
		if err := r.readPage(); err != nil {
			return 0, err
		}
	}
	n, present := min(len(values), len(r.levels)), uint8(r.leaf.MaxDefinitionLevel())
	for i, level := range r.levels[:n] {
		if values[i] = parquet.NullValue(); level == present {
			values[i], r.values = parquet.Int32Value(r.values[0]), r.values[1:]
		}
	}
	r.levels = r.levels[n:]
	return n, nil
}

// readPage trusts the sizes in the header, which the survey has checked.
func (r *int32Reader) readPage() error {
	header, size, err := readHeader(r.section, r.at)
	if err != nil {
		return err
	}
	r.packed = slices.Grow(r.packed[:0], int(header.CompressedPageSize))[:header.CompressedPageSize]
	if n, err := r.section.ReadAt(r.packed, r.at+size); n < len(r.packed) {
		return err
	}
	r.at += size + int64(len(r.packed))
	if header.CRC != 0 && uint32(header.CRC) != crc32.ChecksumIEEE(r.packed) {
		return errors.New("a page does not match its checksum")
	}
	levels, data, err := r.split(&header)
	if err != nil {
		return err
	}
	if header.Type == format.DictionaryPage {
		r.dictionary, err = parquet.Plain.DecodeInt32(nil, data)
		r.dictionary = slices.Clone(r.dictionary) // it may be a view of data
		return err
	}
	count, encoding := contentOf(&header)
	present, err := r.decodeLevels(levels, count)
	if err != nil || present == 0 {
		return err
	}
	return r.decodeValues(data, encoding, present)
}

// split decompresses a page, and cuts the levels that mark its nulls from its data.
func (r *int32Reader) split(header *format.PageHeader) (levels, data []byte, err error) {
	data, isPacked := r.packed, true
	if v2 := header.DataPageHeaderV2.V; header.Type == format.DataPageV2 {
		start, end := int(v2.RepetitionLevelsByteLength), int(v2.RepetitionLevelsByteLength)+int(v2.DefinitionLevelsByteLength)
		if start < 0 || end < start || end > len(data) {
			return nil, nil, errPage
		}
		levels, data, isPacked = data[start:end], data[end:], !v2.IsCompressed.Valid || v2.IsCompressed.V
	}
	if isPacked && len(data) > 0 {
		if r.unpacked, err = r.leaf.Compression().Decode(slices.Grow(r.unpacked[:0], int(header.UncompressedPageSize)), data); err != nil {
			return nil, nil, err
		}
		data = r.unpacked
	}
	if header.Type != format.DataPage || r.leaf.MaxDefinitionLevel() == 0 {
		return levels, data, nil
	}
	if header.DataPageHeader.V.DefinitionLevelEncoding != format.RLE || len(data) < 4 || int64(binary.LittleEndian.Uint32(data)) > int64(len(data)-4) {
		return nil, nil, errPage
	}
	end := 4 + int(binary.LittleEndian.Uint32(data))
	return data[4:end], data[end:], nil
}

// decodeLevels returns how many of the page's rows are not null.
func (r *int32Reader) decodeLevels(encoded []byte, rows int) (present int, err error) {
	highest := uint8(r.leaf.MaxDefinitionLevel())
	if highest == 0 {
		r.allLevels = slices.Grow(r.allLevels[:0], rows)[:rows] // zeros, as nothing else is ever stored
	} else if r.allLevels, err = (&rle.Encoding{BitWidth: bits.Len8(highest)}).DecodeLevels(r.allLevels[:0], encoded); err != nil {
		return 0, err
	}
	if len(r.allLevels) < rows {
		return 0, errPage
	}
	r.levels = r.allLevels[:rows]
	for _, level := range r.levels {
		if level == highest {
			present++
		}
	}
	return present, nil
}

func (r *int32Reader) decodeValues(data []byte, encoding format.Encoding, count int) (err error) {
	isIndexed := encoding == format.PlainDictionary || encoding == format.RLEDictionary //nolint:staticcheck // old files still have it
	switch {
	case isIndexed:
		r.allValues, err = parquet.RLEDictionary.DecodeInt32(r.allValues[:0], data)
	case encoding != format.DeltaBinaryPacked:
		r.allValues, err = parquet.LookupEncoding(encoding).DecodeInt32(r.allValues[:0], data)
	case deltaCount(data) != uint64(count):
		return errPage
	default:
		r.wide, err = parquet.DeltaBinaryPacked.DecodeInt64(r.wide[:0], data)
		r.allValues = slices.Grow(r.allValues[:0], len(r.wide))
		for _, value := range r.wide {
			r.allValues = append(r.allValues, int32(value))
		}
	}
	if err != nil {
		return err
	}
	if len(r.allValues) < count {
		return errPage
	}
	r.values = r.allValues[:count]
	for i := 0; isIndexed && i < count; i++ {
		if uint32(r.values[i]) >= uint32(len(r.dictionary)) {
			return errPage
		}
		r.values[i] = r.dictionary[r.values[i]]
	}
	return nil
}

// deltaCount returns the number of values that a run of deltas claims, which the
// library would allocate unchecked. It is the third number of the run's header.
func deltaCount(data []byte) (count uint64) {
	for range 3 {
		var length int
		count, length = binary.Uvarint(data)
		data = data[max(0, length):]
	}
	return count
}
