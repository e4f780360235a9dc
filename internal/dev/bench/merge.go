package main

import (
	"errors"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"quire/collab"
	"quire/internal/dev/trace"
	"quire/piece"
	"quire/undo"
)

type mergeResult struct {
	Peer      string   `json:"peer"`
	Trace     string   `json:"trace"`
	ApplyMs   *float64 `json:"apply_ms"`
	MergeMs   float64  `json:"merge_ms"`
	LoadMs    float64  `json:"load_ms"`
	SizeBytes int      `json:"size_bytes"`
	OK        bool     `json:"ok"`
}

func mergeCommand() *cobra.Command {
	return &cobra.Command{
		Use: "merge TRACE.json.gz", Short: "Apply, merge and load an editing trace", Args: cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			t, err := trace.Read(args[0])
			if err != nil {
				return err
			}
			var played *collab.Replica
			applyMs, err := best(func() (err error) { played, err = t.Play(); return err })
			if err != nil {
				return err
			}
			result, err := measureStored(played, t.End)
			result.Trace = strings.TrimSuffix(filepath.Base(args[0]), ".json.gz")
			if t.Changes == nil {
				result.ApplyMs = &applyMs
			}
			return errors.Join(err, printJSON(result))
		},
	}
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
		Peer: "quire", MergeMs: mergeMs, LoadMs: min(loadMs, mergeMs), SizeBytes: len(history),
		OK: r.Text().String() == want && merged == want && loaded == want,
	}, errors.Join(exportErr, encodeErr, mergeErr, loadErr)
}
