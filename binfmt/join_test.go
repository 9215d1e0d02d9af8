package binfmt

import (
	"bytes"
	"testing"
)

func TestAppendEqualsWritingWithTheSameBlocks(t *testing.T) {
	ranges := [][]Edge{{{U: 0, V: 1}, {U: 0, V: 4}, {U: 1, V: 2}}, {}, {{U: 1, V: 4}, {U: 3, V: 4}}}
	for _, directed := range []bool{false, true} {
		opt := WriterOptions{Multigraph: true, Directed: directed, BlockItems: 2}
		written := func(n uint32, fill func(*Writer) error) (*File, error) {
			var content bytes.Buffer
			w := NewWriter(&content, n, opt)
			_ = fill(w) // Close repeats an error
			if err := w.Close(); err != nil {
				return nil, err
			}
			return OpenAny(bytes.NewReader(content.Bytes()), int64(content.Len()))
		}
		var parts []*File
		whole, err := written(5, func(w *Writer) error {
			for _, edges := range ranges {
				part, err := written(5, func(w *Writer) error {
					_ = w.WriteEdges(edges)
					return w.MarkParallel(edges[:len(edges)/3])
				})
				if err != nil {
					t.Fatal(err)
				}
				parts = append(parts, part)
				_, _ = w.WriteEdges(edges), w.EndBlock()
			}
			return w.MarkParallel(ranges[0][:1])
		})
		joined, joinErr := written(5, func(w *Writer) error { return w.Append(parts...) })
		if err != nil || joinErr != nil || joined.Fingerprint() != whole.Fingerprint() || joined.Check(t.Context(), nil) != nil {
			t.Fatalf("directed %v: the files differ: %v, %v", directed, err, joinErr)
		}
		if _, err := written(5, func(w *Writer) error { return w.Append(parts[2], parts[0]) }); err == nil {
			t.Error("parts out of order were taken")
		}
		if _, err := written(6, func(w *Writer) error { return w.Append(parts...) }); err == nil {
			t.Error("parts of another graph were taken")
		}
	}
}
