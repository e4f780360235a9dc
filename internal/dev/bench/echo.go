package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"
)

// echoLetters are of one column and have no case, so each key can be one that the screen does not have yet.
const firstEchoLetter, echoLetters = 'ᐁ', 600

type echoResult struct {
	Program string  `json:"program"`
	Keys    int     `json:"keys"`
	Folder  bool    `json:"folder"`
	Alone   spread  `json:"oneTypist"`
	ByTurns spread  `json:"byTurns"`
	Loadavg float64 `json:"loadavg"`
}

type spread struct {
	P50Ms float64 `json:"p50Ms"`
	P99Ms float64 `json:"p99Ms"`
}

func spreadOf(times []time.Duration) spread {
	return spread{quantile(times, 0.5), quantile(times, 0.99)}
}

func echoCommand() *cobra.Command {
	var keys int
	var every time.Duration
	var inFolder bool
	cmd := &cobra.Command{Use: "echo", Short: "Measure from a key in one editor to its paint in another, through a relay"}
	cmd.Flags().IntVar(&keys, "keys", 100, "keys from one typist, and then as many from the two by turns")
	cmd.Flags().DurationVar(&every, "every", keyEvery, "the pause after each paint")
	cmd.Flags().BoolVar(&inFolder, "folder", false, "share the file's folder, and not the file alone")
	return withSites(cmd, func(sites []site) error {
		if keys < 1 || keys > echoLetters/2 {
			return fmt.Errorf("--keys must be from 1 to %d", echoLetters/2)
		}
		for _, s := range sites {
			r, err := s.measureEcho(keys, every, inFolder)
			if err == nil {
				err = printJSON(r)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}

func (s site) measureEcho(keys int, every time.Duration, inFolder bool) (echoResult, error) {
	r := echoResult{Program: s.version(), Keys: keys, Folder: inFolder}
	s.log = nil
	relay, err := s.serve("")
	if err != nil {
		return r, err
	}
	defer relay.kill()
	share, path := s.sharers, fileName
	if inFolder {
		share, path = s.folderSharers, filepath.Join(folderName, fileName)
	}
	first, second, err := share(relay, 20_000)
	if err != nil {
		return r, err
	}
	err = first.inWindow(path, func(a window) error {
		return second.inWindow(path, func(b window) error {
			p := pair{watchers: [2]watcher{watch(a), watch(b)}, letter: firstEchoLetter, every: every}
			time.Sleep(settleFor)
			alone, err := p.timeKeys(keys, 1)
			if err != nil {
				return err
			}
			byTurns, err := p.timeKeys(keys, 2)
			r.Alone, r.ByTurns, r.Loadavg = spreadOf(alone), spreadOf(byTurns), firstNumber("/proc/loadavg")
			return err
		})
	})
	return r, err
}

// folderSharers is sharers for a folder that holds the file.
func (s site) folderSharers(relay *child, size int) (first, second user, err error) {
	first, err = s.newUser(size)
	second, other := s.newUser(0)
	if err := errors.Join(err, other); err != nil {
		return first, second, err
	}
	dir := filepath.Join(first.home, folderName)
	err = errors.Join(os.Mkdir(dir, 0o700), os.Rename(filepath.Join(first.home, fileName), filepath.Join(dir, fileName)))
	var link strings.Builder
	if err == nil {
		_, err = first.run(&link, "share", folderName, "--detach", "--relay", "http://"+relay.address)
	}
	if err == nil {
		_, err = second.run(nil, "join", strings.TrimSpace(link.String()), folderName, "--detach")
	}
	return first, second, err
}

// A watcher reads all that a window paints, as a terminal would, and notes when each new letter came.
type watcher struct {
	window
	paints chan time.Time // closed when the editor ends
}

func watch(w window) watcher {
	paints := make(chan time.Time, echoLetters)
	go func() {
		defer close(paints)
		var shown []byte
		for block, next := make([]byte, 4096), firstEchoLetter; next < firstEchoLetter+echoLetters; {
			n, err := w.terminal.Read(block)
			if err != nil {
				return
			}
			shown = append(shown, block[:n]...)
			if bytes.ContainsRune(shown, next) {
				paints <- time.Now()
				shown, next = shown[:0], next+1
			}
		}
	}()
	return watcher{w, paints}
}

// A pair is two windows on one shared file.
type pair struct {
	watchers [2]watcher
	letter   rune // the next to type
	every    time.Duration
}

// timeKeys has one or both of them type, and returns how long each key took to show in the other window.
func (p *pair) timeKeys(keys, typists int) (times []time.Duration, err error) {
	for i := range keys {
		typist, reader, start := p.watchers[i%typists], p.watchers[1-i%typists], time.Now()
		if _, err := io.WriteString(typist.terminal, string(p.letter)); err != nil {
			return nil, err
		}
		shown, ok := <-reader.paints
		if _, own := <-typist.paints; !ok || !own {
			return nil, errors.New("an editor ended before a key was painted")
		}
		times = append(times, shown.Sub(start))
		p.letter++
		time.Sleep(p.every)
	}
	return times, nil
}
