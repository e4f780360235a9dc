package form

import (
	"bytes"
	"errors"

	"quire/internal/review/remark"
	"quire/internal/richtext/quirefile"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// IsQuire reports whether the file at path holds formats.
func IsQuire(path string) bool { return schema.KindOf(path) == schema.Quire }

// IsSource reports whether a text is the markup of a damaged .quire file.
func IsSource(t piece.Text) bool { return t.PropsAt(t.Len()).Get(schema.SourceKey) != "" }

func withDocumentKey(t piece.Text, key, value string) piece.Text {
	table := piece.NewTable(t)
	_ = table.Apply(piece.Edit{From: t.Len(), To: t.Len() + 1, Key: key, Value: value}) // the virtual newline is always there
	return table.Snapshot()
}

// AsSource marks a text as such markup.
func AsSource(t piece.Text) piece.Text { return withDocumentKey(t, schema.SourceKey, schema.On) }

// Decode reads a .quire file, and drops the keys that describe other files.
func Decode(raw []byte) (piece.Text, error) {
	text, err := quirefile.Decode(raw)
	return withDocumentKey(withDocumentKey(text, schema.SourceKey, ""), EncodingKey, ""), err
}

// Threads returns the records that a file holds, and how many it has that are malformed.
func Threads(path string, raw []byte) (records []*remark.Record, malformed int) {
	if !IsQuire(path) {
		return nil, 0
	}
	for _, line := range quirefile.Threads(raw) {
		if r, err := remark.Decode(line); err == nil {
			records = append(records, r)
		} else {
			malformed++
		}
	}
	return records, malformed
}

// RefuseNewer returns an error for a .quire file of a later version.
func RefuseNewer(path string, raw []byte) error {
	if IsQuire(path) {
		first, _, _ := bytes.Cut(raw, []byte{'\n'})
		if _, err := quirefile.Decode(first); errors.Is(err, quirefile.ErrNewer) {
			return err
		}
	}
	return nil
}

// Formatted reports whether a text has any property but its encoding.
func Formatted(t piece.Text) bool {
	for run := range t.Runs(0, t.Len()+1) {
		if run.Props.With(EncodingKey, "") != (piece.Props{}) {
			return true
		}
	}
	return false
}
