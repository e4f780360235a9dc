// Package pgtest runs a real PostgreSQL for tests and benchmarks. A cluster
// lives in a temporary folder, listens on loopback only, and syncs as usual.
package pgtest

import (
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"
)

// ErrMissing means that this machine cannot run PostgreSQL.
var ErrMissing = errors.New("PostgreSQL's initdb was not found; install the postgresql package")

// Cluster is a running PostgreSQL.
type Cluster struct {
	// URL names its first database, and holds a random password.
	URL string

	bin, dir, port, password string
	server                   *exec.Cmd
	exited                   chan struct{}
}

// Start runs a cluster until the test ends, or skips the test if there is no PostgreSQL.
func Start(t testing.TB) *Cluster {
	t.Helper()
	c, err := New()
	if errors.Is(err, ErrMissing) {
		t.Skip(err)
	} else if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := c.Close(); err != nil {
			t.Error(err)
		}
	})
	return c
}

// New runs a cluster until Close.
func New() (*Cluster, error) {
	bin, err := findBinaries()
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "quire-postgres-")
	if err != nil {
		return nil, err
	}
	c := &Cluster{bin: bin, dir: dir, password: rand.Text()}
	if err := c.create(); err != nil {
		return nil, errors.Join(err, c.Close())
	}
	c.URL = c.url("postgres")
	return c, nil
}

func findBinaries() (string, error) {
	found, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb")
	if path, err := exec.LookPath("initdb"); err == nil {
		found = append(found, path)
	}
	if len(found) == 0 || !supported {
		return "", ErrMissing
	}
	path, err := filepath.EvalSymlinks(found[len(found)-1])
	return filepath.Dir(path), err
}

func (c *Cluster) create() error {
	if err := errors.Join(os.WriteFile(filepath.Join(c.dir, "password"), []byte(c.password), 0o600), handOver(c.dir)); err != nil {
		return err
	}
	if err := c.run("initdb", "-D", "data", "-U", "quire", "--pwfile=password", "--auth=password", "--no-sync", "--no-locale", "-E", "UTF8"); err != nil {
		return err
	}
	free, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return err
	}
	c.port = strconv.Itoa(free.Addr().(*net.TCPAddr).Port)
	if err := free.Close(); err != nil {
		return err
	}
	return c.Resume()
}

func (c *Cluster) url(database string) string {
	return fmt.Sprintf("postgres://quire:%s@127.0.0.1:%s/%s?sslmode=disable", c.password, c.port, database)
}

func (c *Cluster) command(program string, args ...string) *exec.Cmd {
	cmd := exec.Command(filepath.Join(c.bin, program), args...)
	cmd.Dir, cmd.Env, cmd.SysProcAttr = c.dir, []string{"LC_ALL=C", "PATH=" + os.Getenv("PATH"), "PGPASSWORD=" + c.password}, unprivileged()
	return cmd
}

func (c *Cluster) run(program string, args ...string) error {
	if out, err := c.command(program, args...).CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w: %s", program, err, out)
	}
	return nil
}

// NewDatabase returns the URL of an empty database, so that tests can share a cluster.
func (c *Cluster) NewDatabase() (string, error) {
	name := "t" + strings.ToLower(rand.Text())
	return c.url(name), c.run("createdb", "-h", "127.0.0.1", "-p", c.port, "-U", "quire", name)
}

// Resume starts a stopped cluster at the same URL, and waits until it answers.
func (c *Cluster) Resume() error {
	log, err := os.Create(filepath.Join(c.dir, "log"))
	if err != nil {
		return err
	}
	defer func() { _ = log.Close() }()
	server := c.command("postgres", "-D", "data", "-h", "127.0.0.1", "-p", c.port, "-k", "", "-c", "shared_buffers=32MB")
	server.Stderr = log
	if err := server.Start(); err != nil {
		return err
	}
	exited := make(chan struct{})
	c.server, c.exited = server, exited
	go func() {
		_ = server.Wait()
		close(exited)
	}()
	deadline := time.Now().Add(time.Minute)
	for c.run("pg_isready", "-h", "127.0.0.1", "-p", c.port, "-U", "quire", "-d", "postgres") != nil {
		select {
		case <-time.After(20 * time.Millisecond):
			if time.Now().Before(deadline) {
				continue
			}
		case <-exited:
		}
		said, _ := os.ReadFile(log.Name())
		return fmt.Errorf("PostgreSQL did not start: %s", said)
	}
	return nil
}

// Stop ends the cluster as a crash would, with no checkpoint. Its data stays.
func (c *Cluster) Stop() {
	if c.server != nil {
		_ = c.server.Process.Signal(stopNow) // it may have gone already
		<-c.exited
		c.server = nil
	}
}

// Restart is Stop, then Resume.
func (c *Cluster) Restart() error {
	c.Stop()
	return c.Resume()
}

// Close stops the cluster and removes its data.
func (c *Cluster) Close() error {
	c.Stop()
	return os.RemoveAll(c.dir)
}
