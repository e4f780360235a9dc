package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

const fileName = "text.txt"

// A user is a home folder, in which the site's program works on one file.
type user struct {
	quire, home string
	env         []string
}

// newUser returns a user whose file has so many bytes of prose.
func (s site) newUser(size int) (user, error) {
	home, err := os.MkdirTemp(s.dir, "user")
	if err != nil {
		return user{}, err
	}
	u := user{quire: s.quire, home: home}
	return u, u.writeProse(size, "")
}

func (u user) command(args ...string) *exec.Cmd {
	cmd := exec.Command(u.quire, args...)
	cmd.Dir, cmd.Env = u.home, append([]string{"HOME=" + u.home, "QUIRE_NAME=bench", "TERM=xterm-256color", "LANG=C.UTF-8"}, u.env...)
	return cmd
}

// run runs a command to its end, and gives out what it prints.
func (u user) run(out io.Writer, args ...string) (*os.ProcessState, error) {
	var said strings.Builder
	cmd := u.command(args...)
	cmd.Stdout, cmd.Stderr = out, &said
	if err := cmd.Run(); err != nil {
		return nil, fmt.Errorf("%s %s: %w: %s", filepath.Base(u.quire), args[0], err, &said)
	}
	return cmd.ProcessState, nil
}

// writeProse writes the same numbered lines each time, with one more in the middle.
func (u user) writeProse(size int, middle string) error {
	file, err := os.Create(filepath.Join(u.home, fileName))
	if err != nil {
		return err
	}
	return errors.Join(newProse().write(file, size, middle), file.Sync(), file.Close())
}

// prose makes the same lines each time. They compress to about a third, as prose does.
type prose struct {
	words  []string
	common *rand.Zipf
}

func newProse() prose {
	random := rand.New(rand.NewPCG(1, 0))
	words := make([]string, 5000)
	for i := range words {
		for range 2 + random.IntN(7) {
			words[i] += string(rune('a' + random.IntN(26)))
		}
	}
	return prose{words, rand.NewZipf(random, 1.1, 2, uint64(len(words)-1))}
}

// write never has the text in memory, since Linux counts this process's peak towards that of each child.
func (p prose) write(file io.Writer, size int, middle string) error {
	out := bufio.NewWriter(file)
	for number, written := 1, 0; written < size; number++ {
		line := fmt.Sprint("line ", number)
		for len(line) < 70 {
			line += " " + p.words[p.common.Uint64()]
		}
		if written >= size/2 {
			_, _ = out.WriteString(middle) // Flush has the error
			middle = ""
		}
		_, _ = out.WriteString(line + "\n")
		written += len(line) + 1
	}
	return out.Flush()
}
