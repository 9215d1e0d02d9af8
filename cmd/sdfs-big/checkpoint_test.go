package main

import (
	"os"
	"path/filepath"
	"testing"
)

func TestDamagedOrForeignCheckpointIsNamedAndLeftAlone(t *testing.T) {
	dir := denseGraph(t)
	line(t, dir, "generate gnm -n 2000 -m 100000 --seed 99 -o other.bin").exits(0)
	want, _ := searchedTree(t, dir, "-k 1")
	line(t, dir, "run g.bin -k 1 --checkpoint c --max-passes 1").exits(exitFailure)
	writeFile(t, dir, "c/notes.txt", "mine")
	state := filepath.Join("c", "sdfs-big.search.ckpt")
	saved := readFile(t, dir, state)

	for words, why := range map[string]string{
		"run other.bin -k 1":      "its graph is",
		"run g.bin -k 2":          "its k is 1, not 2",
		"run g.bin -k 1 --seed 4": "its seed is 0, not 4",
		"run g.bin -k 1 --root 4": `its root is the default, not "4"`,
	} {
		line(t, dir, words+" --checkpoint c").exits(exitFailure, ".ckpt belongs to another job", why)
	}
	flipped := []byte(saved)
	flipped[len(flipped)/2] ^= 4
	for _, damaged := range []string{string(flipped), saved[:len(saved)-1], ""} {
		writeFile(t, dir, state, damaged)
		line(t, dir, "run g.bin -k 1 --checkpoint c").exits(exitFailure, state+" is damaged")
	}

	// A checkpoint is tied to the graph's content, not to its name.
	writeFile(t, dir, state, saved)
	if err := os.Rename(filepath.Join(dir, "g.bin"), filepath.Join(dir, "moved.bin")); err != nil {
		t.Fatal(err)
	}
	line(t, dir, "run moved.bin --checkpoint c").exits(0, "resuming")
	if readFile(t, dir, "moved.dfs.tsv") != want || listing(t, dir+"/c") != "notes.txt" {
		t.Errorf("the tree differs, or the folder holds more than notes.txt: %s", listing(t, dir+"/c"))
	}
}
