package unpack

import (
	"bytes"
	"compress/bzip2"
	"encoding/base64"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/klauspost/compress/gzip"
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
	return decoded(t, samples[kind])
}

func decoded(t testing.TB, text string) []byte {
	t.Helper()
	packed, err := base64.StdEncoding.DecodeString(text)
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

func TestZeroPaddingIsNoDamage(t *testing.T) {
	for _, kind := range []Compression{Gzip, Bzip2} {
		for _, zeros := range []int{1, 2, 3, 512, bufferBytes + 1} {
			padded := append(sample(t, kind), make([]byte, zeros)...)
			if got, _, err := readAll(bytes.Repeat(padded, 2)); zeros > 1 && (got != content+content || err != nil) {
				t.Errorf("%s twice with %d zeros: got %q, %v", kind, zeros, got, err)
			}
			if got, _, err := readAll(padded); got != content || err != nil {
				t.Errorf("%s with %d zeros: got %q, %v", kind, zeros, got, err)
			}
			if _, _, err := readAll(append(padded, content...)); !errors.Is(err, errTrailing) {
				t.Errorf("%s with %d zeros and then text: %v", kind, zeros, err)
			}
		}
	}
}

func TestBgzipNeedsItsEndMarker(t *testing.T) {
	const markerBytes = 28
	whole := decoded(t, "H4sIBAAAAAAA/wYAQkMCACYAAQgA9/8wIDEKMSAyCmodu9cIAAAAH4sIBAAAAAAA/wYAQkMCABsAAwAAAAAAAAAAAA==")
	if got, _, err := readAll(slices.Concat(whole, whole, sample(t, Gzip))); got != strings.Repeat(content, 3) || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
	cut := whole[:len(whole)-markerBytes]
	for _, packed := range [][]byte{cut, slices.Concat(whole, cut), slices.Concat(cut, make([]byte, 9)), slices.Concat(cut, sample(t, Gzip))} {
		if _, _, err := readAll(packed); !errors.Is(err, errNoEndMarker) || !strings.Contains(err.Error(), "cut off") {
			t.Errorf("%x: %v", packed, err)
		}
	}
}

func TestUnsupportedIsNotDamaged(t *testing.T) {
	for writer, packed := range map[string]string{
		"xz --x86 --lzma2":   "/Td6WFoAAATm1rRGAgEEACEBAADaM60DAQAHMCAxCjEgMgoAp0CFBuCEqjQAASAIuxnZux+2830BAAAAAARZWg==",
		"xz --delta --lzma2": "/Td6WFoAAATm1rRGAgEDAQAhAQAolRAaAQAHMPAR2SfvEtgAp0CFBuCEqjQAASAIuxnZux+2830BAAAAAARZWg==",
		"zstd, dictionary 7": "KLUv/QFYB0EAADAgMQoxIDIK",
	} {
		if _, _, err := readAll(decoded(t, packed)); err == nil || !strings.Contains(err.Error(), "not supported: pipe it") {
			t.Errorf("%s: %v", writer, err)
		}
	}
}

// FuzzMembers requires that whatever the libraries read by themselves is read alike.
func FuzzMembers(f *testing.F) {
	f.Add(slices.Concat(sample(f, Gzip), sample(f, Gzip)))
	f.Add(append(sample(f, Bzip2), 0, 0, 'B'))
	f.Fuzz(func(t *testing.T, packed []byte) {
		if kind := Detect(packed); kind != Gzip && kind != Bzip2 {
			return
		}
		got, kind, err := readAll(packed)
		library := bzip2.NewReader(bytes.NewReader(packed))
		var libraryErr error
		if kind == Gzip {
			library, libraryErr = gzip.NewReader(bytes.NewReader(packed))
		}
		if libraryErr != nil || errors.Is(err, errNoEndMarker) {
			return
		}
		if want, wantErr := io.ReadAll(library); wantErr == nil && (err != nil || got != string(want)) {
			t.Errorf("got %q, %v; want %q", got, err, want)
		}
	})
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
