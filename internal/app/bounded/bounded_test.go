//go:build unix

package bounded

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestABufferHoldsUpToItsLimit(t *testing.T) {
	b, want := Buffer{Most: 3 << 20}, strings.Repeat("abc", 1<<20)
	for rest := want; rest != ""; {
		n, err := io.WriteString(&b, rest[:min(len(rest), 4001)])
		if err != nil {
			t.Fatal(err)
		}
		rest = rest[n:]
	}
	if string(b.Take()) != want {
		t.Error("the bytes have changed")
	}
	if _, err := io.WriteString(&b, "d"); !errors.Is(err, TooLargeError{3 << 20}) || len(b.Take()) > 0 {
		t.Errorf("one byte more gives %v", err)
	}
}

func TestWhatStandsInForAFile(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := errors.Join(
		syscall.Mkfifo("pipe", 0o600), os.Mkdir("folder", 0o700), os.Symlink("loop", "loop"), os.Symlink("/dev/zero", "zero"),
		os.Symlink(os.DevNull, "null"), os.WriteFile("full", make([]byte, 8), 0o600), os.WriteFile("over", make([]byte, 9), 0o600),
	); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]struct{ found, named error }{
		"pipe":    {ErrNotRegular, ErrNoWriter},
		"folder":  {ErrNotRegular, syscall.EISDIR},
		"zero":    {ErrNotRegular, TooLargeError{8}},
		"over":    {TooLargeError{8}, TooLargeError{8}},
		"loop":    {syscall.ELOOP, syscall.ELOOP},
		"missing": {os.ErrNotExist, os.ErrNotExist},
		"null":    {},
		"full":    {},
	} {
		if _, err := ReadFile(name, 8); !errors.Is(err, want.found) {
			t.Errorf("ReadFile of %s gives %v, want %v", name, err, want.found)
		}
		if _, err := ReadNamed(name, 8); !errors.Is(err, want.named) {
			t.Errorf("ReadNamed of %s gives %v, want %v", name, err, want.named)
		}
	}
}

func TestANamedPipeWithAWriterIsRead(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	if err := syscall.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	written := make(chan error)
	go func() { written <- os.WriteFile(path, []byte("token"), 0o600) }()
	got, err := ReadNamed(path, 8)
	if err != nil || <-written != nil || string(got) != "token" {
		t.Errorf("read %q, %v", got, err)
	}
}
