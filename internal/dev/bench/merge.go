package main

import (
	"errors"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"quire/collab"
	"quire/internal/dev/trace"
	"quire/internal/dev/trace/typed"
	"quire/piece"
	"quire/undo"
)

type mergeResult struct {
	Peer      string   `json:"peer"`
	Trace     string   `json:"trace"`
	Changes   int      `json:"changes"`
	ApplyMs   *float64 `json:"apply_ms"`
	MergeMs   float64  `json:"merge_ms"`
	LoadMs    float64  `json:"load_ms"`
	SizeBytes int      `json:"size_bytes"`
	OK        bool     `json:"ok"`
}

func mergeCommand() *cobra.Command {
	var asTyped bool
	command := &cobra.Command{
		Use: "merge TRACE.json.gz", Short: "Apply, merge and load an editing trace", Args: cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error { return merge(args[0], asTyped) },
	}
	command.Flags().BoolVar(&asTyped, "as-typed", false, "make the edits as the editor does, with their times and undo steps")
	return command
}

func merge(path string, asTyped bool) error {
	t, err := trace.Read(path)
	if err != nil {
		return err
	}
	peer, play := "quire", t.Play
	if asTyped {
		peer, play = "quire as typed", typed.Of(t).Play
	}
	var played *collab.Replica
	applyMs, err := best(func() (err error) { played, err = play(); return err })
	if err != nil {
		return err
	}
	result, err := measureStored(played, t.End)
	result.Peer, result.Trace = peer, strings.TrimSuffix(filepath.Base(path), ".json.gz")
	if t.Changes == nil {
		result.ApplyMs = &applyMs
	}
	return errors.Join(err, printJSON(result))
}

// measureStored times reading a replica's text from its history, and from its checkpoint.
func measureStored(r *collab.Replica, want string) (result mergeResult, err error) {
	history, exportErr := r.Export(nil)
	checkpoint, encodeErr := r.Checkpoint().Encode()
	var merged, loaded string
	mergeMs, mergeErr := best(func() error {
		reader := collab.New(0, piece.Text{})
		err := reader.Import(history)
		merged = reader.Text().String()
		return err
	})
	loadMs, loadErr := best(func() error {
		c, err := undo.DecodeCheckpoint(checkpoint)
		loaded = collab.Open(0, c).Text().String()
		return err
	})
	return mergeResult{
		Changes: len(r.Since(nil)), MergeMs: mergeMs, LoadMs: min(loadMs, mergeMs), SizeBytes: len(history),
		OK: r.Text().String() == want && merged == want && loaded == want,
	}, errors.Join(exportErr, encodeErr, mergeErr, loadErr)
}
