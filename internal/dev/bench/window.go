package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/creack/pty"
)

const (
	keysTimed = 40
	keyEvery  = 50 * time.Millisecond
	// By then a window has connected, and has looked at its whole folder.
	settleFor = 3 * time.Second
)

// A window is a running editor that has painted its file.
type window struct {
	terminal *os.File
	pid      int
	paintMs  float64
}

// inWindow opens a file of prose for the length of some work.
func (u user) inWindow(path string, work func(window) error) error {
	editor, start := u.command(path), time.Now()
	terminal, err := pty.StartWithSize(editor, &pty.Winsize{Rows: 40, Cols: 120})
	if err != nil {
		return err
	}
	limit := time.AfterFunc(2*time.Minute, func() { _ = editor.Process.Kill() })
	defer limit.Stop()
	err = awaitText(terminal, firstWord)
	if err == nil {
		err = work(window{terminal, editor.Process.Pid, milliseconds(time.Since(start))})
	}
	_ = editor.Process.Signal(syscall.SIGTERM) // if it has ended, the work has failed
	_, _ = io.Copy(io.Discard, terminal)       // it fails when the editor ends
	_ = editor.Wait()
	if err := errors.Join(err, terminal.Close()); err != nil {
		return fmt.Errorf("cannot measure a window on %s: %w", path, err)
	}
	return nil
}

func (u user) firstPaint(path string) (ms float64, err error) {
	err = u.inWindow(path, func(w window) error {
		ms = w.paintMs
		return nil
	})
	return ms, err
}

// keyCost is the median time from a key to its paint, and the mean CPU, which includes journalling and sending it.
type keyCost struct {
	Ms    float64 `json:"ms"`
	CPUMs float64 `json:"cpuMs"`
}

func medianKey(keys []keyCost) keyCost {
	var ms, cpu []float64
	for _, k := range keys {
		ms, cpu = append(ms, k.Ms), append(cpu, k.CPUMs)
	}
	return keyCost{median(ms), median(cpu)}
}

// timeKeys types the letters from first on, once some words have been shown. None may be on the screen already, or it could pass for its key's paint.
func (u user) timeKeys(path string, first rune, every time.Duration, ready string) (key keyCost, err error) {
	err = u.inWindow(path, func(w window) error {
		if err := awaitText(w.terminal, ready); err != nil {
			return err
		}
		time.Sleep(settleFor)
		before, err := usageOf(w.pid)
		var times []float64
		for i := 0; i < keysTimed && err == nil; i++ {
			letter, start := string(first+rune(i)), time.Now()
			_, err = io.WriteString(w.terminal, letter)
			if err == nil {
				err = awaitText(w.terminal, letter)
			}
			times = append(times, milliseconds(time.Since(start)))
			time.Sleep(every)
		}
		after, ended := usageOf(w.pid)
		if err := errors.Join(err, ended); err != nil {
			return err
		}
		key = keyCost{median(times), round((after.cpuUs - before.cpuUs) / 1000 / keysTimed)}
		return nil
	})
	return key, err
}

type idleWindow struct {
	Seconds float64 `json:"seconds"`
	CPUMs   float64 `json:"cpuMs"`
	RSSMB   float64 `json:"rssMB"`
	Sockets int     `json:"sockets"`
}

func (u user) watchIdle(path string, length time.Duration) (idle idleWindow, err error) {
	err = u.inWindow(path, func(w window) error {
		time.Sleep(settleFor)
		before, err := usageOf(w.pid)
		time.Sleep(length)
		after, ended := usageOf(w.pid)
		idle = idleWindow{length.Seconds(), round((after.cpuUs - before.cpuUs) / 1000), after.rssMB, socketsOf(w.pid)}
		return errors.Join(err, ended)
	})
	return idle, err
}

func socketsOf(pid int) (n int) {
	open, _ := filepath.Glob(fmt.Sprintf("/proc/%d/fd/*", pid)) // the pattern is valid
	for _, fd := range open {
		if target, _ := os.Readlink(fd); strings.HasPrefix(target, "socket:") { // one may have been closed since
			n++
		}
	}
	return n
}
