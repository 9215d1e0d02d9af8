package verify

import (
	"fmt"
	"strconv"
)

// Fault is one way of not being a depth-first forest.
type Fault int

// The faults, with the meaning that each gives to the U and V of an Error.
const (
	// WrongSize: the forest has U vertices and the graph has V.
	WrongSize Fault = iota + 1
	// UnknownParent: the parent of U is V, which is no vertex.
	UnknownParent
	// Cycle: U, whose parent is V, is its own ancestor.
	Cycle
	// MissingEdge: the parent of U is V, but no edge of the graph joins them.
	MissingEdge
	// CrossEdge: a search would have followed the edge from U to V, yet
	// neither is an ancestor of the other.
	CrossEdge
	// SplitComponent: as CrossEdge, and U and V are in different trees.
	SplitComponent
	// WrongOrder: the preorder or depth given for U disagrees with the parents.
	WrongOrder
)

// Error says why a forest is not a depth-first forest of a graph.
type Error struct {
	Fault Fault
	U, V  uint32
}

// Error describes the fault by vertex numbers.
func (e *Error) Error() string {
	return e.Describe(func(v uint32) string { return strconv.FormatUint(uint64(v), 10) })
}

// Describe is Error with the vertices spelled by name, which is only given
// vertices of the graph.
func (e *Error) Describe(name func(v uint32) string) string {
	return "not a DFS forest: " + e.reason(name)
}

func (e *Error) reason(name func(uint32) string) string {
	switch e.Fault {
	case WrongSize:
		return fmt.Sprintf("it has %d vertices and the graph has %d", e.U, e.V)
	case UnknownParent:
		return fmt.Sprintf("the parent of %s is number %d, which is no vertex", name(e.U), e.V)
	case Cycle:
		return fmt.Sprintf("the parents form a cycle through %s and %s", name(e.U), name(e.V))
	case MissingEdge:
		return fmt.Sprintf("the tree edge (%s, %s) is not in the graph", name(e.U), name(e.V))
	case CrossEdge:
		return fmt.Sprintf("(%s, %s) is a cross edge: neither end is an ancestor of the other", name(e.U), name(e.V))
	case SplitComponent:
		return fmt.Sprintf("(%s, %s) is a cross edge: it joins two trees", name(e.U), name(e.V))
	case WrongOrder:
		return fmt.Sprintf("the order or depth of vertex %s disagrees with the parents", name(e.U))
	}
	return fmt.Sprintf("fault %d", e.Fault)
}

// DescribeArcs is Describe for an error from Directed.
func (e *Error) DescribeArcs(name func(v uint32) string) string {
	switch e.Fault {
	case MissingEdge:
		return fmt.Sprintf("not a DFS forest: the tree arc %s -> %s is not in the graph", name(e.V), name(e.U))
	case CrossEdge, SplitComponent:
		return fmt.Sprintf("not a DFS forest: the arc %s -> %s leads ahead: a search would have followed it before leaving %[1]s", name(e.U), name(e.V))
	case WrongOrder:
		return fmt.Sprintf("not a DFS forest: the vertices are not in preorder at %s: each must come after its parent, and be followed by its whole subtree", name(e.U))
	}
	return e.Describe(name)
}
