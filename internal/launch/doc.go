// Package launch has work done by the tasks of a cluster's own launcher, such as
// srun or mpirun. It has no server, socket or lock: all goes through one folder
// that every node shares.
//
// For each [Step] the [Leader] writes a plan into that folder, and runs the
// launcher on its own binary. Each task reads the plan in [Serve], takes its share
// of the shards by its rank, and leaves a [Result] for each. The launcher's exit
// is the barrier. Its status is not trusted either way: the leader looks at what
// results there are, and launches again for the rest.
//
// A step's folder is named by the hash of its plan, so the results that an
// earlier attempt left there are the checkpoint.
package launch
