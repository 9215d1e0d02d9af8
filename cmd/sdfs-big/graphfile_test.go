package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestGenerateEveryShape(t *testing.T) {
	dir := t.TempDir()
	for args, want := range map[string][2]uint64{
		"gnm -n 1e2 -m 0700":                        {100, 700},
		"mesh --side 3":                             {27, 158},
		"cliquetree --cliques 3 --size 4 --links 1": {12, 20},
		"clique -n 10":                              {10, 45},
		"path -n 1":                                 {1, 0},
		"star -n 9":                                 {9, 8},
		"road -n 2":                                 {2, 1},
		"web -n 8 --menu 1 --seed 2":                {8, 7},
		"rmat --scale 2 --edge-factor 1000":         {4, 6},
	} {
		words := strings.Fields(args)
		made := decode[generateSummary](sdfs(t, dir, append([]string{"generate", "--json"}, words...)...))
		info := decode[infoSummary](sdfs(t, dir, "info", words[0]+".bin", "--check", "--json"))
		size := int64(len(readFile(t, dir, words[0]+".bin")))
		if made.fileSummary != info.fileSummary || [2]uint64{uint64(info.Vertices), info.Edges} != want || info.FileBytes != size {
			t.Errorf("%s: made %+v, found %+v", args, made, info.fileSummary)
		}
	}
}

func TestGenerateIsSeeded(t *testing.T) {
	generate := func(seed, threads string) string {
		return sdfs(t, t.TempDir(), "generate", "rmat", "--scale", "13", "--seed", seed, "--threads", threads, "-o", "-").exits(0).stdout
	}
	if first := generate("1", "1"); first != generate("1", "3") || first == generate("2", "1") {
		t.Error("the file does not depend on the seed alone")
	}
}

func TestGenerateRefuses(t *testing.T) {
	dir := t.TempDir()
	sdfs(t, dir, "generate").exits(2, "missing SHAPE")
	sdfs(t, dir, "generate", "ring", "-n", "3").exits(2, `"ring"`)
	sdfs(t, dir, "generate", "gnm", "-n", "3").exits(2, "edges")
	sdfs(t, dir, "generate", "gnm", "-n", "3", "-m", "4").exits(2, "0 to 3 edges")
	sdfs(t, dir, "generate", "path", "-n", "2.5").exits(2, "whole number")
	sdfs(t, dir, "generate", "path", "-n", "3", "--sead", "4").exits(2, "--sead")
	sdfs(t, dir, "generate", "rmat", "--scale", "30", "--memory", "1G").exits(1, "not enough memory")
	if names := listing(t, dir); names != "" {
		t.Errorf("left behind: %s", names)
	}
}

func TestInfoListsMemoryThatRunAccepts(t *testing.T) {
	dir := t.TempDir()
	sdfs(t, dir, "generate", "gnm", "-n", "30000", "-m", "300000").exits(0)
	for _, m := range decode[infoSummary](sdfs(t, dir, "info", "gnm.bin", "-k", "7", "--threads", "2", "--json")).Memory {
		if m.K == 7 {
			run := []string{"run", "gnm.bin", "-k", "7", "--threads", "2", "--memory"}
			sdfs(t, dir, append(run, fmt.Sprint(uint64(m.Bytes)>>10+1, "K"))...).exits(0)
			sdfs(t, dir, append(run, fmt.Sprint(uint64(m.Bytes)>>10-1, "K"))...).exits(0, "using 1 of 2 threads")
			return
		}
	}
	t.Error("k=7 is not listed")
}

func TestDamagedGraphFile(t *testing.T) {
	dir := t.TempDir()
	sdfs(t, dir, "generate", "gnm", "-n", "100", "-m", "700").exits(0)
	data := []byte(readFile(t, dir, "gnm.bin"))
	writeFile(t, dir, "cut.bin", string(data[:len(data)-1]))
	data[100] ^= 4
	writeFile(t, dir, "flipped.bin", string(data))
	sdfs(t, dir, "info", "cut.bin").exits(1, "cut.bin", "cut off")
	sdfs(t, dir, "info", "flipped.bin", "--check").exits(1, "flipped.bin", "checksum")
	sdfs(t, dir, "export", "flipped.bin", "-o", "edges.tsv").exits(1, "checksum")
	if _, err := os.Stat(filepath.Join(dir, "edges.tsv")); err == nil {
		t.Error("a failed export left its output")
	}
}

func TestExport(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	writeFile(t, dir, "numbers.txt", "9000000000 7\n7 9000000000\n5 7\n8 8\n")
	writeFile(t, dir, "labels.csv", "source,target\n\"a\tb\",c\nc,d e\n#f,#f\nc,d e\n")
	for _, name := range []string{"numbers.txt", "labels.csv"} {
		sdfs(t, dir, "convert", name, "--multigraph", "-o", "first.bin").exits(0)
		for _, exported := range []string{"edges.tsv", "edges.tsv.zst", "edges.csv", "edges.parquet"} {
			sdfs(t, dir, "export", "first.bin", "--lossless", "-o", exported).exits(0)
			sdfs(t, dir, "convert", exported, "--multigraph", "-o", "second.bin").exits(0)
			if readFile(t, dir, "first.bin") != readFile(t, dir, "second.bin") {
				t.Errorf("%s changed on its way through %s", name, exported)
			}
		}
	}
	sdfs(t, dir, "convert", "numbers.txt").exits(0)
	for format, want := range map[string]string{"text": "5\t7\n7\t9000000000\n", "u32": "\x00\x00\x00\x00\x01\x00\x00\x00\x01\x00\x00\x00\x03\x00\x00\x00"} {
		if got := sdfs(t, dir, "export", "numbers.bin", "--format", format).exits(0).stdout; got != want {
			t.Errorf("%s: %q", format, got)
		}
	}
	sdfs(t, dir, "export", "numbers.bin", "-o", "numbers.bin").exits(2, "also the input")
}
