package ui

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"quire/internal/app/version"
	"quire/layout"
	"quire/ui/internal/replay"
)

// ReplayOptions say which bundle to replay, and how.
type ReplayOptions struct {
	Bundle   string    // its path
	Play     bool      // show it in the terminal
	ShrinkTo string    // write there the fewest events that still panic
	Until    string    // with ShrinkTo: keep the fewest that still show this text
	Screen   io.Writer // for the last screen; standard output if nil
	Messages io.Writer // standard error if nil
}

// Replay runs a bundle through the editor, and returns the exit code: 1 if it
// panics, or departs from a recording that this version made.
// It writes no file but ShrinkTo.
func Replay(o ReplayOptions) (code int, err error) {
	if o.Screen == nil {
		o.Screen = os.Stdout
	}
	if o.Messages == nil {
		o.Messages = os.Stderr
	}
	bundle, err := readBundle(o.Bundle)
	if err != nil {
		return 1, fmt.Errorf("cannot replay %s: %w", o.Bundle, err)
	}
	var notes []string
	if bundle.Header.FromOtherVersion() {
		notes = append(notes, otherVersionNote(bundle))
	}
	if bundle.CutOff {
		notes = append(notes, fmt.Sprintf("The bundle is cut off, and is replayed as far as it goes: %d events.", bundle.Events()))
	}
	if len(notes) > 0 {
		o.say("%s", strings.Join(notes, " "))
	}
	var p *replay.Player
	switch {
	case o.ShrinkTo != "":
		if err := o.shrink(bundle); err != nil {
			return 1, fmt.Errorf("cannot shrink %s: %w", o.Bundle, err)
		}
		return 0, nil
	case o.Play:
		p, err = play(bundle)
	default:
		p, err = replay.Run(bundle)
		if err == nil {
			_, err = io.WriteString(o.Screen, p.Screen().String())
		}
	}
	if err != nil {
		return 1, fmt.Errorf("cannot replay %s: %w", o.Bundle, err)
	}
	return o.verdict(bundle, p), nil
}

func otherVersionNote(b *replay.Bundle) string {
	return fmt.Sprintf("Another version of Quire recorded this (%s; this is %s), so hashes are not compared.", b.Header.Program, version.Number)
}

func readBundle(path string) (*replay.Bundle, error) {
	bundle, err := replay.ReadFile(path)
	if errors.Is(err, os.ErrNotExist) {
		return nil, errors.New("there is no such file; check its name")
	}
	return bundle, err
}

func (o ReplayOptions) shrink(bundle *replay.Bundle) (err error) {
	var small *replay.Bundle
	if o.Until != "" {
		small, err = replay.ShrinkUntil(bundle, o.Until)
	} else {
		small, err = replay.ShrinkPanic(bundle)
	}
	if err != nil {
		return err
	}
	var data bytes.Buffer
	if err := small.Write(&data); err != nil {
		return err
	}
	if err := os.WriteFile(o.ShrinkTo, data.Bytes(), 0o600); err != nil {
		return err
	}
	o.say("Kept %d of %d events in %s.", small.Events(), bundle.Events(), o.ShrinkTo)
	return nil
}

// verdict tells how a replay ended, and returns the exit code.
func (o ReplayOptions) verdict(bundle *replay.Bundle, p *replay.Player) (code int) {
	if p.Departed != 0 {
		code = 1
		o.say("The replay differs from the recording at event %d of %d.", p.Departed, bundle.Events())
	}
	switch _, more := p.Next(); {
	case p.Panic != nil:
		code = 1
		o.say("%s\nThe replay panicked at event %d of %d.", p.Panic, p.Events, bundle.Events())
	case bundle.Panic() != nil && !more:
		o.say("The replay does not panic, though the recorded run did. The fault is fixed, or was in background work:\nrecorded %s", bundle.Panic())
	}
	return code
}

// say prints lines that may quote a bundle, with marks for what a terminal would obey.
func (o ReplayOptions) say(format string, args ...any) {
	var out strings.Builder
	for line := range strings.SplitSeq(fmt.Sprintf(format, args...), "\n") {
		rest, indented := strings.CutPrefix(line, "\t")
		if indented {
			out.WriteByte('\t')
		}
		for _, cell := range layout.Cells(rest) {
			out.WriteString(cell.Text)
		}
		out.WriteByte('\n')
	}
	_, _ = io.WriteString(o.Messages, out.String())
}
