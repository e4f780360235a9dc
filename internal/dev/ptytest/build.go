//go:build unix

package ptytest

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"testing"
)

const binaryVariable = "QUIRE_TEST_BINARY"

// Main builds quire, runs the tests and returns their exit code. The binary has
// the race detector if the tests do.
//
//	func TestMain(m *testing.M) { os.Exit(ptytest.Main(m)) }
func Main(m *testing.M) int {
	dir, err := os.MkdirTemp("", "quire-test-")
	if err == nil {
		defer os.RemoveAll(dir)
		err = build(filepath.Join(dir, "quire"))
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "cannot build quire:", err)
		return 1
	}
	return m.Run()
}

func build(path string) error {
	args := []string{"build", "-buildvcs=false", "-o", path}
	if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		args = append(args, "-race")
	}
	if out, err := exec.Command("go", append(args, "quire/cmd/quire")...).CombinedOutput(); err != nil {
		return fmt.Errorf("%w\n%s", err, out)
	}
	return os.Setenv(binaryVariable, path)
}

// Binary returns the path of the quire that Main built.
func Binary(t testing.TB) string {
	t.Helper()
	path := os.Getenv(binaryVariable)
	if path == "" {
		t.Fatal("quire is not built: call ptytest.Main from TestMain")
	}
	return path
}
