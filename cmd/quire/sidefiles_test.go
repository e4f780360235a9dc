//go:build unix

package main

import (
	"errors"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"quire/internal/dev/ptytest"
)

// impostors makes what may stand where a small file should.
func impostors() map[string]func(path string) error {
	return map[string]func(string) error{
		"pipe":   func(path string) error { return syscall.Mkfifo(path, 0o600) },
		"device": func(path string) error { return os.Symlink("/dev/zero", path) },
		"folder": func(path string) error { return os.Mkdir(path, 0o700) },
		"loop":   func(path string) error { return os.Symlink(path, path) },
		"huge":   func(path string) error { return errors.Join(os.WriteFile(path, nil, 0o600), os.Truncate(path, 2<<30)) },
	}
}

func TestTheEditorStartsWhateverIsBesideTheFile(t *testing.T) {
	t.Parallel()
	for kind, put := range impostors() {
		for _, name := range []string{".editorconfig", ".gitignore", "quire/config.toml"} {
			t.Run(kind+" "+name, func(t *testing.T) {
				u := ptytest.NewUser(t, "first")
				if err := errors.Join(os.MkdirAll(filepath.Dir(u.Path(name)), 0o700), put(u.Path(name))); err != nil {
					t.Fatal(err)
				}
				cmd := u.Command(ptytest.Binary(t), "a.txt")
				cmd.Env = append(cmd.Env, "XDG_CONFIG_HOME="+u.Dir)
				term := u.StartCommand(cmd)
				term.Resize(250, 24) // so that the message is on one row
				term.WaitFor("a.txt")
				if name == ".gitignore" {
					term.Press("Ctrl+O")
				}
				term.WaitFor(name + " is left out")
			})
		}
	}
}

func TestATokenOrABundleThatIsNoFile(t *testing.T) {
	t.Parallel()
	for kind, put := range impostors() {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			u := ptytest.NewUser(t, "first")
			if err := put(u.Path("impostor")); err != nil {
				t.Fatal(err)
			}
			refuse(t, u, 1, "impostor", "replay", "impostor")
			refuse(t, u, 1, "impostor", "serve", "--listen", "127.0.0.1:0", "--token-file", "impostor")
		})
	}
}
