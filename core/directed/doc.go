// Package directed searches a directed graph whose arcs need not fit in memory, in
// sequential passes over them.
//
// [Search] finds a depth-first forest. [Analyze] finds the weak and the strong
// components, a topological order of the strong ones, and a cycle if there is
// one. Both read a [Source]: a directed graph file opened by scan.OpenAny, or a
// slice wrapped by [FromArcs]. Both store k arcs per vertex, and [SearchMemory]
// and [AnalyzeMemory] give the peak bytes beforehand.
//
// Each keeps a tentative answer. A pass counts the arcs that prove it wrong and
// keeps the k·n that are most likely to matter, and the answer is then repaired
// in memory. The idea of repairing a forest from batches of arcs is from Sibeyn,
// Abello and Meyer (SPAA 2002). Every pass makes progress, and 2 to 9 are usual at
// k = 5, but there is no small bound: in two passes, even reachability needs nearly
// n² bits (Assadi and Raz, FOCS 2020). Options.MaxPasses sets a limit, and the
// progress says when a search has stalled.
//
// The result and the number of passes do not depend on the number of threads, or
// on where a search was saved and resumed.
package directed
