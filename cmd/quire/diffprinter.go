package main

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"quire/internal/richtext/formatdiff"
	"quire/internal/share/chronicle"
	"quire/piece"
)

const longestDiff = 256 << 20 // bytes in a text, since both are held in memory

type diffOptions struct{ words, formats bool }

// A diffPrinter prints how texts differ, wherever they came from. It is given each pair
// by texts or member, and then finish is called.
type diffPrinter struct {
	diffOptions
	out     listing
	leftOut int // changes of format
}

// A diffSide is one of two texts that are compared.
type diffSide struct {
	name string // as headerName gives it
	note string // which text of that name it is, if there are several
	text piece.Text
}

func (s diffSide) header() string {
	if s.note == "" {
		return endOfName(s.name)
	}
	return s.name + "\t(" + s.note + ")"
}

func (s diffSide) read() (string, error) {
	if s.text.Len() > longestDiff {
		return "", errors.New("a text of over 256 MiB is too long to compare; write both out with quire cat, and use diff")
	}
	data, err := s.text.Bytes(0, s.text.Len())
	return string(data), err
}

// texts prints how two texts differ.
func (p *diffPrinter) texts(old, now diffSide) error {
	before, err := old.read()
	if err != nil {
		return err
	}
	after, err := now.read()
	if err != nil {
		return err
	}
	if before != after {
		p.out.line("--- " + old.header())
		p.out.line("+++ " + now.header())
		p.hunks(before, after)
	}
	p.listFormats(now.name, old.text, now.text)
	return nil
}

// finish ends the diff, unless making it has failed.
func (p *diffPrinter) finish(failure error) error {
	err := cmp.Or(failure, p.out.Flush())
	if err == nil && p.leftOut == 1 {
		complain(errors.New("1 change of format is left out; --formats lists it"))
	} else if err == nil && p.leftOut > 1 {
		complain(fmt.Errorf("%d changes of format are left out; --formats lists them", p.leftOut))
	}
	return err
}

func (p *diffPrinter) hunks(before, after string) {
	style := asPatch(p.out)
	if p.words {
		style = asWords(p.out)
	}
	printHunks(p.out, style, before, after)
}

func (p *diffPrinter) listFormats(name string, old, now piece.Text) {
	changes := formatdiff.OfTexts(old, now)
	if !p.formats {
		p.leftOut += len(changes)
		return
	}
	for _, c := range changes {
		place := name
		if c.Line > 0 {
			place += ":" + strconv.Itoa(c.Line)
		}
		p.out.line(printable(place + ": " + c.String()))
	}
}

// member prints how a file of a folder differs.
func (p *diffPrinter) member(old, now chronicle.Side) {
	p.asGit(old, now)
	if now.Path != "" {
		p.listFormats(now.Path, old.Text, now.Text)
	}
}

func (p *diffPrinter) asGit(old, now chronicle.Side) {
	out := p.out
	before, after := old.Text.String(), now.Text.String()
	sameBlob := old.Binary == now.Binary || old.Binary != nil && now.Binary != nil && *old.Binary == *now.Binary
	if old.Path == now.Path && old.Executable == now.Executable && before == after && sameBlob {
		return
	}
	mode := func(s chronicle.Side) string { return map[bool]string{false: "100644", true: "100755"}[s.Executable] }
	oldName, newName := headerName("a/"+cmp.Or(old.Path, now.Path)), headerName("b/"+cmp.Or(now.Path, old.Path))
	if !sameBlob { // under a header, git apply would refuse the whole diff for want of the bytes
		out.line(fmt.Sprintf("Binary file %s has changed, and is left out of this diff", printable(cmp.Or(now.Path, old.Path))))
		return
	}
	out.line("diff --git " + oldName + " " + newName)
	switch {
	case old.Path == "":
		oldName = "/dev/null"
		out.line("new file mode " + mode(now))
	case now.Path == "":
		newName = "/dev/null"
		out.line("deleted file mode " + mode(old))
	case old.Executable != now.Executable:
		out.line("old mode " + mode(old))
		out.line("new mode " + mode(now))
	}
	if old.Path != "" && now.Path != "" && old.Path != now.Path {
		out.line("rename from " + old.Path)
		out.line("rename to " + now.Path)
	}
	if before != after {
		out.line("--- " + endOfName(oldName))
		out.line("+++ " + endOfName(newName))
		p.hunks(before, after)
	}
}

// endOfName adds the tab by which patch finds the end of a name with a space in it.
func endOfName(name string) string {
	if strings.Contains(name, " ") {
		return name + "\t"
	}
	return name
}

// headerName returns a file's name as patch reads it. A link is a secret.
func headerName(arg string) string {
	switch {
	case givesLink(arg):
		return "shared"
	case strings.ContainsAny(arg, "\"\t\r\n"):
		return strconv.Quote(arg)
	}
	return arg
}
