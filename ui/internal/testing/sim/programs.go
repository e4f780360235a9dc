package sim

import (
	"strings"
	"time"

	"quire/internal/dev/intent"
	"quire/internal/storage/journal"
)

// programs is what other programs have done on one machine.
type programs struct {
	wrote, erased tokens
	held          tokens // that Quire has written to the file
	lastHeld      string
	lastImported  string
	copied        string         // the file, in another editor
	sinceCopy     []intent.Token // what other programs have written or erased since
	erasedInCopy  []intent.Token // by that editor, and not yet taken in
	writing       bool           // one has the file open
	backup        *journal.Backup
	threadsBackup []journal.Row
}

// A wholeLine is a line of a text that nobody is in the middle of.
type wholeLine struct {
	number, from, to int // to is before the line end
	tokens           []intent.Token
}

func (w *world) wholeLines(text string) (lines []wholeLine) {
	at, number := 0, 1
	for line := range strings.Lines(text) {
		if list := w.oracle.Whole(line); list != nil && !w.oracle.pinned[list[0]] && strings.HasSuffix(line, "\n") {
			lines = append(lines, wholeLine{number, at, at + len(line) - 1, list})
		}
		at, number = at+len(line), number+1
	}
	return lines
}

func (p *person) programWrites(t intent.Token) string {
	p.wrote.add(t)
	p.sinceCopy = append(p.sinceCopy, t)
	return string(t)
}

func (p *person) programErases(list ...intent.Token) {
	p.oracle.delete(list...)
	p.erased.add(list...)
	p.sinceCopy = append(p.sinceCopy, list...)
}

const longestToken = 16

// An alteration is a kind of edit that a program makes.
type alteration int

const (
	addLine alteration = iota
	addWord
	replaceWord
	deleteWord
	deleteLine
	alterations
)

// alter returns a text with one edit, or a new line where that edit cannot be made.
func (p *person) alter(text string, how alteration) string {
	o, lines := p.oracle, p.wholeLines(text)
	if len(lines) == 0 {
		return p.programWrites(o.Line()) + "\n" + text
	}
	l := pick(p.world, lines...)
	last := l.tokens[len(l.tokens)-1]
	switch word := l.to - len(last) - 1; {
	case how == addWord:
		return text[:l.to] + " " + p.programWrites(o.Word(l.tokens[0])) + text[l.to:]
	case how == replaceWord && len(l.tokens) > 1:
		p.programErases(last)
		return text[:word] + " " + p.programWrites(o.Word(l.tokens[0])) + text[l.to:]
	case how == deleteWord && len(l.tokens) > 1:
		p.programErases(last)
		return text[:word] + text[l.to:]
	case how == deleteLine:
		p.programErases(l.tokens...)
		return text[:l.from] + text[l.to+1:]
	}
	at := pick(p.world, l.from, l.to+1)
	o.Tangle(o.pinned.where(text[max(0, at-longestToken):min(len(text), at+longestToken)], true)...) // its place now differs between machines
	return text[:at] + p.programWrites(o.Line()) + "\n" + text[at:]
}

func (p *person) alterAnyhow(text string) string {
	return p.alter(text, alteration(p.IntN(int(alterations))))
}

// hasFile reports whether there is a file, and no program is at work on it.
func (p *person) hasFile() bool { return len(p.file()) > 0 && !p.writing }

// onFile makes a move of what a program does to the file.
func onFile(do func(p *person, text string)) func(*person) bool {
	return func(p *person) bool {
		if !p.hasFile() {
			return false
		}
		do(p, string(p.file()))
		return true
	}
}

func (p *person) script(text string) {
	for range pick(p.world, 1, 1, 2, 3) {
		text = p.alterAnyhow(text)
	}
	p.write([]byte(text))
}

// otherEditor loads the file, or saves what it loaded, whatever has happened since.
func (p *person) otherEditor(text string) {
	if p.copied == "" {
		p.copied, p.sinceCopy = text, nil
		return
	}
	p.oracle.Excuse(p.sinceCopy...) // one program writes over another, as on any disk
	if p.IntN(6) > 0 {
		before := p.oracle.within(p.copied)
		p.copied = p.alterAnyhow(p.copied)
		p.erasedInCopy = append(p.erasedInCopy, before.where(p.copied, false)...)
	}
	p.write([]byte(p.copied))
	p.sinceCopy = nil
	if p.IntN(2) == 0 {
		p.copied = ""
	}
}

// inParts has a program write a text in parts, with pauses, and keep the file open meanwhile.
func (p *person) inParts(text string, rewrite bool) {
	open := p.disk.Append
	if rewrite {
		open = p.disk.Rewrite
	}
	writer := open(p.path)
	p.writing = true
	p.fileChanged()
	var next func()
	next = func() {
		if text == "" {
			p.note("%s's writer ends", p.name)
			writer.Close()
			p.writing = false
			return
		}
		n := min(len(text), 1+p.IntN(2*len(text)/3+8))
		p.note("%s's writer adds %q", p.name, text[:n])
		writer.Add(text[:n])
		text = text[n:]
		p.fileChanged()
		p.after(p.upTo(pick(p.world, 10*ms, 2*time.Second)), next)
	}
	p.after(p.upTo(pick(p.world, ms, time.Second)), next)
}

func (p *person) slowWriter(text string) { p.inParts(p.alterAnyhow(text), true) }

func (p *person) appender(text string) {
	var lines strings.Builder
	if !strings.HasSuffix(text, "\n") {
		lines.WriteString("\n")
	}
	for range 1 + p.IntN(4) {
		lines.WriteString(p.programWrites(p.oracle.Line()) + "\n")
	}
	p.inParts(lines.String(), false)
}

// pull brings one new line to every machine that has the two lines around it.
func (p *person) pull(text string) {
	lines := p.wholeLines(text)
	if len(lines) < 2 {
		return
	}
	i := p.IntN(len(lines) - 1)
	if lines[i].to+1 != lines[i+1].from {
		return
	}
	before, after, token := text[lines[i].from:lines[i].to+1], text[lines[i+1].from:lines[i+1].to+1], p.oracle.Line()
	p.oracle.pinned.add(token)
	for _, l := range lines[i : i+2] {
		p.oracle.pulledBeside[l.tokens[0]] = append(p.oracle.pulledBeside[l.tokens[0]], token)
		if p.oracle.deleted[l.tokens[0]] {
			p.oracle.Tangle(token)
		}
	}
	for _, other := range p.people {
		file := string(other.file())
		if at := strings.Index("\n"+file, "\n"+before+after); at >= 0 && other.hasFile() {
			at += len(before)
			other.write([]byte(file[:at] + other.programWrites(token) + "\n" + file[at:]))
		}
	}
}
