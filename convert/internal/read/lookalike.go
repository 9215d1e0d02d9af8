package read

import (
	"bytes"
	"errors"
	"regexp"

	"github.com/sdfs-big/sdfs-big/convert/internal/sniff"
	"github.com/sdfs-big/sdfs-big/internal/hint"
)

// Nearly any text has two words on a line, and so would convert to some graph.
// These checks refuse the files that are known to give a wrong one.

var otherBinaryFormats = []struct{ magic, what string }{
	{"PK\x03\x04", "a zip archive, a NumPy .npz or an Excel workbook: unzip it, or save the sheet as CSV"},
	{"PK\x05\x06", "an empty zip archive"},
	{"\xd0\xcf\x11\xe0", "an Excel workbook: save the sheet as CSV"},
	{"7z\xbc\xaf\x27\x1c", "a 7z archive: unpack it first"},
	{"Rar!\x1a\x07", "a RAR archive: unpack it first"},
	{"\x04\x22\x4d\x18", "compressed with LZ4: pipe it through lz4 -dc"},
	{"\x1f\x9d\x90", "compressed with compress: pipe it through zcat"},
	{"LZIP\x01", "compressed with lzip: pipe it through lzip -dc"},
	{"\x89LZO\x00", "compressed with lzop: pipe it through lzop -dc"},
	{"\xff\x06\x00\x00sNaPpY", "compressed with Snappy: decompress it first"},
	{"\x89HDF\r\n", "an HDF5 file: export its edges as CSV or Parquet"},
	{"ARROW1\x00", "an Arrow file: save it as Parquet"},
	{"MATLAB 5.0", "a MATLAB file: use the Matrix Market form of the matrix"},
	{"SQLite format 3\x00", "an SQLite database: export its edges as CSV"},
	{"%PDF-", "a PDF document"},
	{"version https://git-lfs.", "a Git LFS pointer, not the data: run git lfs pull"},
}

func checkMagic(prefix []byte) error {
	for _, other := range otherBinaryFormats {
		if bytes.HasPrefix(prefix, []byte(other.magic)) {
			return errors.New("this is " + other.what)
		}
	}
	return nil
}

func checkIsText(s sample) error {
	start := s.lines
	if len(start) == 0 {
		start = s.partial
	}
	start = start[:min(len(start), 4096)]
	controls, hasZero := 0, bytes.IndexByte(start, 0) >= 0
	for _, c := range start {
		// Hive separates fields with the bytes 1 to 3, which binary data has among zeros.
		if c < '\t' && (c > 3 || hasZero) || c > '\r' && c < 0x1a {
			controls++
		}
	}
	if controls >= 3 && controls > len(start)/50 {
		return hint.Errorf("this is binary data of no known format: raw pairs need --format u32 or u64, " +
			"a WebGraph file its .properties beside it, and UTF-32 text --encoding")
	}
	return nil
}

var otherTextFormats = []struct {
	start *regexp.Regexp
	what  string
}{
	{regexp.MustCompile(`(?i)^<(\?xml|!doctype|!--|html|graphml|gexf)`), "XML or HTML, such as GEXF or a failed download"},
	{regexp.MustCompile(`^(\{\s*("|$)|\[\s*([\[{]|$)|\[\s*("[^"]*"|\d+)\s*,)`), "JSON"},
	{regexp.MustCompile(`(?i)^(strict\s+)?(digraph\s+\S+$|(di)?graph\b[^,\t]*\{)`), "Graphviz DOT"},
	{regexp.MustCompile(`(?i)^\*(vertices|network)\b`), "a Pajek network"},
	{regexp.MustCompile(`^nodedef>`), "GDF"},
	{regexp.MustCompile(`(?i)^dl\s+n\s*=`), "UCINET DL"},
}

func checkOtherText(s sample) error {
	if sniff.IsTuples(s.forSniff()) {
		return nil
	}
	for _, first := range s.firstRows("#%", 1) {
		for _, other := range otherTextFormats {
			if other.start.Match(first[:min(len(first), 256)]) {
				return hint.Errorf("this looks like %s, which cannot be read: export it as an edge list, or pass --format edgelist if it is one", other.what)
			}
		}
	}
	return nil
}
