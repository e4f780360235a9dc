package reconcile

import (
	"slices"
	"strings"

	"quire/internal/text/diff"
	"quire/piece"
)

const (
	alike            = 0.5     // the likeness from which one text passes for an edit of another
	tooLongForChance = 6       // the ink of a line that two people do not both write by accident
	maxPairs         = 1 << 14 // of lines that are compared with one another in one place
)

// A fileStatus is how far a file may be from the journal's idea of it.
type fileStatus int

const (
	watched    fileStatus = iota
	mayBeAhead            // nobody saw it change
	isAhead               // and it has text that came to the document some other way
)

// recentPassages returns the passages since the region last read as the file held it.
// What came before that was taken back, and the file may be doing it anew.
func (r region) recentPassages(trail *Trail) []passage {
	for i := range slices.Backward(r.passages) {
		if !trail.halfway[r.passages[i].moment] && trail.had(r.passages[i:i+1], r.held) {
			return r.passages[i:]
		}
	}
	return r.passages
}

// hadRecently reports whether the file's new words were in the text, which has
// gone on from there. A mere deletion may as well be made twice.
func (r region) hadRecently(trail *Trail) bool {
	return !keepsAllWords(r.file, r.held) && trail.had(r.recentPassages(trail), r.file)
}

// sharesNewLine reports whether the file and the text have the same new line.
func (r region) sharesNewLine() bool {
	news := func(text string) string {
		var b strings.Builder
		for _, h := range diff.Lines(r.held, text) {
			b.WriteString(h.Text)
		}
		return b.String()
	}
	return shareALine(news(r.present), news(r.file))
}

func shareALine(a, b string) bool {
	long := map[string]bool{}
	for line := range strings.Lines(a) {
		long[line] = nonSpaceLen(line) >= tooLongForChance
	}
	return slices.ContainsFunc(slices.Collect(strings.Lines(b)), func(line string) bool { return long[line] })
}

// base returns what to take a region's file as an edit of: the held text, with
// those of the file's changes that the document has been through too. It reports
// whether it guessed that the file's writer edited such a change.
func (r region) base(trail *Trail, file fileStatus) (base string, guessed bool) {
	ahead := file == isAhead
	if r.file == r.present || ahead && trail.had(r.passages, r.file) || r.hadRecently(trail) {
		return r.file, false
	} else if !ahead {
		r.passages = r.recentPassages(trail)
	}
	at := func(i int) piece.Text { p := r.passages[i]; return trail.At(p.moment).Slice(p.from, p.to) }
	nearest := at(newSearch(len(r.passages), at, piece.FromString(r.file)).run()).String()
	base, guessed = sharedChanges(r.held, nearest, r.file, file.common)
	if ahead {
		// The file may have met two people's typing in another order than the trail did.
		base, _ = sharedChanges(base, r.present, r.file, halfTyped)
	}
	return base, guessed
}

// An overlap returns what two changes at one place have in common, and whether that is a guess.
type overlap func(had, written string, bothReplaced bool) (text string, guessed bool)

// halfTyped finds words that a save caught before they were finished.
func halfTyped(had, written string, _ bool) (text string, guessed bool) {
	if strings.HasPrefix(had, written) && !blank(written) {
		return written, false
	}
	return "", false
}

// sharedChanges returns a base with those of a file's changes that another version has too.
func sharedChanges(base, version, text string, common overlap) (result string, guessed bool) {
	var shared []diff.Hunk
	done := 0
	for _, g := range groups(base, changes(base, version), changes(base, text), touches) {
		used := map[int]bool{}
		for _, written := range g.hunks[theirs] {
			for i, had := range g.hunks[ours] {
				from, to := max(written.From, had.From), min(written.To, had.To)
				if from > to || from < done || used[i] {
					continue
				}
				if text, edited := common(had.Text, written.Text, from < to); text != "" {
					shared, done, guessed, used[i] = append(shared, diff.Hunk{From: from, To: to, Text: text}), to, guessed || edited, true
					break
				}
			}
		}
	}
	return diff.Apply(base, shared), guessed
}

// common returns as much of what the text once had at a place as the file's writer
// started from. Only if the file is ahead can they have edited some of that.
func (file fileStatus) common(had, written string, bothReplaced bool) (text string, edited bool) {
	ahead := file == isAhead
	switch lines := strings.HasSuffix(had, "\n") && strings.HasSuffix(written, "\n"); {
	case diff.Index(had, written) >= 0:
		return written, false
	case diff.Index(written, had) >= 0:
		return had, false
	case lines:
		return commonLines(had, written, file)
	case ahead && !lines && written != "" && (bothReplaced || likeness(had, written) >= alike):
		return had, true
	}
	return "", false
}

func commonLines(had, written string, file fileStatus) (text string, edited bool) {
	hunks := diff.Lines(had, written)
	for i, h := range hunks {
		old, now := slices.Collect(strings.Lines(had[h.From:h.To])), slices.Collect(strings.Lines(h.Text))
		sources := slices.DeleteFunc(old, func(line string) bool {
			if file == watched || len(old)*len(now) > maxPairs {
				return true
			}
			if nonSpaceLen(line) >= tooLongForChance && slices.ContainsFunc(now, func(l string) bool { return diff.Index(l, strings.TrimSpace(line)) >= 0 }) {
				return false // it was only added to
			}
			like := file == isAhead && slices.ContainsFunc(now, func(l string) bool { return likeness(line, l) >= alike })
			edited = edited || like
			return !like
		})
		hunks[i].Text = strings.Join(sources, "")
	}
	text = diff.Apply(had, hunks)
	if !edited && !shareALine(text, text) {
		return "", false // a brace or a blank line is no common start
	}
	return text, edited
}
