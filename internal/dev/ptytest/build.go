//go:build unix

package ptytest

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"testing"

	"quire/internal/dev/ptytest/race"
)

const binaryVariable = "QUIRE_TEST_BINARY"

// Main builds quire, runs the tests and returns their exit code. The binary has
// the race detector if the tests do. Many tests wait for one of quire's timers,
// so two run for each core, unless -parallel says otherwise.
//
//	func TestMain(m *testing.M) { os.Exit(ptytest.Main(m)) }
func Main(m *testing.M) int {
	_ = flag.Set("test.parallel", strconv.Itoa(2*runtime.GOMAXPROCS(0))) // Run parses the command line later.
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
	args := []string{"build", "-buildvcs=false", "-ldflags=-w", "-o", path} // it links faster with no tables for a debugger
	if race.Enabled() {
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
