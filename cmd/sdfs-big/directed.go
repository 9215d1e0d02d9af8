package main

import (
	"fmt"

	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/treefile"
	"github.com/sdfs-big/sdfs-big/core/paper"
	"github.com/sdfs-big/sdfs-big/core/verify"
	"github.com/sdfs-big/sdfs-big/scan"
)

// This file has what run and verify do otherwise on a directed graph.

// directedAlgorithm is what a summary calls the default method on a directed graph.
const directedAlgorithm = "directed"

// checkDirected refuses the algorithms that need undirected edges.
func (f *searchFlags) checkDirected() error {
	switch paper.Algorithm(f.algorithm) {
	case "", defaultAlgorithm, packedAlgorithm, paper.Simp, paper.SimpPlain:
		return nil
	}
	return usagef("--algo %s needs an undirected graph, and this one is directed: leave out --algo, use %s, %s or %s, or convert the graph without --directed",
		f.algorithm, packedAlgorithm, paper.Simp, paper.SimpPlain)
}

// verifyForest checks a forest of g. Only that of a directed graph needs its order.
func verifyForest(s *session, g *scan.Graph, parent, order []uint32) error {
	if g.Directed() {
		return verify.Directed(s.ctx, s.watched(g, "verifying"), parent, order)
	}
	return verify.Forest(s.ctx, s.watched(g, "verifying"), parent)
}

// explainGuess adds to a verdict that the order which it judges is partly not the file's.
func explainGuess(verdict error, tree treefile.Ordered) error {
	if !tree.IsGuess || !isNotForest(verdict) {
		return verdict
	}
	return notForest(fmt.Errorf("%w (the file does not say where the roots without children come: give each root a row)", verdict))
}

// treesLabel names the number of trees. In a directed graph they are not its components.
func treesLabel(directed bool) string {
	if directed {
		return "trees"
	}
	return "components"
}
