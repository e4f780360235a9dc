package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
)

// site is a temporary folder, and the program that is measured in it.
type site struct {
	quire, dir string
	log        io.Writer // for the relays; nil drops it
}

// withSite gives a command a site for the length of its run.
func withSite(cmd *cobra.Command, run func(site) error) *cobra.Command {
	s := site{log: os.Stderr}
	cmd.Args = cobra.NoArgs
	cmd.Flags().StringVar(&s.quire, "quire", "", "measure `PROGRAM` (default: build this checkout's)")
	cmd.RunE = func(*cobra.Command, []string) (err error) {
		s.dir, err = os.MkdirTemp("", "quire-bench-")
		if err != nil {
			return err
		}
		err = s.build()
		if err == nil {
			err = run(s)
		}
		return errors.Join(err, os.RemoveAll(s.dir))
	}
	return cmd
}

// withSites is withSite for a command that can measure a second program by turns
// with the first, so that both meet the same load on the machine.
func withSites(cmd *cobra.Command, run func([]site) error) *cobra.Command {
	var other string
	cmd.Flags().StringVar(&other, "beside", "", "also measure `PROGRAM`, such as an earlier release")
	return withSite(cmd, func(s site) error {
		if other == "" {
			return run([]site{s})
		}
		quire, err := absolute(other)
		if err != nil {
			return err
		}
		dir, err := os.MkdirTemp(s.dir, "beside")
		if err != nil {
			return err
		}
		return run([]site{s, {quire, dir, s.log}})
	})
}

// absolute finds a program, so that it can be run from any folder.
func absolute(program string) (string, error) {
	path, err := exec.LookPath(program)
	if err != nil {
		return "", err
	}
	return filepath.Abs(path)
}

// version returns what the site's program calls itself.
func (s site) version() string {
	out, _ := exec.Command(s.quire, "--version").Output() // the measurement itself says why it cannot run
	return strings.TrimSpace(string(out))
}

func (s *site) build() (err error) {
	if s.quire != "" {
		s.quire, err = absolute(s.quire)
		return err
	}
	s.quire = filepath.Join(s.dir, "quire.exe") // a name that every system will run
	if out, err := exec.Command("go", "build", "-o", s.quire, "quire/cmd/quire").CombinedOutput(); err != nil {
		return fmt.Errorf("cannot build quire (%w); run this in the checkout, or use --quire: %s", err, out)
	}
	return nil
}

// child is a running "quire serve".
type child struct {
	cmd     *exec.Cmd
	address string
}

// serve starts a relay on loopback, with bbolt unless it is given a PostgreSQL.
func (s site) serve(postgres string) (*child, error) {
	store := []string{"--data", filepath.Join(s.dir, "data")}
	if postgres != "" {
		store = []string{"--postgres", postgres}
	}
	c := &child{cmd: exec.Command(s.quire, append([]string{"serve", "--listen", "127.0.0.1:0"}, store...)...)}
	c.cmd.Stderr, c.cmd.Env = s.log, append(os.Environ(), "XDG_STATE_HOME="+s.dir)
	out, err := c.cmd.StdoutPipe()
	if err == nil {
		err = c.cmd.Start()
	}
	if err != nil {
		return nil, err
	}
	line, _ := bufio.NewReader(out).ReadString('\n')
	_, c.address, _ = strings.Cut(strings.TrimSpace(line), "http://")
	if c.address == "" {
		c.kill()
		return nil, fmt.Errorf("the relay did not start: %s", c.cmd.ProcessState)
	}
	return c, nil
}

// kill is kill -9. It does nothing to a relay that has gone.
func (c *child) kill() {
	_ = c.cmd.Process.Kill()
	_ = c.cmd.Wait()
}

// usage is what a process has used.
type usage struct {
	cpuUs float64 // all threads, user and system
	rssMB float64
}

func usageOf(pid int) (u usage, err error) {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	if err != nil {
		return u, fmt.Errorf("cannot measure a process (%w); this needs Linux", err)
	}
	_, rss, _ := strings.Cut(string(status), "VmRSS:")
	if _, err := fmt.Sscan(rss, &u.rssMB); err != nil {
		return u, fmt.Errorf("process %d has ended", pid)
	}
	u.rssMB = round(u.rssMB / 1024)
	threads, err := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/schedstat", pid))
	for _, thread := range threads {
		u.cpuUs += firstNumber(thread) / 1000
	}
	return u, err
}

// firstNumber returns zero for a file that has gone, as a thread's may.
func firstNumber(path string) (n float64) {
	content, _ := os.ReadFile(path)
	_, _ = fmt.Sscan(string(content), &n)
	return n
}
