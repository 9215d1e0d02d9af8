package unpack

import (
	"bytes"
	"encoding/base64"
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

const content = "0 1\n1 2\n"

// samples holds content as the command-line tools compress it.
var samples = map[Compression]string{
	Gzip:  "H4sIAAAAAAAAAzNQMOQyVDDiAgBqHbvXCAAAAA==",
	Zstd:  "KLUv/QRYQQAAMCAxCjEgMgpQu7RL",
	Bzip2: "QlpoOTFBWSZTWf+gQQAAAAJYAAAQQABwACAAIh6NBmgVKhhdyRThQkP+gQQA",
	XZ:    "/Td6WFoAAATm1rRGAgAhARwAAAAQz1jMAQAHMCAxCjEgMgoAp0CFBuCEqjQAASAIuxnZux+2830BAAAAAARZWg==",
}

func sample(t testing.TB, kind Compression) []byte {
	t.Helper()
	packed, err := base64.StdEncoding.DecodeString(samples[kind])
	if err != nil {
		t.Fatal(err)
	}
	return packed
}

func readAll(packed []byte) (string, Compression, error) {
	r, kind, err := Reader(iotest.OneByteReader(bytes.NewReader(packed)))
	if err != nil {
		return "", kind, err
	}
	plain, err := io.ReadAll(r)
	return string(plain), kind, err
}

func TestConcatenatedStreams(t *testing.T) {
	for want := range samples {
		if got, kind, err := readAll(bytes.Repeat(sample(t, want), 2)); got != content+content || kind != want || err != nil {
			t.Errorf("%s: got %q as %q, %v", want, got, kind, err)
		}
	}
}

func TestEveryCutIsAnError(t *testing.T) {
	for kind := range samples {
		one := sample(t, kind)
		two := bytes.Repeat(one, 2)
		for cut := range two {
			if Detect(two[:cut]) == None || cut == len(one) {
				continue
			}
			if _, _, err := readAll(two[:cut]); err == nil || !strings.Contains(err.Error(), "cut off") {
				t.Errorf("%s cut at %d of %d: %v", kind, cut, len(two), err)
			}
		}
	}
}

func TestPlainTextPasses(t *testing.T) {
	for _, text := range []string{"", "1", "BZh1 BZh2 and more\n", strings.Repeat(content, 200)} {
		if got, kind, err := readAll([]byte(text)); got != text || kind != None || err != nil {
			t.Errorf("%.20q: got %.20q as %q, %v", text, got, kind, err)
		}
	}
}

func TestMemoryFollowsTheWindow(t *testing.T) {
	if window := xzWindow(sample(t, XZ)); window != 64<<20 {
		t.Errorf("xz -9 has a window of %d", window)
	}
	long := sample(t, Zstd)
	long[5] = 17 << 3 // the window of zstd --long
	if got := Memory(long); got < 128<<20 || got > 140<<20 {
		t.Errorf("zstd --long needs %d", got)
	}
}

func TestAhead(t *testing.T) {
	text := bytes.Repeat([]byte("0123456"), aheadBytes)
	got, err := io.ReadAll(Ahead(t.Context(), bytes.NewReader(text)))
	if err != nil || !bytes.Equal(got, text) {
		t.Errorf("read %d of %d bytes, %v", len(got), len(text), err)
	}
}

// Memory reads the headers of a stream itself, ahead of the libraries.
func FuzzMemory(f *testing.F) {
	for kind := range samples {
		f.Add(sample(f, kind))
	}
	f.Fuzz(func(t *testing.T, prefix []byte) {
		if need := Memory(prefix); (need == 0) != (Detect(prefix) == None) || need > 1<<34 {
			t.Errorf("%q needs %d bytes", Detect(prefix), need)
		}
	})
}
