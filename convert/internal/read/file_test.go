package read

import (
	"archive/tar"
	"bytes"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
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

	two := archive(t, "a", "0 1\n", "b", "1 2\n")
	for _, cut := range []int{514, 516, 1024, 1030} {
		_, err = readContent(t, "a.tar", string(two[:cut]), Options{})
		wantError(t, err, "cut off")
	}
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
