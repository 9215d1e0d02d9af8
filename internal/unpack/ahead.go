package unpack

import (
	"context"
	"io"
)

const (
	aheadBuffers = 4
	aheadBytes   = 256 << 10
)

// AheadMemory is the bytes that one Ahead reader holds.
const AheadMemory = aheadBuffers * aheadBytes

// Ahead reads r in a goroutine of its own, so that decompression overlaps the
// caller's work and a silent pipe cannot delay cancelling. The goroutine ends
// with r or, after the read it is in, with ctx.
func Ahead(ctx context.Context, r io.Reader) io.Reader {
	a := &ahead{ctx: ctx, free: make(chan []byte, aheadBuffers), full: make(chan piece, aheadBuffers)}
	for range aheadBuffers {
		a.free <- nil
	}
	go a.fill(r)
	return a
}

type piece struct {
	data []byte
	err  error
}

type ahead struct {
	ctx     context.Context
	free    chan []byte
	full    chan piece
	current piece
	taken   int
}

func (a *ahead) fill(r io.Reader) {
	for a.ctx.Err() == nil {
		select {
		case <-a.ctx.Done():
		case buf := <-a.free:
			if buf == nil {
				buf = make([]byte, aheadBytes)
			}
			n, err := Fill(r, buf)
			a.full <- piece{buf[:n], err}
			if err != nil {
				return
			}
		}
	}
}

func (a *ahead) Read(p []byte) (int, error) {
	for a.taken == len(a.current.data) {
		if a.current.err != nil {
			return 0, a.current.err
		}
		if a.current.data != nil {
			a.free <- a.current.data
		}
		select {
		case <-a.ctx.Done():
			a.current = piece{err: a.ctx.Err()}
		case a.current = <-a.full:
		}
		a.taken = 0
	}
	n := copy(p, a.current.data[a.taken:])
	a.taken += n
	return n, nil
}
