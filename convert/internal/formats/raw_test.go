package formats

import (
	"bytes"
	"errors"
	"io"
	"testing"
	"testing/iotest"

	"github.com/sdfs-big/sdfs-big/convert/internal/record/recordtest"
)

func TestRawPairs(t *testing.T) {
	data := []byte("\x01\x00\x00\x00\x00\x01\x00\x00\xff\xff\xff\xff\x00\x00\x00\x00")
	for idBytes, want := range map[int]string{4: "[{1 256} {4294967295 0}] []", 8: "[{1099511627777 4294967295}] []"} {
		var sink recordtest.Sink
		if err := readRawPairs(iotest.OneByteReader(bytes.NewReader(data)), idBytes, &sink); err != nil || sink.String() != want {
			t.Errorf("got %v, %v; want %s", &sink, err, want)
		}
	}
	cutOff := io.MultiReader(bytes.NewReader(data), iotest.ErrReader(io.ErrUnexpectedEOF))
	if err := readRawPairs(cutOff, 4, new(recordtest.Sink)); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("a cut-off stream gives %v", err)
	}
}

func FuzzRawPairs(f *testing.F) {
	for _, size := range []uint32{0, 7, 8, 12, 8 * batchPairs, 16*batchPairs + 4, 16*batchPairs + 16} {
		f.Add(size)
	}
	f.Fuzz(func(t *testing.T, size uint32) {
		data := make([]byte, size%(1<<20))
		for _, idBytes := range []int{4, 8} {
			var sink recordtest.Sink
			err := readRawPairs(bytes.NewReader(data), idBytes, &sink)
			if whole := len(data)%(2*idBytes) == 0; whole != (err == nil) || whole && len(sink.Pairs)*2*idBytes != len(data) {
				t.Errorf("%d bytes give %d pairs and the error %v", len(data), len(sink.Pairs), err)
			}
		}
	})
}
