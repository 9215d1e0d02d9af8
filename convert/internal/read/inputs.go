package read

import (
	"errors"
	"fmt"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/formats/webgraph"
)

const stdinPath = "-"

var compressedExtensions = []string{".gz", ".zst", ".bz2", ".xz", ".gzip", ".zstd"}

// source is a file to be read.
type source struct {
	path         string
	isVertexList bool
	// container is the folder or archive that it was found in, if any, and member
	// its path within an archive.
	container, member string
	// properties is set for a WebGraph file.
	properties *webgraph.Properties
}

// bareName returns a path without the extension of a compression.
func bareName(name string) string {
	if extension := path.Ext(name); slices.Contains(compressedExtensions, strings.ToLower(extension)) {
		return strings.TrimSuffix(name, extension)
	}
	return name
}

func (s source) extension() string { return strings.ToLower(path.Ext(bareName(s.path))) }

func (s source) sibling(extension string) string {
	return bareName(s.path)[:len(bareName(s.path))-len(path.Ext(bareName(s.path)))] + extension
}

// gather expands folders, and adds the files that belong with those named. Lists
// of vertices come last, when the edges have shown what the ids are like.
func (r *reader) gather(paths []string) ([]source, error) {
	var edges, vertices []source
	for _, name := range paths {
		names, container := []string{name}, ""
		if name != stdinPath && isFolder(name) {
			var err error
			if names, err = r.expand(name); err != nil {
				return nil, err
			}
			container = name
		}
		for _, name := range names {
			s, err := r.identify(name)
			if err != nil {
				return nil, err
			}
			switch s.container = container; {
			case s.isVertexList:
				vertices = append(vertices, s)
			case s.properties == nil || !slices.ContainsFunc(edges, func(e source) bool { return e.path == s.path }):
				edges = append(edges, s)
			}
		}
	}
	if v, _ := r.opt.vertexRange(); v == nil && r.opt.Vertices != "" {
		vertices = append(vertices, source{path: r.opt.Vertices, isVertexList: true})
	}
	for _, s := range edges {
		if s.extension() == ".e" {
			vertices = r.addVertexFile(s, vertices)
		}
	}
	all := slices.Concat(edges, vertices)
	isStdin := func(s source) bool { return s.path == stdinPath }
	if i := slices.IndexFunc(all, isStdin); i >= 0 && slices.ContainsFunc(all[i+1:], isStdin) {
		return nil, errors.New("standard input can be read only once")
	}
	return all, nil
}

// identify settles what can only be known from names. A WebGraph graph may be
// given as NAME.graph, NAME.properties or NAME.
func (r *reader) identify(name string) (source, error) {
	s := source{path: name}
	format := r.opt.format()
	s.isVertexList = s.extension() == ".v" && (format == "" || format == formatGraphalytics)
	if format != "" && format != formatWebGraph {
		return s, nil
	}
	graph, properties := name, s.sibling(".properties")
	switch {
	case s.extension() == ".properties":
		graph = s.sibling(".graph")
	case name != stdinPath && !exists(name):
		graph, properties = name+".graph", name+".properties"
	case s.extension() != ".graph" && format == "":
		return s, nil
	}
	found, err := readProperties(properties)
	if format == "" && (errors.Is(err, os.ErrNotExist) || errors.Is(err, webgraph.ErrNotBV)) && s.extension() != ".properties" {
		return s, nil
	}
	if err != nil {
		return s, fmt.Errorf("%s: %w", properties, unwrapPath(err))
	}
	return source{path: graph, properties: &found}, nil
}

func readProperties(name string) (webgraph.Properties, error) {
	file, err := os.Open(name)
	if err != nil {
		return webgraph.Properties{}, err
	}
	defer func() { _ = file.Close() }()
	return webgraph.ParseProperties(file)
}

// addVertexFile adds the .v file that belongs with a Graphalytics .e file.
func (r *reader) addVertexFile(edges source, vertices []source) []source {
	for _, extension := range slices.Concat([]string{""}, compressedExtensions) {
		if s := (source{path: edges.sibling(".v" + extension), isVertexList: true}); exists(s.path) {
			if slices.ContainsFunc(vertices, func(v source) bool { return v.path == s.path }) {
				return vertices
			}
			return append(vertices, s)
		}
	}
	if len(vertices) == 0 && r.opt.Vertices == "" {
		r.report.Warnings = append(r.report.Warnings, edges.path+": no .v file lies beside it, so only vertices with an edge are kept")
	}
	return vertices
}

func exists(name string) bool {
	_, err := os.Stat(name)
	return err == nil
}

func isFolder(name string) bool {
	info, err := os.Stat(name)
	return err == nil && info.IsDir()
}

// unwrapPath drops the path from an error that is about to be given one.
func unwrapPath(err error) error {
	if pathError, ok := errors.AsType[*os.PathError](err); ok {
		return pathError.Err
	}
	return err
}
