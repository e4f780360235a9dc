package threads

import (
	"errors"
	"fmt"
	"slices"

	"quire/internal/text/diff"
	"quire/piece"
)

// Check returns an invariant that does not hold after Settle, for tests. It builds the preview again, the slow way.
func (s *Threads) Check() error {
	text := s.me.Text()
	for _, t := range s.all {
		if t.Fit != Unplaced && (t.From < 0 || t.From > t.To || t.To > text.Len()) {
			return fmt.Errorf("a thread is out of range: [%d, %d) in %d bytes", t.From, t.To, text.Len())
		}
	}
	live := s.Where((*Thread).Live)
	if len(live) == 0 && s.preview.table == nil {
		return nil
	}
	slices.SortFunc(live, compare)
	table := piece.NewTable(text)
	var err error
	for _, t := range live {
		for _, f := range t.Formats() {
			err = errors.Join(err, table.Apply(piece.Edit{From: t.From, To: t.To, Key: f.Key, Value: f.Value}))
		}
	}
	for _, t := range slices.Backward(live) {
		err = errors.Join(err, table.Apply(piece.Edit{From: t.To, To: t.To, Shared: t.proposed}))
	}
	if want, shown := table.Snapshot(), s.preview.Text(); err == nil && len(diff.Edits(shown, want)) > 0 {
		return fmt.Errorf("the preview is out of step: it is %q, and should be %q; %v", shown, want, diff.Edits(shown, want)[0])
	}
	return err
}
