// Package idstest makes tables of vertex ids for tests. A table can only be
// loaded from a graph file, so it writes one in memory.
package idstest

import (
	"bytes"
	"errors"
	"testing"

	"github.com/sdfs-big/sdfs-big/binfmt"
)

// Load returns the ids that write gives to a graph file of n vertices.
func Load(t testing.TB, n int, write func(*binfmt.Writer) error) *binfmt.IDs {
	t.Helper()
	var out bytes.Buffer
	w := binfmt.NewWriter(&out, uint32(n), binfmt.WriterOptions{Threads: 1})
	if err := errors.Join(write(w), w.Close()); err != nil {
		t.Fatal(err)
	}
	file, err := binfmt.Open(bytes.NewReader(out.Bytes()), int64(out.Len()))
	if err != nil {
		t.Fatal(err)
	}
	ids, err := file.IDs()
	if err != nil {
		t.Fatal(err)
	}
	return ids
}

// Numbered returns the ids of a graph whose n vertices go by their numbers.
func Numbered(t testing.TB, n uint32) *binfmt.IDs {
	t.Helper()
	return Load(t, int(n), func(*binfmt.Writer) error { return nil })
}
