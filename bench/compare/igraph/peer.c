// igraph's side of the comparison: it reads a text list of arcs, counts the
// strong components, and prints a JSON object.
//
//   peer ARCS.txt VERTICES
#include <igraph.h>
#include <stdio.h>
#include <stdlib.h>

// igraph's default error handler aborts, so its results need no checks.
int main(int argc, char **argv) {
  if (argc != 3) {
    fputs("usage: peer ARCS.txt VERTICES\n", stderr);
    return 2;
  }
  FILE *file = fopen(argv[1], "r");
  if (file == NULL) {
    perror(argv[1]);
    return 1;
  }
  igraph_t graph;
  igraph_read_graph_edgelist(&graph, file, strtoll(argv[2], NULL, 10), IGRAPH_DIRECTED);
  igraph_integer_t count;
  igraph_connected_components(&graph, NULL, NULL, &count, IGRAPH_STRONG);
  printf("{\"vertices\": %lld, \"strong_components\": %lld}\n", (long long)igraph_vcount(&graph), (long long)count);
  return 0;
}
