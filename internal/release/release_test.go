//go:build linux

package main

import (
	"debug/elf"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
)

// install is what a user does, outside the checkout, with an archive and with a clone.
const install = `
(cd dist; sha256sum -c SHA256SUMS)
tar -xzf dist/*.tar.gz
mv sdfs-big-v9.9.9-* unpacked
unpacked/sdfs-big --version | grep '^sdfs-big v9.9.9 '
bash -n unpacked/completions/sdfs-big.bash
test -s unpacked/completions/_sdfs-big
test -s unpacked/docs/cluster.md

git clone -q "file://$CHECKOUT" clone
(cd clone && GOBIN=$OLDPWD/installed go install -trimpath ./cmd/sdfs-big)
rm -rf clone

for from in unpacked installed; do
	$from/sdfs-big convert unpacked/examples/network.csv -o $from.bin
	$from/sdfs-big run -k 5 $from.bin
	$from/sdfs-big verify $from.bin $from.dfs.tsv
done
cmp unpacked.dfs.tsv installed.dfs.tsv
`

func TestInstalledBinariesRunTheMainJob(t *testing.T) {
	if os.Getenv("SDFS_TEST_RELEASE") == "" {
		t.Skip("set SDFS_TEST_RELEASE=1 to build and install a release")
	}
	checkout, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(checkout)
	dir := t.TempDir()
	if err := release("v9.9.9", filepath.Join(dir, "dist"), []string{"linux/" + runtime.GOARCH}); err != nil {
		t.Fatal(err)
	}
	user := exec.Command("bash", "-c", "set -eux"+install)
	user.Dir, user.Env = dir, append(os.Environ(), "CHECKOUT="+checkout, "CGO_ENABLED=0")
	if out, err := user.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	binary, err := elf.Open(filepath.Join(dir, "unpacked", program))
	if err != nil {
		t.Fatal(err)
	}
	defer binary.Close()
	if binary.Section(".interp") != nil {
		t.Error("the binary is not static")
	}
}
