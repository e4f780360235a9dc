//go:build unix

package compat

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"

	"quire/internal/dev/ptytest"
)

const (
	root          = "../../.."
	releaseCommit = "1234f761d6955eeeba50697fcc49ff71b620ff57"
)

var (
	errNoRelease = errors.New("git is absent, or does not have release 1.0, commit " + releaseCommit)

	releaseBinary = sync.OnceValues(buildRelease)
	sourcesShown  = sync.OnceValue(showSources)
)

func TestMain(m *testing.M) { os.Exit(ptytest.Main(m)) }

// buildRelease returns the path of 1.0's binary. That never has the race
// detector, since nothing that it found there could be mended.
func buildRelease() (string, error) {
	if exec.Command("git", "cat-file", "-e", releaseCommit+"^{commit}").Run() != nil {
		return "", errNoRelease
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	dir := filepath.Join(cache, "quire-ci", strings.Join([]string{"release", releaseCommit, runtime.Version(), runtime.GOOS, runtime.GOARCH}, "-"))
	binary := filepath.Join(dir, "quire")
	if _, err := os.Stat(binary); err == nil {
		return binary, nil
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return "", err
	}
	// Beside the binary, so that a run at the same time sees it whole or not at all.
	work, err := os.MkdirTemp(dir, "work-")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(work)
	if err := unpackRelease(work); err != nil {
		return "", err
	}
	build := exec.Command("go", "build", "-buildvcs=false", "-o", "quire", "./cmd/quire")
	build.Dir, build.Env = work, append(os.Environ(), "CGO_ENABLED=0", "GOWORK=off")
	if out, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("%w\n%s", err, out)
	}
	return binary, os.Rename(filepath.Join(work, "quire"), binary)
}

func unpackRelease(dir string) error {
	var stderr strings.Builder
	git := exec.Command("git", "-C", root, "archive", "--format=zip", releaseCommit)
	git.Stderr = &stderr
	data, err := git.Output()
	if err != nil {
		return fmt.Errorf("git archive: %w\n%s", err, &stderr)
	}
	source, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return err
	}
	return os.CopyFS(dir, source)
}

// showSources opens every folder of the module. Go's test cache knows only what
// a test imports or opens, and would otherwise repeat a pass after quire changed.
func showSources() error {
	return filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && path != root && entry.Name()[0] == '.' {
			return fs.SkipDir
		}
		return err
	})
}

// A version is a build of quire.
type version string

const (
	release version = "1.0"
	today   version = "today"
)

func (v version) other() version {
	if v == release {
		return today
	}
	return release
}

// user returns a new user who runs this version.
func (v version) user(t *testing.T, name string) *ptytest.User {
	t.Helper()
	binary, err := releaseBinary()
	if errors.Is(err, errNoRelease) {
		t.Skip(err)
	}
	if err := errors.Join(err, sourcesShown()); err != nil {
		t.Fatal(err)
	}
	u := ptytest.NewUser(t, name)
	if v == release {
		u.Binary = binary
	}
	return u
}

// upgrade has a user run today's quire from now on, with the folders that they have.
func upgrade(u *ptytest.User) { u.Binary = "" }

// Were both the same program, every other test would pass and show nothing.
func TestTheVersionsDiffer(t *testing.T) {
	t.Parallel()
	u := release.user(t, "ann")
	old := u.Succeed("--version")
	upgrade(u)
	if now := u.Succeed("--version"); !strings.HasSuffix(old, " 1.0.0\n") || now == old {
		t.Errorf("the release says %q, and today's %q", old, now)
	}
}
