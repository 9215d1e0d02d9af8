package column

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/klauspost/compress/zstd"
)

var lengths = []int{0, 1, 7, 8, 9, 63, 64, 65, 1000, 5003}

func numbers(n int, draw func(i int) uint32) []uint32 {
	values := make([]uint32, n)
	for i := range values {
		values[i] = draw(i)
	}
	return values
}

func TestNumbersRoundTrip(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var e Encoder
	var d Decoder
	methods := map[byte]bool{}
	for width := range 33 {
		for _, draw := range []func(int) uint32{
			func(int) uint32 { return r.Uint32() >> (32 - width) },
			func(int) uint32 { return r.Uint32() >> (32 - r.IntN(width+1)) },
			func(i int) uint32 { return uint32(1<<width-1) >> (i % 5 * 7) },
		} {
			for _, n := range lengths {
				values := numbers(n, draw)
				widths, size := measure(nil, values)
				chosen := e.AppendNumbers(nil, values)
				methods[chosen[0]] = true
				for _, data := range [][]byte{chosen, appendPacked([]byte{asPacked}, values, widths, size), e.appendTokens([]byte{asTokens}, values)} {
					got := make([]uint32, n)
					if rest, err := d.Numbers(got, append(data, "rest"...)); err != nil || string(rest) != "rest" || !slices.Equal(got, values) {
						t.Fatalf("%d numbers of %d bits by method %d: %v", n, width, data[0], err)
					}
					if _, err := d.Numbers(got, data[:len(data)-1]); err == nil {
						t.Fatalf("%d numbers of %d bits by method %d: a missing byte went unnoticed", n, width, data[0])
					}
				}
			}
		}
	}
	if len(methods) != 2 {
		t.Errorf("methods chosen: %v", methods)
	}
}

func skewedBytes(n int) []byte {
	r, plain := rand.New(rand.NewPCG(3, 4)), make([]byte, n)
	for i := range plain {
		plain[i] = byte(r.ExpFloat64() * 4)
	}
	return plain
}

func TestBytesUseTheFastestMethodThatPays(t *testing.T) {
	random := make([]byte, 5000)
	_, _ = rand.NewChaCha8([32]byte{}).Read(random)
	for _, c := range []struct {
		plain  []byte
		method byte
	}{
		{nil, asRaw}, {random, asRaw}, {skewedBytes(5000), asHuffman}, {skewedBytes(maxHuffman), asHuffman},
		{make([]byte, 5000), asZstd}, {bytes.Repeat(random, 100), asZstd},
	} {
		data, got := new(Encoder).AppendBytes(nil, c.plain), make([]byte, len(c.plain))
		if _, err := new(Decoder).Bytes(got, data); err != nil || data[0] != c.method || !bytes.Equal(got, c.plain) {
			t.Errorf("%d bytes: method %d, want %d; %v", len(c.plain), data[0], c.method, err)
		}
		for _, wrong := range []int{len(c.plain) + 1, len(c.plain)/2 + 1} {
			if _, err := new(Decoder).Bytes(make([]byte, wrong), data); err == nil {
				t.Errorf("%d bytes were read as %d", len(c.plain), wrong)
			}
		}
	}
}

// The format defines its Huffman coding by reference to RFC 8878, so the stored
// bytes must be valid as the literals of a zstd frame.
func TestHuffmanIsThatOfZstdLiterals(t *testing.T) {
	plain := skewedBytes(3000)
	stored := new(Encoder).AppendBytes(nil, plain)[bytesHeader:]
	const compressedLiterals, sizesOf14Bits, lastCompressedBlock, noSequences = 2, 2 << 2, 1 | 2<<1, 0
	block := le.AppendUint32(nil, uint32(compressedLiterals|sizesOf14Bits|len(plain)<<4|len(stored)<<18))
	block = append(append(block, stored...), noSequences)
	frame := []byte{0x28, 0xB5, 0x2F, 0xFD, 0, 7 << 3}
	frame = slices.Concat(frame, le.AppendUint32(nil, uint32(lastCompressedBlock|len(block)<<3))[:3], block)
	reader, err := zstd.NewReader(nil)
	if err != nil {
		t.Fatal(err)
	}
	defer reader.Close()
	if got, err := reader.DecodeAll(frame, nil); err != nil || !bytes.Equal(got, plain) {
		t.Fatalf("%d bytes, %v", len(got), err)
	}
}

// FuzzNumbers decodes any bytes, and holds the vector code to its plain twins.
func FuzzNumbers(f *testing.F) {
	for _, width := range []int{3, 17, 26, 32} {
		f.Add(new(Encoder).AppendNumbers(nil, numbers(100, func(i int) uint32 { return uint32(i) * 2654435761 >> (32 - width) })), uint16(100))
		f.Add(new(Encoder).AppendNumbers(nil, numbers(900, func(i int) uint32 { return uint32(i%7/6) << (width - 1) })), uint16(900))
	}
	f.Add(new(Encoder).appendTokens([]byte{asTokens}, numbers(900, func(i int) uint32 { return uint32(skewedBytes(i + 1)[i]) })), uint16(900))
	var d Decoder
	f.Fuzz(func(t *testing.T, data []byte, n uint16) {
		values := make([]uint32, n)
		if rest, err := d.Numbers(values, data); err == nil && !bytes.HasSuffix(data, rest) {
			t.Fatal("the rest is not the end of the data")
		}

		fast, plain := make([]uint32, len(data)), make([]uint32, len(data))
		extras := bytes.Repeat(data, 4)
		if expandFast(fast, data, extras) != expandTokens(plain, data, extras) || !slices.Equal(fast, plain) {
			t.Fatal("the two ways to expand tokens differ")
		}

		base := uint(n) % (32 - maxNibble + 1)
		fastGroups, _ := unpackFast(fast, 0, base, data, extras)
		plainGroups, _ := unpackPairs(plain, 0, base, data, extras)
		if done := fastGroups * groupSize; fastGroups > plainGroups || !slices.Equal(fast[:done], plain[:done]) {
			t.Fatal("the two ways to unpack differ")
		}
	})
}
