package binfmt

import (
	"io"
	"sync"

	"github.com/cespare/xxhash/v2"

	"github.com/sdfs-big/sdfs-big/binfmt/internal/column"
	"github.com/sdfs-big/sdfs-big/binfmt/internal/rows"
)

// pipeline encodes blocks in parallel and writes them in the order given. The
// encoders take turns, and each one's last block is written before its next.
type pipeline struct {
	w        io.Writer
	encoders []encoder
	turn     int
	blocks   []Block
	written  int64
}

// encoder holds one block on its way out. The block's kind says which of the
// inputs are in use.
type encoder struct {
	edges    []Edge
	numbers  []uint32 // degrees, or the lengths of labels
	integers []uint64
	text     []byte

	block   Block
	data    []byte
	loaded  bool
	running sync.WaitGroup
	column  column.Encoder
	rows    rows.Encoder
}

// submit has fill hand a block's content to an idle encoder, and starts it.
func (p *pipeline) submit(b Block, fill func(*encoder)) error {
	e, err := p.next()
	if err != nil {
		return err
	}
	e.block, e.loaded = b, true
	fill(e)
	if len(p.encoders) == 1 {
		e.encode()
	} else {
		e.running.Go(e.encode)
	}
	return nil
}

// next writes out the oldest block and returns its encoder.
func (p *pipeline) next() (*encoder, error) {
	e := &p.encoders[p.turn]
	p.turn = (p.turn + 1) % len(p.encoders)
	if !e.loaded {
		return e, nil
	}
	e.running.Wait()
	e.loaded = false
	p.blocks = append(p.blocks, e.block)
	return e, p.write(e.data)
}

func (p *pipeline) drain() error {
	for range p.encoders {
		if _, err := p.next(); err != nil {
			return err
		}
	}
	return nil
}

func (p *pipeline) wait() {
	for i := range p.encoders {
		p.encoders[i].running.Wait()
	}
}

func (p *pipeline) write(data []byte) error {
	n, err := p.w.Write(data)
	p.written += int64(n)
	return err
}

func (e *encoder) encode() {
	data := e.data[:0]
	switch e.block.kind {
	case kindEdges, kindParallel:
		data = e.rows.Append(data, e.edges, &e.column)
	case kindDegrees, kindInDegrees:
		data = e.column.AppendNumbers(data, e.numbers)
	case kindIntegers:
		e.numbers = column.Resize(e.numbers, len(e.integers)-1)
		for _, shift := range [...]int{0, 32} {
			for i := range e.numbers {
				e.numbers[i] = uint32((e.integers[i+1] - e.integers[i] - 1) >> shift)
			}
			data = e.column.AppendNumbers(data, e.numbers)
		}
	case kindLabels:
		data = e.column.AppendBytes(e.column.AppendNumbers(data, e.numbers), e.text)
	}
	e.data, e.block.size, e.block.checksum = data, uint32(len(data)), xxhash.Sum64(data)
}
