package read

import (
	"archive/tar"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/convert/internal/formats"
	"github.com/sdfs-big/sdfs-big/internal/unpack"
)

// readMember reads a file within an archive of the given kind, to its end.
func readMember(archive *formats.File, kind, name string, content io.Reader) error {
	f := *archive
	f.Source = formats.Source{Path: archive.Path + ":" + name, Member: name, Container: cmp.Or(archive.Container, archive.Path)}
	f.Stream = formats.Stream{Content: content, Wrappers: append(slices.Clone(archive.Wrappers), kind), Held: archive.Held}
	f.IsVertexList = archive.IsVertexList || f.IsNamedForVertices()
	if err := unwrap(&f); err != nil {
		return err
	}
	_, err := io.Copy(io.Discard, content)
	return inFile(f.Path, err)
}

// readTar reads the members of a tar archive as the parts of one graph.
func readTar(f *formats.File) error {
	const blockBytes = 512
	var position atomic.Uint64
	archive := tar.NewReader(counted{ctx: f.Ctx, r: f.Content, count: &position})
	for files := (picker{container: f.Path}); ; {
		memberEnd := position.Load()
		header, err := archive.Next()
		// The library takes a cut between members for the closing block of zeros.
		if errors.Is(err, io.EOF) && position.Load() >= memberEnd+blockBytes {
			// The checksum of a compressed archive comes after its last member.
			if _, err := io.Copy(io.Discard, f.Content); err != nil {
				return inFile(f.Path, err)
			}
			return files.finish(f.Graph)
		}
		if err != nil {
			return inFile(f.Path, explainCut(err))
		}
		if err := checkReadable(f.Path, header.Name); err != nil {
			return err
		}
		if header.FileInfo().Mode().IsRegular() && header.Typeflag != tar.TypeXGlobalHeader && !isHiddenMember(header.Name) && files.keeps(header.Name) {
			files.learn(header.Name, nil)
			err = readMember(f, "tar", header.Name, archive)
		} else {
			_, err = io.Copy(io.Discard, archive)
			err = inFile(f.Path+":"+header.Name, err)
		}
		if err != nil {
			return explainCut(err)
		}
	}
}

func explainCut(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("%w (the tar archive is cut off)", err)
	}
	return err
}

// readZip is readTar for a zip archive. That lists its members at its end, so
// they are picked and ordered as those of a folder are.
func readZip(f *formats.File) error {
	return f.InPlace(func(whole *io.SectionReader) error {
		archive, err := unpack.OpenZip(whole)
		if err == nil {
			f.Held += archive.Memory + unpack.AheadMemory
			err = f.Graph.Reserve(f.Held)
		}
		if err != nil {
			return inFile(f.Path, err)
		}
		for _, name := range archive.Names {
			if err := checkReadable(f.Path, name); err != nil {
				return err
			}
		}
		names, err := pick(f.Path, slices.DeleteFunc(archive.Names, isHiddenMember), f.Graph)
		for i := 0; i < len(names) && err == nil; i++ {
			var content io.Reader
			if content, err = archive.Open(names[i]); err != nil {
				return inFile(f.Path+":"+names[i], err)
			}
			err = readMember(f, "zip", names[i], unpack.Ahead(f.Ctx, content))
		}
		return err
	})
}
