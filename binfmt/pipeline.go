package binfmt

import (
	"io"

	"github.com/cespare/xxhash/v2"

	"github.com/sdfs-big/sdfs-big/binfmt/internal/column"
	"github.com/sdfs-big/sdfs-big/binfmt/internal/rows"
	"github.com/sdfs-big/sdfs-big/internal/ordered"
)

// pipeline encodes blocks in parallel and writes them in the order given.
type pipeline struct {
	w        io.Writer
	encoders *ordered.Ring[encoder]
	blocks   []Block
	written  int64
}

func newPipeline(w io.Writer, threads int) *pipeline {
	p := &pipeline{w: w}
	p.encoders = ordered.New(make([]encoder, threads), threads, (*encoder).encode, func(e *encoder) error {
		p.blocks = append(p.blocks, e.block)
		return p.write(e.data)
	})
	return p
}

// encoder holds one block on its way out. The block's kind says which of the
// inputs are in use.
type encoder struct {
	edges    []Edge
	numbers  []uint32 // degrees, or the lengths of labels
	integers []uint64
	text     []byte

	block  Block
	data   []byte
	column column.Encoder
	rows   rows.Encoder
}

// submit has fill hand a block's content to an idle encoder, and starts it.
func (p *pipeline) submit(b Block, fill func(*encoder)) error {
	e, err := p.encoders.Next()
	if err != nil {
		return err
	}
	e.block = b
	fill(e)
	p.encoders.Start()
	return nil
}

func (p *pipeline) drain() error { return p.encoders.Drain() }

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
