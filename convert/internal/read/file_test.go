package read

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/sdfs-big/sdfs-big/convert/internal/flags"
)

func archive(t *testing.T, namesAndContents ...string) []byte {
	t.Helper()
	var out bytes.Buffer
	w := tar.NewWriter(&out)
	for member := range slices.Chunk(namesAndContents, 2) {
		if err := w.WriteHeader(&tar.Header{Name: member[0], Size: int64(len(member[1])), Mode: 0o600}); err != nil {
			t.Fatal(err)
		}
		if _, err := w.Write([]byte(member[1])); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestArchives(t *testing.T) {
	konect, err := os.ReadFile("testdata/konect.tar.bz2")
	if err != nil {
		t.Fatal(err)
	}
	const matrix = "%%MatrixMarket matrix coordinate pattern general\n4 4 2\n1 2\n2 3\n"
	for name, content := range map[string][]byte{
		"KONECT":       konect,
		"SuiteSparse":  compress(t, "gzip", archive(t, "m/m_b.mtx", "%%MatrixMarket matrix array real general\n", "m/m.mtx", matrix)),
		"Graphalytics": compress(t, "zstd", archive(t, "g.v", "1\n2\n3\n4\n", "g-BFS", "1 0\n", "g.properties", "a = b\n", "g.e", "1 2\n2 3\n")),
		"parts":        compress(t, "xz", archive(t, "a.gz", string(compress(t, "gzip", []byte("1 2"))), "._a", "\x00\x05", "b", "2 3\n4 4\n")),
	} {
		if g, err := readContent(t, "download", string(content), Options{}); err != nil || g.String() != "1~2 2~3 4" {
			t.Errorf("%s: got %v, %v", name, g, err)
		}
		_, err := readContent(t, "download", string(content[:len(content)-3]), Options{})
		wantError(t, err, "download", "cut off")
	}
	_, err = readContent(t, "a.tar", string(archive(t, "README", "text")), Options{})
	wantError(t, err, "no graph, only README")
	_, err = readContent(t, "a.tar", string(archive(t, "d/edges", "0 1\noops\n")), Options{})
	wantError(t, err, "a.tar:d/edges: line 2")

	_, err = readContent(t, "a.tar", string(archive(t, "t/part-0", "0 1\n", "t/.hoodie/hoodie.properties", "")), Options{})
	wantError(t, err, "Hudi")
	_, err = readContent(t, "a.tar", string(archive(t, "a.csv", "src,dst\n0,1\n", "b.csv", "user,item\n0,1\n")), Options{})
	wantError(t, err, "a.tar:b.csv", "not parts of one graph")

	two := archive(t, "a", "0 1\n", "b", "1 2\n")
	for _, cut := range []int{514, 516, 1024, 1030} {
		_, err = readContent(t, "a.tar", string(two[:cut]), Options{})
		wantError(t, err, "cut off")
	}
}

func zipped(t *testing.T, namesAndContents ...string) string {
	t.Helper()
	var out strings.Builder
	w := zip.NewWriter(&out)
	for member := range slices.Chunk(namesAndContents, 2) {
		method := zip.Deflate
		if strings.HasPrefix(member[0], "stored") {
			method = zip.Store
		}
		content, err := w.CreateHeader(&zip.FileHeader{Name: member[0], Method: method})
		if err == nil {
			_, err = content.Write([]byte(member[1]))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestZip(t *testing.T) {
	gz := func(text string) string { return string(compress(t, "gzip", []byte(text))) }
	ogb := func(counts string) string {
		return zipped(t, "d/", "", "d/RELEASE_v1.txt", "v1", "d/split/time/train.csv.gz", gz("0\n"), "d/mapping/ids.csv.gz", gz("a,b\n7,8\n"),
			"d/raw/node-feat.csv.gz", gz("0.5,1\n"), "d/raw/num-node-list.csv.gz", gz(counts), "d/raw/edge.csv.gz", gz("1,2\n2,3\n"))
	}
	for name, content := range map[string]string{
		"Network Repository": zipped(t, "readme.html", "<html>", "g.edges", "1 2\n2 3\n0 0\n", "__MACOSX/._g.edges", "\x00\x05"),
		"OGB":                ogb("4\n"),
		"parts":              zipped(t, "p\\part-1", "2 3\n0 0\n", "p\\_SUCCESS", "", "p\\part-0", "1 2\n"),
		"a header last":      zipped(t, "r.csv", "x,1,2\nx,2,3\nx,0,0\n", "r_header.csv", ":TYPE,:START_ID,:END_ID\n"),
		"within others":      gz(string(archive(t, "a.zip", zipped(t, "g", "1 2\n2 3\n0 0\n")))),
	} {
		piped := newGraph()
		_, pipeErr := readStream(t, content, Options{TempDir: t.TempDir()}, piped)
		if g, err := readContent(t, "download", content, Options{}); err != nil || pipeErr != nil || g.String() != "1~2 2~3 0" || piped.String() != g.String() {
			t.Errorf("%s: got %v, %v, and from a pipe %v, %v", name, g, err, piped, pipeErr)
		}
	}
	stored := zipped(t, "stored", "1 2\n")
	for content, want := range map[string]string{
		stored[:len(stored)-3]:                                      "cut off",
		strings.Replace(stored, "1 2", "1 3", 1):                    "checksum",
		zipped(t):                                                   "holds no files",
		zipped(t, "d/g", "0 1\noops\n"):                             "a.zip:d/g: line 2",
		zipped(t, "g", "0 1\n", "g", "1 2\n"):                       "two members",
		zipped(t, "a.csv", "src,dst\n0,1\n", "b.txt", "0 1\n"):      "not parts of one graph",
		zipped(t, "t/_delta_log/0.json", "", "t/part-0", "0 1\n"):   "Delta",
		zipped(t, "[Content_Types].xml", "", "xl/workbook.xml", ""): "Excel",
		zipped(t, "d/raw/num-node-dict.csv.gz", ""):                 "each kind of vertex",
		ogb("2\n2\n"): "several",
	} {
		_, err := readContent(t, "a.zip", content, Options{})
		wantError(t, err, want)
	}
	raw := Options{Reading: flags.Reading{Format: "u32"}}
	for name, content := range map[string]string{"g.u32": "PK\x03\x04\x01\x00\x00\x00", "g.zip": zipped(t, "g.u32", "PK\x03\x04\x01\x00\x00\x00")} {
		if g, err := readContent(t, name, content, raw); err != nil || g.String() != "1~67324752" {
			t.Errorf("raw pairs in %s: got %v, %v", name, g, err)
		}
	}
}

// A matrix must be known by its corner, when the sample holds no more.
func TestLargeMatrix(t *testing.T) {
	const n = 500
	var text strings.Builder
	for i := range n {
		for j := range n {
			fmt.Fprint(&text, (i-j)*(i-j)%7, ".5 ")
		}
		text.WriteByte('\n')
	}
	_, err := readContent(t, "g", text.String(), Options{})
	wantError(t, err, "adjacency matrix")
}

func TestParquet(t *testing.T) {
	type edge struct{ Weight, Dst, Src int64 }
	var part bytes.Buffer
	if err := parquet.Write(&part, []edge{{9, 1, 2}, {9, 2, 3}}); err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	writeFile(t, dir, "part-0.snappy.parquet", part.Bytes())
	writeFile(t, dir, "_SUCCESS", nil)
	for _, input := range []string{dir, "-"} {
		g := newGraph()
		opt := Options{Stdin: bytes.NewReader(compress(t, "gzip", part.Bytes())), TempDir: t.TempDir()}
		if _, err := Files(t.Context(), []string{input}, opt, g); err != nil || g.String() != "1~2 2~3" {
			t.Errorf("%s: got %v, %v", input, g, err)
		}
	}
}

func TestParquetByEvidence(t *testing.T) {
	type row struct {
		Sim         float64
		Left, Right string
	}
	var file bytes.Buffer
	if err := parquet.Write(&file, []row{{0.5, "a", "b"}, {0.7, "b", "c"}, {0.9, "c", "a"}, {0.1, "c", "d"}}); err != nil {
		t.Fatal(err)
	}
	for limit, want := range map[string]string{"": "a~b a~c b~c c~d", "sim=0.7": "a~c b~c d"} {
		if g, err := readContent(t, "g.parquet", file.String(), Options{Reading: flags.Reading{Min: strings.Fields(limit)}}); err != nil || g.String() != want {
			t.Errorf("with the limit %q: got %v, %v", limit, g, err)
		}
	}
}

func TestDebrisBeyondTables(t *testing.T) {
	var table bytes.Buffer
	if err := parquet.Write(&table, []struct{ Src, Dst string }{{"a", "b"}, {"b", "NA"}}); err != nil {
		t.Fatal(err)
	}
	for name, content := range map[string]string{"g.parquet": table.String(), "g.sif": "a pp b\nb pp NA\n", "g.adjlist": "a b\nb NA\n"} {
		for ids, want := range map[string]bool{"": true, "text": false} {
			report, err := Files(t.Context(), []string{writeFile(t, t.TempDir(), name, []byte(content))}, Options{Reading: flags.Reading{IDs: ids}}, newGraph())
			if err != nil || strings.Contains(strings.Join(report.Warnings, ""), `a row has the id "NA"`) != want {
				t.Errorf("%s with --ids %q: got %q, %v", name, ids, report.Warnings, err)
			}
		}
	}
}

func TestNumberedPathIsNoAdjacencyList(t *testing.T) {
	var text strings.Builder
	for i := range 30 {
		fmt.Fprintln(&text, i+1, i+2, i)
	}
	if g, err := readContent(t, "g.txt", text.String(), Options{}); err != nil || len(g.edges) != 30 || g.vertices["0"] {
		t.Errorf("got %v, %v", g, err)
	}
}

// Rows too long for the sample must not be cut down to their first two ids.
func TestLongEdgeIndex(t *testing.T) {
	for _, delimiter := range []string{" ", ","} {
		row := strings.Repeat("10"+delimiter+"11"+delimiter, 100_000) + "12\n"
		_, err := readContent(t, "g.txt", row+row, Options{})
		wantError(t, err, "2 x M")
	}
}

type reserver struct {
	discard
	most uint64
}

func (r *reserver) Reserve(bytes uint64) error {
	r.most = max(r.most, bytes)
	return nil
}

func TestMemoryIsAnnounced(t *testing.T) {
	for content, least := range map[string]uint64{
		"0 1\n": 0,
		string(compress(t, "xz", []byte("0 1\n"))): 8 << 20,
		"0 1 " + strings.Repeat("x", 3<<20) + "\n": 6 << 20,
	} {
		var sink reserver
		if _, err := readStream(t, content, Options{}, &sink); err != nil || sink.most < least || sink.most > 4*least {
			t.Errorf("%.8q: reserved %d, want about %d; %v", content, sink.most, least, err)
		}
	}
}
