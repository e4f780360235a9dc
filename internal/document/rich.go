package document

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"quire/collab"
	"quire/internal/format"
	"quire/internal/quirefile"
	"quire/piece"
)

// sourceKey marks a text that is a damaged .quire file's own bytes, markup and
// all. As a property it is journalled and undone with the text that it describes.
const sourceKey = collab.DocumentPrefix + "source"

var errRichForm = errors.New("a .quire file is always UTF-8 with LF line ends; use Export for plain text")

func isQuire(path string) bool { return format.KindOf(path) == format.Quire }

func isSource(t piece.Text) bool { return t.PropsAt(t.Len()).Get(sourceKey) != "" }

func withDocumentKey(t piece.Text, key, value string) piece.Text {
	table := piece.NewTable(t)
	_ = table.Apply(piece.Edit{From: t.Len(), To: t.Len() + 1, Key: key, Value: value}) // the virtual newline is always there
	return table.Snapshot()
}

func asSource(t piece.Text) piece.Text { return withDocumentKey(t, sourceKey, format.On) }

// Rich reports whether the file holds properties.
func (d *Document) Rich() bool { return isQuire(d.path) && !d.Huge() && !isSource(d.Text()) }

// decode reads a .quire file, and drops the keys that describe other files.
func decode(raw []byte) (piece.Text, error) {
	text, err := quirefile.Decode(raw)
	return withDocumentKey(withDocumentKey(text, sourceKey, ""), encodingKey, ""), err
}

// refuseNewer returns an error for a .quire file of a later version.
func refuseNewer(path string, raw []byte) error {
	if isQuire(path) {
		first, _, _ := bytes.Cut(raw, []byte{'\n'})
		if _, err := quirefile.Decode(first); errors.Is(err, quirefile.ErrNewer) {
			return err
		}
	}
	return nil
}

// readChanged returns the text that a changed file stands for. Damage turns a
// formatted text into source only where that can cost nothing unasked.
func (d *Document) readChanged(raw []byte) (piece.Text, error) {
	if !isQuire(d.path) {
		return reread(raw, d.Text()), nil
	}
	text, err := decode(raw)
	switch {
	case errors.Is(err, quirefile.ErrNewer), err == nil && d.Rich():
		return text, err
	case !d.Rich(), d.share == nil && (d.file.adopt || d.file.opening && !d.Dirty()):
		return asSource(reread(raw, d.Text())), nil
	}
	return text, err
}

// checkSource formats a damaged file once it is mended and saved, and until
// then names the damage.
func (d *Document) checkSource() {
	if !isQuire(d.path) || !isSource(d.Text()) {
		return
	}
	raw, err := Content{Text: d.Text()}.Bytes()
	if err != nil {
		return // saving will say why
	}
	text, err := decode(raw)
	if err != nil {
		d.warn("%s is open as plain text: %v.", d.Name(), err)
		return
	}
	if d.Dirty() || d.file.saving != nil {
		return
	}
	last := d.file.last()
	if _, err := d.mergeOutside(d.replica.Checkpoint(), text); err != nil {
		d.warn("%s is mended, but stays plain text: %v.", d.Name(), err)
		return
	}
	d.noteSaved(d.savedNow(), &Disk{Hash: last.Hash, Stamp: last.Stamp})
	d.SampleLineEnds()
	d.tell("%s is mended, and formatted again.", d.Name())
}

func formatted(t piece.Text) bool {
	for run := range t.Runs(0, t.Len()+1) {
		if run.Props.With(encodingKey, "") != (piece.Props{}) {
			return true
		}
	}
	return false
}

// fits returns why the text cannot be saved as the file at path, or nil.
func (s Save) fits(path string) error {
	switch {
	case s.Huge && isQuire(path) && !isQuire(s.Path):
		return errors.New("a text over 32 MiB cannot be a .quire file; choose another name")
	case isQuire(s.Path) && !isQuire(path) && !isSource(s.Text) && formatted(s.Text):
		return fmt.Errorf("%s would lose the formatting; use Export, or a name that ends in .quire", filepath.Base(path))
	}
	return nil
}

// Content returns what to write to the file at path, which is where the save's
// name leads once links are followed.
func (s Save) Content(path string) (Content, error) {
	switch err := s.fits(path); {
	case err != nil || s.Huge:
		return Content{Text: s.Text}, err
	case isQuire(path) && !isQuire(s.Path):
		return Content{path, piece.FromString(strings.ReplaceAll(s.Text.String(), "\r\n", "\n"))}, nil
	}
	return Content{path, s.Text}, nil
}

// Fits returns why the document cannot be kept in the file at path, or nil.
func (d *Download) Fits(path string) error {
	switch rich := isQuire(d.Origin.Name); {
	case rich && !isQuire(path):
		return fmt.Errorf("%s would lose the formatting of this document; name a file that ends in .quire", filepath.Base(path))
	case !rich && isQuire(path):
		return errors.New("this link is to plain text, which holds no formatting; name a file that does not end in .quire")
	}
	return nil
}
