// Command sdfs-big builds depth-first search forests of graphs whose edges
// do not fit in memory. Run it with --help for its commands.
package main

import "os"

func main() { os.Exit(newSession().execute(os.Args[1:])) }
