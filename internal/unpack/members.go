package unpack

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"encoding/binary"
	"errors"
	"io"

	"github.com/klauspost/compress/gzip"
)

// A gzip or bzip2 file is a series of members, and zeros may follow any of them:
// tar pads what it writes to a tape or a pipe. The libraries take those for
// damage, so the step from one member to the next is made here.

var (
	errTrailing = errors.New("other data follows its end")
	// errNoEndMarker is the only sign of a cut between two of bgzip's members.
	errNoEndMarker = errors.New("it was written by bgzip, and lacks the end marker (if it is older than that marker, pipe it through gzip -dc)")
)

// nextMember passes over padding, and returns io.EOF unless magic follows it.
func nextMember(r *bufio.Reader, magic string) error {
	for {
		next, err := r.Peek(len(magic))
		switch {
		case len(next) > 0 && next[0] == 0:
			_, _ = r.Discard(1) // it is in the buffer
		case len(next) == 0, string(next) == magic:
			return err
		case bytes.HasPrefix([]byte(magic), next):
			return io.ErrUnexpectedEOF
		default:
			return errTrailing
		}
	}
}

type gzipMembers struct {
	source *bufio.Reader
	member *gzip.Reader
	// hasData is set once the current member has given any.
	hasData bool
	err     error
}

func newGzipMembers(source *bufio.Reader) (io.Reader, error) {
	member, err := gzip.NewReader(source)
	if err != nil {
		return nil, err
	}
	member.Multistream(false)
	return &gzipMembers{source: source, member: member}, nil
}

func (g *gzipMembers) Read(p []byte) (n int, err error) {
	for n == 0 && g.err == nil && len(p) > 0 {
		n, g.err = g.member.Read(p)
		if g.hasData = g.hasData || n > 0; errors.Is(g.err, io.EOF) {
			g.err = g.advance()
		}
	}
	return n, g.err
}

func (g *gzipMembers) advance() error {
	// bgzip ends a file with an empty member (the SAM specification, section 4.1.2).
	needsMore := g.hasData && isBGZF(g.member.Extra)
	err := nextMember(g.source, "\x1f\x8b")
	if err == nil {
		err = g.member.Reset(g.source)
		g.member.Multistream(false)
		g.hasData = false
	}
	if needsMore && (errors.Is(err, io.EOF) || err == nil && !isBGZF(g.member.Extra)) {
		return errNoEndMarker
	}
	return err
}

// isBGZF looks for the subfield BC in the extra field of a member's header.
func isBGZF(extra []byte) bool {
	for len(extra) >= 4 {
		length := int(binary.LittleEndian.Uint16(extra[2:]))
		if string(extra[:2]) == "BC" && length == 2 {
			return true
		}
		extra = extra[min(4+length, len(extra)):]
	}
	return false
}

// The bzip2 library cannot stop after a member. It takes two more bytes, and
// reports this if they are not the magic.
const errBzip2Ended = bzip2.StructuralError("bad magic value in continuation file")

type bzip2Members struct {
	source  paddedBytes
	content io.Reader
	err     error
}

func newBzip2Members(source *bufio.Reader) io.Reader {
	b := &bzip2Members{source: paddedBytes{Reader: source}}
	b.content = bzip2.NewReader(&b.source)
	return b
}

func (b *bzip2Members) Read(p []byte) (n int, err error) {
	for n == 0 && b.err == nil && len(p) > 0 {
		switch n, b.err = b.content.Read(p); {
		case errors.Is(b.err, io.EOF):
			b.err = io.ErrUnexpectedEOF // the member took the added zeros for its own
		case !errors.Is(b.err, errBzip2Ended):
		case b.source.lastTwo == 'B'<<8 && b.source.added > 0:
			b.err = io.ErrUnexpectedEOF
		case b.source.lastTwo != 0:
			b.err = errTrailing
		default:
			if b.err = nextMember(b.source.Reader, "BZh"); b.err == nil {
				b.content = bzip2.NewReader(&b.source)
			}
		}
	}
	return n, b.err
}

// paddedBytes adds two zeros to a stream, so that every whole one ends alike.
type paddedBytes struct {
	*bufio.Reader
	added   int
	lastTwo uint16
}

func (p *paddedBytes) ReadByte() (byte, error) {
	c, err := p.Reader.ReadByte()
	if err != nil && errors.Is(err, io.EOF) && p.added < 2 {
		p.added, err = p.added+1, nil
	}
	p.lastTwo = p.lastTwo<<8 | uint16(c)
	return c, err
}
