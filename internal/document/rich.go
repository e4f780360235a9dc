package document

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"quire/internal/document/form"
	"quire/internal/document/twins"
	"quire/internal/text/diff"
	"quire/piece"
	"quire/undo"
)

var errRichForm = errors.New("a .quire file is always UTF-8 with LF line ends; use Export for plain text")

// Rich reports whether the file holds properties.
func (d *Document) Rich() bool { return form.IsQuire(d.path) && !d.Huge() && !form.IsSource(d.Text()) }

// InStep formats a damaged file once it is fixed and saved, and until
// then names the damage.
func (s fileSide) InStep() {
	d := s.d
	if !form.IsQuire(d.path) || !form.IsSource(d.Text()) {
		return
	}
	raw, err := form.Content{Text: d.Text()}.Bytes()
	if err != nil {
		return // saving will say why
	}
	text, err := form.Decode(raw)
	if err != nil {
		d.warn("%s is open as plain text: %v.", d.Name(), err)
		return
	}
	if d.file.Dirty() || !d.file.Settled() {
		return
	}
	repair, _, err := twins.ChangeFrom(d.me.Replica().Checkpoint(), diff.Edits(d.Text(), text))
	if err == nil {
		repair.Meta = undo.Meta{Author: d.me.Author(), Time: d.now.Unix(), Step: repair.ID}
		err = s.Apply(repair, false)
	}
	if err != nil {
		d.warn("%s is fixed, but stays plain text: %v.", d.Name(), err)
		return
	}
	d.file.Reread()
	d.tell("%s is fixed, and formatted again.", d.Name())
}

// fits returns why the text cannot be saved as the file at path, or nil.
func (s Save) fits(path string) error {
	switch {
	case s.Huge && form.IsQuire(path) && !form.IsQuire(s.Path):
		return errors.New("a text over 32 MiB cannot be a .quire file; choose another name")
	case form.IsQuire(s.Path) && !form.IsQuire(path) && !form.IsSource(s.Text) && form.Formatted(s.Text):
		return fmt.Errorf("%s would lose the formatting; use Export, or a name that ends in .quire", filepath.Base(path))
	}
	return nil
}

// Content returns what to write to the file at path, which is where the save's
// name leads once links are followed.
func (s Save) Content(path string) (form.Content, error) {
	switch err := s.fits(path); {
	case err != nil || s.Huge:
		return form.Content{Text: s.Text}, err
	case form.IsQuire(path) && !form.IsQuire(s.Path):
		return form.Content{Path: path, Text: piece.FromString(strings.ReplaceAll(s.Text.String(), "\r\n", "\n")), Threads: s.Threads}, nil
	}
	return form.Content{Path: path, Text: s.Text, Threads: s.Threads}, nil
}
