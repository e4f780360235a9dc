package ui

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"quire/internal/app/bounded"
	"quire/internal/app/config"
	"quire/internal/workspace"
	"quire/ui/internal/replay"
)

// BugOptions say how to pack a run.
type BugOptions struct {
	Path  string // of the bundle; quire-bug.jsonl if empty
	Scrub bool   // replace the letters and digits of everything private
	Run   int    // its number in KeptRuns; the latest if 0
}

// Bug packs a run's recording into one file that only its owner can read. It
// returns lines that say what the file holds, and how it replays.
func Bug(o BugOptions) ([]string, error) {
	settings := config.Load()
	runs, err := keptRuns(workspace.New(settings).StateDir)
	if err != nil {
		return nil, err
	}
	number, name := cmp.Or(o.Run, 1), "the latest run"
	if number < 1 || number > len(runs) {
		return nil, fmt.Errorf("there is no run %d; quire bug --list shows the %d kept", number, len(runs))
	} else if number > 1 {
		name = fmt.Sprintf("run %d", number)
	}
	recorded, err := replay.Load(runs[number-1].Dir)
	if err != nil {
		return nil, fmt.Errorf("cannot read the recording of %s: %w", name, err)
	}
	packed, err := replay.Pack(recorded, o.Scrub, settings.Token, os.Getenv("QUIRE_TOKEN"))
	if err != nil {
		return nil, fmt.Errorf("cannot pack %s: %w", name, err)
	}
	player, err := replay.Run(packed.Bundle)
	if err != nil {
		return nil, fmt.Errorf("cannot replay %s: %w", name, err)
	}
	path := cmp.Or(o.Path, "quire-bug.jsonl")
	if err := writePacked(path, packed.Bundle); err != nil {
		return nil, fmt.Errorf("cannot write %s: %w", path, err)
	}
	words := []string{fmt.Sprintf("Wrote %s: %s, in %d events.", path, name, packed.Bundle.Events())}
	if c := recorded.Lines[0].Checkpoint; c != nil {
		words = append(words, fmt.Sprintf("The run's start is no longer kept, so it holds what came after %s.", localTime(time.UnixMilli(c.Time))))
	}
	if recorded.Header.FromOtherVersion() {
		words = append(words, otherVersionNote(recorded))
	}
	return append(append(words, describePrivacy(packed, o.Scrub)...), verdict(recorded.Panic(), packed, player)), nil
}

// KeptRuns returns a line for each recorded run, the latest first, with the
// number that Bug takes.
func KeptRuns() (lines []string, err error) {
	runs, err := keptRuns(workspace.New(config.Load()).StateDir)
	for i, run := range runs {
		state := "ended"
		if run.Crashed() {
			state = "crashed"
		} else if run.Running() {
			state = "running"
		}
		files := run.Files()
		for i, path := range files {
			files[i] = cmp.Or(path, "untitled")
		}
		length := max(0, run.Written.Sub(run.Started())).Round(time.Second)
		lines = append(lines, fmt.Sprintf("%2d  %s  %9s  %-7s  %s", i+1, localTime(run.Started()), length, state, strings.Join(files, ", ")))
	}
	return lines, err
}

func keptRuns(stateDir string) ([]replay.KeptRun, error) {
	runs, err := replay.Runs(stateDir)
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return nil, fmt.Errorf("cannot list the recordings: %w", err)
	} else if len(runs) == 0 {
		return nil, errors.New("there is no recording; make the fault happen in a run that is not private, and try again")
	}
	return runs, nil
}

func localTime(at time.Time) string { return at.Local().Format("2006-01-02 15:04") }

// writePacked goes through a new file, so that an old one lends it no permissions.
func writePacked(path string, b *replay.Bundle) error {
	if info, err := os.Stat(path); err == nil {
		if !info.Mode().IsRegular() {
			return errors.New("it is not a file; choose another name")
		}
		old, err := bounded.ReadFile(path, replay.LargestBundle)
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
	err = errors.Join(b.Write(file), file.Close())
	if err == nil {
		err = os.Rename(file.Name(), path)
	}
	if err != nil {
		_ = os.Remove(file.Name()) // the first error is the one to tell
	}
	return err
}

func describePrivacy(p *replay.Packed, scrubbed bool) []string {
	const noSecret = "It holds no link's secret and no token."
	if scrubbed {
		return []string{
			"Letters and digits are replaced in text, history, threads, typing, names and paths.",
			"It still shows lengths, punctuation, symbols, formats, file endings, commands and times.", noSecret,
		}
	}
	words := []string{"It holds private data:"}
	for _, path := range p.Files {
		words = append(words, "  the text, history and threads of "+cmp.Or(path, "a text with no file"))
	}
	return append(words,
		fmt.Sprintf("  all that you typed or pasted (keys and pastes: %d), even if you deleted it", p.Inputs),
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
		return fmt.Sprintf("The replay differs from the run at event %d, which is itself a fault.", p.Departed)
	case p.Unlike != 0 || replayed.Departed != 0:
		return fmt.Sprintf("The fault may be gone: the replay is unlike the run from event %d. Look with quire replay.", cmp.Or(p.Unlike, replayed.Departed))
	}
	return "The run did not panic, and it replays to its end. See whether the fault shows with quire replay."
}
