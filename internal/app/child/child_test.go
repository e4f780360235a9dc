//go:build unix

package child

import (
	"bufio"
	"context"
	"io"
	"os"
	"os/exec"
	"runtime"
	"testing"
	"time"
)

const patience = 30 * time.Second

// start runs a command up to its first line. The function that it returns waits until
// all that holds the command's output has ended, since only then does the pipe end.
func start(t *testing.T, cmd *exec.Cmd) (awaitAll func()) {
	out, in, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = out.Close() })
	cmd.Stdout = in
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	_, _ = in.Close(), out.SetReadDeadline(time.Now().Add(patience))
	if _, err := bufio.NewReader(out).ReadString('\n'); err != nil {
		t.Fatal(err)
	}
	return func() {
		if _, err := io.Copy(io.Discard, out); err != nil {
			t.Errorf("something still runs: %v", err)
		}
	}
}

func TestAllEndsWithTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cmd := Shell(ctx, "trap '' TERM HUP; sleep 60 & echo; wait")
	awaitAll := start(t, cmd)
	cancel()
	awaitAll()
	if cmd.Wait() == nil {
		t.Error("it ended well")
	}
}

func TestEndRestEndsWhatWasLeft(t *testing.T) {
	cmd := Shell(t.Context(), "sleep 60 & echo")
	awaitAll := start(t, cmd)
	if err := cmd.Wait(); err != nil {
		t.Error(err)
	}
	EndRest(cmd)
	awaitAll()
}

func TestAChildEndsWithAKilledParent(t *testing.T) {
	const role = "QUIRE_TEST_PARENT"
	if os.Getenv(role) != "" {
		cmd := Shell(t.Context(), "echo; exec sleep 60")
		cmd.Stdout = os.Stdout
		t.Fatal(cmd.Run())
	}
	if runtime.GOOS != "linux" {
		t.Skip("only Linux does that")
	}
	parent := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	parent.Env = append(os.Environ(), role+"=1")
	awaitAll := start(t, parent)
	_, _ = parent.Process.Kill(), parent.Wait()
	awaitAll()
}
