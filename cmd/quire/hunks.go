package main

import (
	"fmt"
	"slices"
	"strings"

	"quire/internal/text/diff"
)

const contextLines = 3

// A lineChange replaces the old lines [from, to).
type lineChange struct {
	from, to int
	lines    []string
}

// lineChanges widens the differences between two texts to whole lines.
func lineChanges(before, after string) (changes []lineChange) {
	hunks, line, counted := diff.Hunks(before, after), 0, 0
	for len(hunks) > 0 {
		start := strings.LastIndexByte(before[:hunks[0].From], '\n') + 1
		var changed strings.Builder
		pos, end := start, hunks[0].From+1
		for ; len(hunks) > 0 && hunks[0].From < end; hunks = hunks[1:] {
			changed.WriteString(before[pos:hunks[0].From] + hunks[0].Text)
			pos = hunks[0].To
			if pos+1 < end {
				continue // the line's end is known
			}
			end = len(before) + 1
			if i := strings.IndexByte(before[pos:], '\n'); i >= 0 {
				end = pos + i + 1
			}
		}
		end = min(end, len(before))
		line, counted = line+strings.Count(before[counted:start], "\n"), start
		old := slices.Collect(strings.Lines(before[start:end]))
		lines, from := slices.Collect(strings.Lines(changed.String()+before[pos:end])), line
		for len(old) > 0 && len(lines) > 0 && old[len(old)-1] == lines[len(lines)-1] {
			old, lines = old[:len(old)-1], lines[:len(lines)-1]
		}
		for len(old) > 0 && len(lines) > 0 && old[0] == lines[0] {
			old, lines, from = old[1:], lines[1:], from+1
		}
		if last := len(changes) - 1; last >= 0 && changes[last].to == from {
			changes[last].to, changes[last].lines = from+len(old), append(changes[last].lines, lines...)
		} else if len(old)+len(lines) > 0 {
			changes = append(changes, lineChange{from, from + len(old), lines})
		}
	}
	return changes
}

// A hunkStyle prints the lines of a hunk.
type hunkStyle struct {
	same    func(lines []string)
	changed func(old, now []string)
}

// asPatch is the style of a unified diff.
func asPatch(out listing) hunkStyle {
	show := func(sign string, lines []string) {
		for _, line := range lines {
			text, ended := strings.CutSuffix(line, "\n")
			out.line(sign + text)
			if !ended {
				out.line(`\ No newline at end of file`)
			}
		}
	}
	return hunkStyle{
		same: func(lines []string) { show(" ", lines) },
		changed: func(old, now []string) {
			show("-", old)
			show("+", now)
		},
	}
}

// asWords is the style of git's --word-diff=plain.
func asWords(out listing) hunkStyle {
	show := func(text string) {
		for line := range strings.Lines(text) {
			out.line(strings.TrimSuffix(line, "\n"))
		}
	}
	return hunkStyle{
		same:    func(lines []string) { show(strings.Join(lines, "")) },
		changed: func(old, now []string) { show(diff.Marked(strings.Join(old, ""), strings.Join(now, ""))) },
	}
}

func printHunks(out listing, style hunkStyle, before, after string) {
	old, changes := slices.Collect(strings.Lines(before)), lineChanges(before, after)
	for shift := 0; len(changes) > 0; {
		n, growth := 0, 0
		for ; n == 0 || n < len(changes) && changes[n].from-changes[n-1].to <= 2*contextLines; n++ {
			growth += len(changes[n].lines) - (changes[n].to - changes[n].from)
		}
		from, to := max(changes[0].from-contextLines, 0), min(changes[n-1].to+contextLines, len(old))
		out.line(fmt.Sprintf("@@ -%s +%s @@", lineRange(from, to-from), lineRange(from+shift, to-from+growth)))
		for _, c := range changes[:n] {
			style.same(old[from:c.from])
			style.changed(old[c.from:c.to], c.lines)
			from = c.to
		}
		style.same(old[from:to])
		changes, shift = changes[n:], shift+growth
	}
}

// lineRange counts from 1, but an empty range is named by the line before it.
func lineRange(from, count int) string { return fmt.Sprintf("%d,%d", from+min(count, 1), count) }
