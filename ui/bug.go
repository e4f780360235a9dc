package ui

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"quire/internal/bounded"
	"quire/internal/config"
	"quire/internal/host"
	"quire/ui/internal/replay"
)

// BugOptions say how to pack a run.
type BugOptions struct {
	Path  string // of the bundle; quire-bug.jsonl if empty
	Scrub bool   // replace the letters and digits of everything private
}

// Bug packs the latest run's recording into one file that only its owner can
// read. It returns lines that say what the file holds, and how it replays.
func Bug(o BugOptions) ([]string, error) {
	settings := config.Load()
	runs, err := replay.Runs(host.NewEnv(settings).StateDir)
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return nil, fmt.Errorf("cannot list the recordings: %w", err)
	} else if len(runs) == 0 {
		return nil, errors.New("there is no recording; make the fault happen in a run that is not private, and try again")
	}
	recorded, err := replay.Load(runs[0])
	if err != nil {
		return nil, fmt.Errorf("cannot read the latest recording: %w", err)
	}
	packed, err := replay.Pack(recorded, o.Scrub, settings.Token, os.Getenv("QUIRE_TOKEN"))
	if err != nil {
		return nil, fmt.Errorf("cannot pack the latest recording: %w", err)
	}
	player, err := replay.Run(packed.Bundle)
	if err != nil {
		return nil, fmt.Errorf("cannot replay the latest recording: %w", err)
	}
	path := cmp.Or(o.Path, "quire-bug.jsonl")
	if err := writePacked(path, packed.Bundle); err != nil {
		return nil, fmt.Errorf("cannot write %s: %w", path, err)
	}
	words := []string{fmt.Sprintf("Wrote %s: the latest run, in %d events.", path, packed.Bundle.Events())}
	return append(append(words, privateMatter(packed, o.Scrub)...), verdict(recorded.Panic(), packed, player)), nil
}

// writePacked goes through a new file, so that an old one lends it no permissions.
func writePacked(path string, b *replay.Bundle) error {
	if info, err := os.Stat(path); err == nil {
		if !info.Mode().IsRegular() {
			return errors.New("it is not a file; choose another name")
		}
		old, err := bounded.ReadFile(path, largestBundle)
		if err != nil {
			return err
		}
		first, _, _ := bytes.Cut(old, []byte{'\n'})
		if _, err := replay.Read(bytes.NewReader(first)); err != nil && len(old) > 0 {
			return errors.New("it exists, and is not a bundle; choose another name")
		}
	}
	file, err := os.CreateTemp(filepath.Dir(path), ".quire-bug-*")
	if err != nil {
		return cmp.Or(errors.Unwrap(err), err)
	}
	if err = errors.Join(b.Write(file), file.Close()); err == nil {
		err = os.Rename(file.Name(), path)
	}
	if err != nil {
		_ = os.Remove(file.Name()) // the first error is the one to tell
	}
	return err
}

func privateMatter(p *replay.Packed, scrubbed bool) []string {
	const noSecret = "It holds no link's secret and no token."
	if scrubbed {
		return []string{
			"Letters and digits are replaced in text, history, typing, names and paths.",
			"It still shows lengths, punctuation, symbols, formats, file endings, commands and times.", noSecret,
		}
	}
	words := []string{"It holds private matter:"}
	for _, path := range p.Files {
		words = append(words, "  the text and history of "+cmp.Or(path, "a text with no file"))
	}
	return append(words,
		fmt.Sprintf("  all that you typed or pasted (%d characters and pastes), even if you deleted it", p.Strokes),
		"  names: "+cmp.Or(strings.Join(p.People, ", "), "none"),
		"  the paths of these files and of your home folder, and the address of any relay",
		noSecret+" To hide the rest, use quire bug --scrub.")
}

func verdict(crash *replay.Panic, p *replay.Packed, replayed *replay.Player) string {
	switch {
	case crash.Same(replayed.Panic):
		return "The fault is still there: the replay panics in the same place."
	case replayed.Panic != nil:
		return "The replay panics, but not as the run did."
	case crash != nil:
		return "The fault is not there: the run panicked, and the replay does not."
	case p.Departed != 0:
		return fmt.Sprintf("The replay departs from the run at event %d, which is itself a fault.", p.Departed)
	case p.Unlike != 0 || replayed.Departed != 0:
		return fmt.Sprintf("The fault may be gone: the replay is unlike the run from event %d. Look with quire replay.", cmp.Or(p.Unlike, replayed.Departed))
	}
	return "The run did not panic, and it replays to its end. See whether the fault shows with quire replay."
}
