package search

import (
	"bytes"
	"regexp/syntax"
	"slices"
	"unicode/utf8"
)

// A machine runs a compiled expression with the words of every script, which package
// regexp cannot be taught for \b. It follows all paths in step (Pike's method), so its
// time is linear in the text.
type machine struct {
	program *syntax.Prog
	longest bool
	prefix  []byte // of every match

	data      []byte
	now, next []thread // the preferred first
	visited   []int    // for each instruction, the last step that reached it
	step      int
	unset     []int
}

// A thread is one path, waiting at an instruction. Threads share groups until one changes them.
type thread struct {
	*syntax.Inst
	start  int
	groups []int
}

func newMachine(program *syntax.Prog, groups int, longest bool, data []byte) *machine {
	prefix, _ := program.Prefix()
	return &machine{
		program: program, longest: longest, prefix: []byte(prefix), data: data,
		visited: make([]int, len(program.Inst)), unset: slices.Repeat([]int{-1}, 2*groups+2),
	}
}

// each reports the matches from an offset on.
func (m *machine) each(at int, report func([]int)) {
	for at <= len(m.data) {
		groups := m.find(at)
		if groups == nil {
			return
		}
		at = groups[1]
		if groups[0] == at {
			_, size := utf8.DecodeRune(m.data[at:])
			at += max(1, size)
		}
		report(groups)
	}
}

// find returns the groups of the leftmost match from an offset on, or nil.
func (m *machine) find(at int) (best []int) {
	m.next = m.next[:0]
	for {
		if len(m.next) == 0 {
			skip := bytes.Index(m.data[at:], m.prefix)
			if best != nil || skip < 0 {
				return best
			}
			at += skip
			m.step++
		}
		if best == nil {
			m.add(uint32(m.program.Start), at, at, m.unset)
		}
		r, size := utf8.DecodeRune(m.data[at:])
		m.now, m.next = m.next, m.now[:0]
		m.step++
		for _, t := range m.now {
			if m.longest && best != nil && t.start > best[0] {
				break
			}
			if t.Op == syntax.InstMatch {
				best = append(append(best[:0], t.start, at), t.groups[2:]...)
				if !m.longest {
					break
				}
			} else if size > 0 && t.MatchRune(r) {
				m.add(t.Out, at+size, t.start, t.groups)
			}
		}
		if size == 0 {
			return best
		}
		at += size
	}
}

// add follows the instructions that read nothing, and adds a thread at each other that it reaches.
func (m *machine) add(pc uint32, at, start int, groups []int) {
	for m.visited[pc] != m.step {
		m.visited[pc] = m.step
		inst := &m.program.Inst[pc]
		switch inst.Op {
		case syntax.InstFail:
			return
		case syntax.InstNop:
			pc = inst.Out
		case syntax.InstAlt, syntax.InstAltMatch:
			m.add(inst.Out, at, start, groups)
			pc = inst.Arg
		case syntax.InstCapture:
			groups = slices.Clone(groups)
			groups[inst.Arg], pc = at, inst.Out
		case syntax.InstEmptyWidth:
			if syntax.EmptyOp(inst.Arg)&^m.surroundings(at) != 0 {
				return
			}
			pc = inst.Out
		default:
			m.next = append(m.next, thread{inst, start, groups})
			return
		}
	}
}

// surroundings returns all that may be asserted of an offset.
func (m *machine) surroundings(at int) syntax.EmptyOp {
	before, after := rune(-1), rune(-1)
	if at > 0 {
		before, _ = utf8.DecodeLastRune(m.data[:at])
	}
	if at < len(m.data) {
		after, _ = utf8.DecodeRune(m.data[at:])
	}
	ends := syntax.EmptyOpContext(before, after) &^ (syntax.EmptyWordBoundary | syntax.EmptyNoWordBoundary)
	if (isWord(before) || isWord(after)) && !joined(before, after) {
		return ends | syntax.EmptyWordBoundary
	}
	return ends | syntax.EmptyNoWordBoundary
}
