//go:build unix

package main

import "testing"

func TestDirectedGraphsOnTasks(t *testing.T) {
	o := newOnTasks(t, "%d")
	sdfs(t, o.dir, "generate", "gnm", "-n", "4000", "-m", "150000", "--directed", "-o", "d.bin").exits(0)
	launcher := o.launcher(2, noMishap)
	for _, method := range []string{"-k=5", "--algo=packed"} {
		sdfs(t, o.dir, "run", method, "d.bin", "-o", "alone.tsv").exits(0)
		sdfs(t, o.dir, "analyze", method, "d.bin", "-o", "alone").exits(0)
		o.succeeds(launcher, "run", method, "d.bin", "--verify", "-o", "spread.tsv")
		o.succeeds(launcher, "analyze", method, "d.bin", "-o", "spread")
		for _, suffix := range []string{".tsv", "/vertices.tsv", "/cycle.tsv"} {
			if readFile(t, o.dir, "alone"+suffix) != readFile(t, o.dir, "spread"+suffix) {
				t.Errorf("with %s, the tasks give another %s", method, suffix)
			}
		}
	}
}
