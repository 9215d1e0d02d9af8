package formats

import (
	"errors"

	"github.com/sdfs-big/sdfs-big/convert/internal/formats/webgraph"
	"github.com/sdfs-big/sdfs-big/convert/internal/watch"
)

// WebGraphName is the format of a Source that has Properties.
const WebGraphName = "webgraph"

var webGraphFormat = format{
	name: WebGraphName, aliases: []string{"bv"}, title: "WebGraph BV", isBinary: true, sharing: watch.NoOthers,
	read: func(f *File) error {
		if f.Properties == nil {
			return errors.New("a WebGraph cannot be read from an archive: unpack it first")
		}
		f.Graph.Inputs = append(f.Graph.Inputs, watch.Input{Path: f.Sibling(".properties"), Format: WebGraphName, Description: "WebGraph properties"})
		return webgraph.Read(f.Ctx, f.Content, *f.Properties, f.Graph)
	},
}
