package read

import (
	"errors"
	"os"
	"slices"

	"github.com/sdfs-big/sdfs-big/convert/internal/formats"
	"github.com/sdfs-big/sdfs-big/convert/internal/formats/webgraph"
	"github.com/sdfs-big/sdfs-big/internal/unpack"
)

const stdinPath = "-"

// gather expands folders, and adds the files that belong with those named. Lists
// of vertices come last, when the edges have shown what the ids are like.
func (w *Whole) gather(paths []string) ([]formats.Source, error) {
	var edges, vertices []formats.Source
	for _, name := range paths {
		names, container := []string{name}, ""
		if name != stdinPath && isFolder(name) {
			var err error
			if names, err = ListFiles(name); err == nil {
				names, err = pick(name, names, w.graph)
			}
			if err != nil {
				return nil, err
			}
			container = name
		}
		for _, name := range names {
			s, err := w.identify(name)
			if err != nil {
				return nil, err
			}
			switch s.Container = container; {
			case s.IsVertexList:
				vertices = append(vertices, s)
			case s.Properties == nil || !slices.ContainsFunc(edges, func(e formats.Source) bool { return e.Path == s.Path }):
				edges = append(edges, s)
			}
		}
	}
	if w.declared == nil && w.opt.Vertices != "" {
		vertices = append(vertices, formats.Source{Path: w.opt.Vertices, IsVertexList: true})
	}
	for _, s := range edges {
		if s.Extension() == ".e" {
			vertices = w.addVertexFile(s, vertices)
		}
	}
	all := slices.Concat(edges, vertices)
	isStdin := func(s formats.Source) bool { return s.Path == stdinPath }
	if i := slices.IndexFunc(all, isStdin); i >= 0 && slices.ContainsFunc(all[i+1:], isStdin) {
		return nil, errors.New("standard input can be read only once")
	}
	return all, nil
}

// identify settles what can only be known from names. A WebGraph graph may be
// given as NAME.graph, NAME.properties or NAME.
func (w *Whole) identify(name string) (formats.Source, error) {
	s := formats.Source{Path: name}
	format := w.flags.Format
	s.IsVertexList = s.IsNamedForVertices() && (format == "" || format == formats.GraphalyticsName)
	if format != "" && format != formats.WebGraphName {
		return s, nil
	}
	graph, properties := name, s.Sibling(".properties")
	switch {
	case s.Extension() == ".properties":
		graph = s.Sibling(".graph")
	case name != stdinPath && !exists(name):
		graph, properties = name+".graph", name+".properties"
	case s.Extension() != ".graph" && format == "":
		return s, nil
	}
	found, err := readProperties(properties)
	if format == "" && (errors.Is(err, os.ErrNotExist) || errors.Is(err, webgraph.ErrNotBV)) && s.Extension() != ".properties" {
		return s, nil
	}
	if err != nil {
		return s, inFile(properties, unwrapPath(err))
	}
	return formats.Source{Path: graph, Properties: &found}, nil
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
func (w *Whole) addVertexFile(edges formats.Source, vertices []formats.Source) []formats.Source {
	for _, extension := range slices.Concat([]string{""}, unpack.Extensions) {
		if s := (formats.Source{Path: edges.Sibling(".v" + extension), IsVertexList: true}); exists(s.Path) {
			if slices.ContainsFunc(vertices, func(v formats.Source) bool { return v.Path == s.Path }) {
				return vertices
			}
			return append(vertices, s)
		}
	}
	if len(vertices) == 0 && w.opt.Vertices == "" {
		w.graph.Warnings = append(w.graph.Warnings, edges.Path+": no .v file lies beside it, so only vertices with an edge are kept")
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
