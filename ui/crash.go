package ui

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"quire/ui/internal/editor"
	"quire/ui/internal/replay"
)

// crashCode is the exit code after a panic.
const crashCode = 1

// background runs work beside the editor. If it panics, the editor ends as if it
// had itself, so that the terminal is restored and the typing kept.
func (s *shell) background(work func()) {
	if p := replay.Guard(work); p != nil {
		select {
		case s.crashes <- p:
		default: // the first is enough
		}
	}
}

// tellLateCrash reports a panic that came after the editor had quit, as in a last
// commit or save.
func (s *shell) tellLateCrash(out io.Writer) (crashed bool) {
	if s.panic != nil || len(s.crashes) == 0 {
		return false
	}
	_, _ = fmt.Fprintf(out, "%s\n\nQuire has crashed while closing. Open the file again, and check your last edits.\n", <-s.crashes)
	return true
}

// crashed keeps what it can after a panic, and returns what to tell the user.
func (s *shell) crashed(p *replay.Panic) editor.Quit {
	s.terminal.Close()
	for _, effect := range s.editor.Rescue() {
		s.do(effect)
	}
	words := []string{p.String(), "", "Quire has crashed. This run was private, so it left no recording, and a private file's unsaved text is lost."}
	if !s.editor.Recording() {
		return editor.Quit{Code: crashCode, Words: words}
	}
	s.editor.Panicked(p)
	words[2] = "Quire has crashed. What you typed is kept: open the file again."
	if path, err := s.writeBundle(); err != nil {
		words = append(words, fmt.Sprintf("The recording could not be written: %v", err))
	} else {
		words = append(words, "This replays the crash. It holds your text, so pass on only what quire bug --scrub makes of it.", "  quire replay "+shellQuoted(path))
	}
	return editor.Quit{Code: crashCode, Words: words}
}

func (s *shell) writeBundle() (string, error) {
	run, _ := s.recording.Close()
	bundle, err := replay.Load(run)
	if err != nil {
		return "", err
	}
	file, err := os.OpenFile(replay.BundleOfCrash(run), os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return "", err
	}
	return file.Name(), errors.Join(bundle.Write(file), file.Close())
}

func shellQuoted(path string) string {
	if strings.ContainsAny(path, " \t'\"$&;()<>|*?#!`") {
		return "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
	}
	return path
}
