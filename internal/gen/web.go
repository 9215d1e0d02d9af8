package gen

import (
	"math"
	"math/rand/v2"
)

const (
	smallestHost = 8
	largestHost  = 50_000
	hostSkew     = 0.9
	sectionPages = 24 // one section in three is a clique
	outsideOneIn = 30 // pages with a link to another host
)

// host is a run of pages, of which the first is its home page and the first
// menu are linked from all.
type host struct{ start, pages, menu uint32 }

// Web imitates a crawl of n pages: hosts of skewed size, each with a menu of up
// to maxMenu pages and some fully linked sections, and a few links to the home
// pages of earlier hosts, the earliest most. It is connected. With a maxMenu of
// 40 it has about 21 edges per vertex. It needs about 1 byte per vertex.
func Web(n, maxMenu int64, seed uint64) Stream {
	if maxMenu < 1 {
		return impossible("a menu has at least 1 page")
	}
	return newStream(n, func(out *emitter) {
		r := newRand(seed)
		hosts, outside := planWeb(r, n, maxMenu)
		for _, h := range hosts {
			end := h.start + h.pages
			var linkedTo uint32 // the end of the current section, if it is a clique
			for page := range h.pages {
				u := h.start + page
				if page%sectionPages == 0 && r.IntN(3) == 0 {
					linkedTo = u + min(sectionPages, h.pages-page)
				}
				if page < h.menu {
					out.addRange(u, u+1, end)
				} else {
					out.addRange(u, u+1, linkedTo)
				}
				outside = out.addLeading(u, outside)
			}
			if !out.ok() {
				return
			}
		}
	})
}

// planWeb draws the hosts and the links between them, which must be sorted by
// the page linked to before any edge can be streamed.
func planWeb(r *rand.Rand, n, maxMenu int64) (hosts []host, outside []Edge) {
	for start := int64(0); start < n; {
		pages := min(int64(min(smallestHost/math.Pow(1-r.Float64(), hostSkew), largestHost)), n-start)
		for page := start; page < start+pages && len(hosts) > 0; page++ {
			if page == start || r.IntN(outsideOneIn) == 0 {
				x := r.Float64()
				outside = append(outside, Edge{U: hosts[int(x*x*x*float64(len(hosts)))].start, V: uint32(page)})
			}
		}
		hosts = append(hosts, host{uint32(start), uint32(pages), uint32(min(pages, 1+r.Int64N(maxMenu)))})
		start += pages
	}
	return hosts, sortedDistinct(outside)
}
