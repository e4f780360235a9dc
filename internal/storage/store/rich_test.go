package store_test

import (
	"path/filepath"
	"strings"
	"testing"

	"quire/internal/document/filesync"
	"quire/internal/richtext/schema"
	"quire/piece"
)

const (
	richFile    = "quire 1\none {bold|two}\nthree\n"
	damagedFile = "quire 1\r\none {bold|two}\r\n=======\r\nthree\r\n"
)

func richMachine(t *testing.T, text string) *machine {
	m := newMachine(t, "")
	m.path = filepath.Clean("/home/notes.quire")
	m.write(text)
	return m
}

func (w *window) format(from, to int, key, value string) {
	w.m.must(w.Edit([]piece.Edit{{From: from, To: to, Key: key, Value: value}}, false))
	w.settle()
}

func TestAnOutsideChangeMergesFormats(t *testing.T) {
	m := richMachine(t, richFile)
	w := m.open()
	w.format(8, 14, schema.Align, schema.Right)
	w.format(0, 3, schema.Italic, schema.On)
	m.write("quire 1\n{:style=title}one two\nthree {later=1|four}\n")
	w.look()
	w.save()
	m.wantFile("quire 1\n{:style=title}{italic|one} two\n{:align=right}three {later=1|four}\n")
}

func TestAnOutsideChangeFormatsOnlyWhatItChanged(t *testing.T) {
	m := richMachine(t, "quire 1\none two\nthree\n")
	w := m.open()
	w.format(3, 8, schema.Align, schema.Right) // past the first byte, so not read
	w.save()
	w.format(0, 8, schema.Align, schema.Centre)
	w.edit("one ", "")
	m.write("quire 1\none two\nthree four\n")
	w.look()
	w.save()
	m.wantFile("quire 1\n{:align=centre}two\nthree four\n")
}

func TestDamageWhileOpenLosesNothing(t *testing.T) {
	m := richMachine(t, richFile)
	w := m.open()
	w.edit("one", "1")
	m.write(damagedFile)
	w.look()
	w.wantSaid("line 3")
	w.close()
	w = m.open()
	w.want("1 two\nthree", true)
	w.save()
	w.answer(filesync.Overwrite, filesync.No)
	m.write(strings.Replace(richFile, "three", "3", 1))
	w.look()
	w.save()
	m.wantFile("quire 1\n1 {bold|two}\n3\n")
}

func TestDamageBetweenOpeningsIsShownUntilMended(t *testing.T) {
	m := richMachine(t, richFile)
	w := m.open()
	w.checkpoint()
	w.save()
	w.close()
	m.write(damagedFile)
	w = m.open()
	w.want(damagedFile, false)
	w.wantSaid("line 3")
	m.write(richFile)
	w.look()
	w.want("one two\nthree", false)
	w.undo()
	w.want(richFile, true)
	w.save()
	w.want("one two\nthree", false)
	m.wantFile(richFile)
	w.close()
	m.write("quire 3\n")
	if _, err := m.tryOpen(); err == nil {
		t.Fatal("a newer version opened over the journal")
	}
}

func TestAFormattedFileKeepsItsForm(t *testing.T) {
	w := richMachine(t, richFile).open()
	if w.Encoding().SetLineEnds("\r\n") == nil || w.Encoding().SetCharset("utf-16le") == nil || w.Encoding().Reinterpret("windows-1252") == nil {
		t.Fatal("the form of a .quire file was changed")
	}
}
