// Package paper holds the algorithms of Khan and Mehta, "Depth First Search in
// the Semi-streaming Model" (arXiv 1901.03689), as the paper gives them. They
// are baselines for study: [core.Search] needs fewer passes and far less time.
//
// [Search] runs an [Algorithm] by name. [SearchDirected] runs Simp on a directed
// graph. [SearchWith] runs the kLev framework around a [Restructurer] of your
// own, which package papertest holds to its contract.
//
// Every algorithm is sequential and deterministic, so Options.Seed and
// Options.Threads have no effect; the order of the edges does. None can save a
// checkpoint. A source may repeat edges.
package paper
