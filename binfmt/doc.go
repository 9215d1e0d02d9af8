// Package binfmt writes and reads the bytes of a graph file. It knows no
// algorithm; package scan makes passes over a file.
//
// A file is a header, a run of blocks, a directory that lists the blocks, and
// a trailer; docs/file-format.md specifies each field. [Writer] streams a graph
// out. [Open] reads the directory into a [File], whose edges a [Decoder] reads
// one [Block] at a time. [IDs] maps vertices to the user's ids and back.
// Open refuses a directed graph, and [OpenAny] accepts both kinds.
//
// A checksum covers every byte, but Open reads only the directory: damage in a
// block is found when that block is read. Checksums stop accidents, not
// forgery, so decoded edges are also checked to be sorted and in range, and
// claimed sizes are checked before anything is allocated for them. Only
// [File.Check] compares the degrees with the edges.
package binfmt
