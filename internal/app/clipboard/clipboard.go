// Package clipboard reaches the system's clipboard through whichever program
// the desktop has for it. With no desktop there is none, and nothing waits.
// It keeps no state, and gives up on a program that does not answer.
package clipboard

import (
	"bytes"
	"context"
	"errors"
	"os"
	"os/exec"
	"runtime"
	"time"

	"quire/internal/app/bounded"
)

const (
	quietTimeout = time.Second // with a program that writes nothing
	longestRead  = 10 * time.Second
)

// maxRead is a variable so that a test need not move 128 MiB within the time limit.
var maxRead = 128 << 20

// The errors for a clipboard whose text cannot be had.
var (
	ErrTooLarge = errors.New("nothing was pasted: the clipboard holds over 128 MiB. Put the text in a file, and open that")
	ErrCutOff   = errors.New("nothing was pasted: the clipboard did not give all of its text in time")
)

var errNone = errors.New("there is no system clipboard")

type program struct{ copy, paste []string }

func programs() (all []program) {
	if runtime.GOOS == "darwin" && os.Getenv("SSH_TTY") == "" {
		all = append(all, program{[]string{"pbcopy"}, []string{"pbpaste"}})
	}
	if runtime.GOOS == "windows" {
		const shell, utf8 = "powershell", "[Console]::InputEncoding = [Console]::OutputEncoding = [Text.UTF8Encoding]::new(); "
		all = append(all, program{
			[]string{shell, "-NoProfile", "-Command", utf8 + "Set-Clipboard ([Console]::In.ReadToEnd())"},
			[]string{shell, "-NoProfile", "-Command", utf8 + "[Console]::Write((Get-Clipboard -Raw))"},
		})
	}
	if os.Getenv("WAYLAND_DISPLAY") != "" {
		// Given no type, wl-copy guesses one from the text, and wl-paste takes a picture too.
		all = append(all, program{[]string{"wl-copy", "--type", "text/plain"}, []string{"wl-paste", "--no-newline", "--type", "text"}})
	}
	if os.Getenv("DISPLAY") != "" {
		all = append(all,
			program{[]string{"xclip", "-selection", "clipboard"}, []string{"xclip", "-selection", "clipboard", "-o"}},
			program{[]string{"xsel", "--clipboard", "--input"}, []string{"xsel", "--clipboard", "--output"}})
	}
	return all
}

// Possible reports, without looking at the disk, whether there may be a clipboard.
func Possible() bool { return len(programs()) > 0 }

func installed() (program, error) {
	for _, p := range programs() {
		if _, err := exec.LookPath(p.copy[0]); err == nil {
			return p, nil
		}
	}
	return program{}, errNone
}

// Write puts text on the clipboard.
func Write(text []byte) error {
	p, err := installed()
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(context.Background(), quietTimeout)
	defer cancel()
	cmd := exec.CommandContext(ctx, p.copy[0], p.copy[1:]...)
	cmd.Stdin, cmd.WaitDelay = bytes.NewReader(text), quietTimeout
	detach(cmd)
	return cmd.Run()
}

// Read returns the text on the clipboard. If there is text that it cannot
// return, its error is ErrTooLarge or ErrCutOff.
func Read() ([]byte, error) {
	p, err := installed()
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(context.Background(), longestRead)
	defer cancel()
	out := &timedOutput{text: bounded.Buffer{Most: maxRead, Stop: cancel}, quiet: time.AfterFunc(quietTimeout, cancel)}
	defer out.quiet.Stop()
	cmd := exec.CommandContext(ctx, p.paste[0], p.paste[1:]...)
	cmd.Stdout, cmd.WaitDelay = out, quietTimeout
	switch err := cmd.Run(); {
	case out.text.Over():
		return nil, ErrTooLarge
	case err != nil && out.begun && ctx.Err() != nil:
		return nil, ErrCutOff
	case err != nil:
		return nil, err
	}
	return out.text.Take(), nil
}

// A timedOutput takes a program's output, and puts off the time to give up on it.
type timedOutput struct {
	text  bounded.Buffer
	begun bool
	quiet *time.Timer
}

func (f *timedOutput) Write(p []byte) (int, error) {
	f.begun = true
	f.quiet.Reset(quietTimeout)
	return f.text.Write(p)
}
