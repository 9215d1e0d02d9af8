package read

import (
	"archive/tar"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"sync/atomic"
)

// readArchive reads the members of a tar archive as the parts of one graph.
func (f *file) readArchive(ctx context.Context, content io.Reader) error {
	const blockBytes = 512
	var position atomic.Uint64
	archive := tar.NewReader(countingReader{ctx, content, &position})
	var ignored []string
	var graphs graphNames
	for kept := 0; ; {
		memberEnd := position.Load()
		header, err := archive.Next()
		// The library takes a cut between members for the closing block of zeros.
		if errors.Is(err, io.EOF) && position.Load() >= memberEnd+blockBytes {
			// The checksum of a compressed archive comes after its last member.
			if _, err := io.Copy(io.Discard, content); err != nil {
				return fmt.Errorf("%s: %w", f.path, err)
			}
			return f.noteIgnored(f.path, kept, ignored)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", f.path, explainCut(err))
		}
		if err := checkNotVersioned(f.path, header.Name); err != nil {
			return err
		}
		member := &file{reader: f.reader, held: f.held, wrappers: append(slices.Clone(f.wrappers), "tar")}
		member.path, member.member, member.container = f.path+":"+header.Name, header.Name, cmp.Or(f.container, f.path)
		member.isVertexList = f.isVertexList || member.extension() == ".v"
		switch {
		case !header.FileInfo().Mode().IsRegular() || header.Typeflag == tar.TypeXGlobalHeader:
		case isHiddenMember(header.Name):
		case graphs.isSideFile(header.Name):
			ignored = append(ignored, path.Base(header.Name))
		default:
			kept++
			graphs.add(header.Name, nil)
			if err := member.read(ctx, archive); err != nil {
				return explainCut(err)
			}
		}
		if _, err := io.Copy(io.Discard, archive); err != nil {
			return fmt.Errorf("%s: %w", member.path, explainCut(err))
		}
	}
}

func explainCut(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("%w (the tar archive is cut off)", err)
	}
	return err
}
