package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/creack/pty"
	"github.com/spf13/cobra"
)

const (
	firstWord = "line"
	lossKey   = "#" // the prose has none
	lossEvery = 10 * time.Millisecond
)

type lossResult struct {
	Program       string  `json:"program"`
	Bytes         int     `json:"bytes"`
	Kills         int     `json:"kills"`
	MedianMs      float64 `json:"medianLostMs"`
	WorstMs       float64 `json:"worstLostMs"`
	WorstKilledMs float64 `json:"worstKilledAfterMs"`
}

func lossCommand() *cobra.Command {
	var sizes []int
	var kills int
	var span time.Duration
	cmd := &cobra.Command{Use: "loss", Short: "Kill the editor soon after its first key, and measure how much typing is lost"}
	cmd.Flags().IntSliceVar(&sizes, "bytes", []int{20_000, 30_000_000}, "the sizes of the files")
	cmd.Flags().IntVar(&kills, "kills", 40, "kills at each size")
	cmd.Flags().DurationVar(&span, "span", 1500*time.Millisecond, "the kills are spread evenly over so long after the first key")
	return withSites(cmd, func(sites []site) error {
		if kills < 1 || span <= 0 || len(sizes) == 0 || slices.Min(sizes) < 1 {
			return errors.New("--bytes, --kills and --span must be above 0")
		}
		for _, size := range sizes {
			if err := measureLoss(sites, size, kills, span); err != nil {
				return err
			}
		}
		return nil
	})
}

func measureLoss(sites []site, size, kills int, span time.Duration) (err error) {
	users, losses := make([]user, len(sites)), make([][]float64, len(sites))
	for i, s := range sites {
		users[i], err = s.newUser(size)
		if err != nil {
			return err
		}
	}
	moment := func(kill int) time.Duration { return span * time.Duration(kill+1) / time.Duration(kills) }
	for kill := range kills {
		for i, u := range users {
			lost, err := u.typingLost(moment(kill))
			if err != nil {
				return err
			}
			losses[i] = append(losses[i], milliseconds(lost))
		}
	}
	for i, s := range sites {
		worst := slices.Max(losses[i])
		at := milliseconds(moment(slices.Index(losses[i], worst)))
		if err := printJSON(lossResult{s.version(), size, kills, median(losses[i]), worst, at}); err != nil {
			return err
		}
	}
	return nil
}

// typingLost types into a file that has no history, from the editor's first
// paint until it is killed. It returns the age, at the kill, of the first key
// that does not come back.
func (u user) typingLost(after time.Duration) (time.Duration, error) {
	if err := os.RemoveAll(filepath.Join(u.home, ".local")); err != nil {
		return 0, err
	}
	editor := u.command(fileName)
	terminal, err := pty.StartWithSize(editor, &pty.Winsize{Rows: 40, Cols: 120})
	if err != nil {
		return 0, err
	}
	limit := time.AfterFunc(time.Minute+after, func() { _ = editor.Process.Kill() })
	defer limit.Stop()
	var sent []time.Time
	err = awaitPaint(terminal)
	if err == nil {
		sent, err = typeFor(terminal, after)
	}
	killed := time.Now()
	_ = editor.Process.Kill() // if it has ended, typing has failed
	_ = editor.Wait()
	if err := errors.Join(err, terminal.Close()); err != nil {
		return 0, fmt.Errorf("cannot type in the editor: %w", err)
	}
	var kept keyCount
	if _, err := u.run(&kept, "cat", fileName); err != nil {
		return 0, err
	}
	if int(kept) >= len(sent) {
		return 0, nil
	}
	return killed.Sub(sent[kept]), nil
}

// awaitPaint reads until the file's first word shows, and drops all that follows.
func awaitPaint(terminal io.Reader) error {
	if err := awaitText(terminal, firstWord); err != nil {
		return err
	}
	go func() { _, _ = io.Copy(io.Discard, terminal) }() // it ends with the editor
	return nil
}

// awaitText reads until a text shows.
func awaitText(terminal io.Reader, text string) error {
	var shown []byte
	for block := make([]byte, 4096); !bytes.Contains(shown, []byte(text)); {
		n, err := terminal.Read(block)
		if err != nil {
			return err
		}
		shown = append(shown, block[:n]...)
	}
	return nil
}

// typeFor returns when each key was sent.
func typeFor(terminal io.Writer, length time.Duration) (sent []time.Time, err error) {
	for end := time.Now().Add(length); err == nil && time.Now().Before(end); time.Sleep(min(lossEvery, time.Until(end))) {
		sent = append(sent, time.Now())
		_, err = io.WriteString(terminal, lossKey)
	}
	return sent, err
}

// keyCount counts the typed keys in what is written to it.
type keyCount int

func (c *keyCount) Write(p []byte) (int, error) {
	*c += keyCount(bytes.Count(p, []byte(lossKey)))
	return len(p), nil
}
