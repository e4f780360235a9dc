//go:build unix

package main

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"quire/internal/dev/ptytest"
)

func TestRelayCommandsNameWhatIsWrong(t *testing.T) {
	t.Parallel()
	u, dir := ptytest.NewUser(t, "operator"), t.TempDir()
	data, output := filepath.Join(dir, "data"), filepath.Join(dir, "backup")
	sample, err := filepath.Abs("../../testdata/relay/backup-v1.bin")
	if err != nil {
		t.Fatal(err)
	}
	refuse(t, u, 2, "not both", "serve", "--data", data, "--postgres", "postgres://")
	refuse(t, u, 2, "needs a URL", "serve", "--postgres", "")
	refuse(t, u, 2, "go together", "serve", "--tls-cert", sample)
	refuse(t, u, 2, "write a size", "serve", "--max-storage", "9999999999TiB")
	refuse(t, u, 2, "-o must name", "backup", "--data", data)
	refuse(t, u, 1, "no relay's store", "backup", "--data", data, "-o", output)
	succeed(t, u, "restore", "--data", data, sample)
	refuse(t, u, 1, "not empty", "restore", "--data", data, sample)
	succeed(t, u, "backup", "--data", data, "-o", output)
	want, _ := os.ReadFile(sample)
	if got, err := os.ReadFile(output); err != nil || !bytes.Equal(got, want) {
		t.Errorf("the backup of a restored store differs (%v)", err)
	}
}
