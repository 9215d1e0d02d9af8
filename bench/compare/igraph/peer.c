// igraph's side of the comparison: it reads a text edge list, runs one
// algorithm, and prints a JSON object.
//
//   peer dfs|articulation|strong EDGES.txt VERTICES
#include <igraph.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static double seconds(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return t.tv_sec + t.tv_nsec / 1e9;
}

// igraph's default error handler aborts, so its results need no checks.
int main(int argc, char **argv) {
  if (argc != 4) {
    fputs("usage: peer dfs|articulation|strong EDGES.txt VERTICES\n", stderr);
    return 2;
  }
  FILE *file = fopen(argv[2], "r");
  if (file == NULL) {
    perror(argv[2]);
    return 1;
  }
  double start = seconds();
  igraph_t graph;
  bool strong = strcmp(argv[1], "strong") == 0;
  igraph_read_graph_edgelist(&graph, file, strtoll(argv[3], NULL, 10), strong ? IGRAPH_DIRECTED : IGRAPH_UNDIRECTED);
  printf("{\"read_seconds\": %.6f, ", seconds() - start);

  igraph_vector_int_t result;
  igraph_vector_int_init(&result, 0);
  if (strcmp(argv[1], "dfs") == 0) {
    igraph_dfs(&graph, 0, IGRAPH_ALL, true, NULL, NULL, &result, NULL, NULL, NULL, NULL);
    long long roots = 0;
    for (igraph_integer_t v = 0; v < igraph_vector_int_size(&result); v++) roots += VECTOR(result)[v] < 0;
    printf("\"components\": %lld}\n", roots);
  } else if (strong) {
    igraph_integer_t count;
    igraph_connected_components(&graph, &result, NULL, &count, IGRAPH_STRONG);
    printf("\"vertices\": %lld, \"strong_components\": %lld}\n", (long long)igraph_vcount(&graph), (long long)count);
  } else {
    igraph_articulation_points(&graph, &result);
    printf("\"articulation_points\": %lld}\n", (long long)igraph_vector_int_size(&result));
  }
  return 0;
}
