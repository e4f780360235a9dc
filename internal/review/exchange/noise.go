package exchange

import (
	"cmp"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"quire/internal/review/remark"
	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// A saying is what other programs keep of a message: they round its time, and change its white space.
type saying struct{ author, words string }

func sayingOf(m blocks.Message) saying {
	return saying{m.Author, strings.Join(strings.Fields(m.Text), " ")}
}

// Rethread makes replies again of comments that were. A comment joins an earlier thread on the same words if it is a reply
// in one of the known threads. In a flat file, which does not say which are replies, so does any comment that is new.
func Rethread(all, known []Thread, flat bool) (joined []Thread) {
	opens, answers := map[saying]bool{}, map[saying]Thread{}
	for _, t := range known {
		opens[sayingOf(t.Message)] = true
		for _, reply := range t.Replies {
			answers[sayingOf(reply)] = t
		}
	}
	type place struct{ from, to int }
	type opener struct {
		place
		saying
	}
	byOpener, lastComment := map[opener]int{}, map[place]int{}
	for _, t := range all {
		here, said := place{t.From, t.To}, sayingOf(t.Message)
		parent, isReply := answers[said]
		i, found := byOpener[opener{here, sayingOf(parent.Message)}]
		if !isReply || !found {
			i, found = lastComment[here]
			found = found && (isReply || flat && !opens[said])
		}
		if found && !t.Suggestion {
			joined[i].Replies = append(append(joined[i].Replies, t.Message), t.Replies...)
			continue
		}
		if !t.Suggestion {
			lastComment[here] = len(joined)
		}
		if isReply { // the first reply to a suggestion stands for its reason
			said = sayingOf(parent.Message)
		}
		t.Replies = slices.Clip(t.Replies) // they are the caller's
		byOpener[opener{here, said}], joined = len(joined), append(joined, t)
	}
	return joined
}

// Without leaves out the threads that are among some others on the same text, and have nothing to add to them.
func Without(all, others []Thread) []Thread {
	keyOf := func(t Thread) string {
		said := []saying{sayingOf(t.Message)}
		for _, reply := range t.Replies {
			said = append(said, sayingOf(reply))
		}
		return fmt.Sprintf("%d %d %t %t %q %q %q", t.From, t.To, t.Suggestion, t.Resolved, t.Words.String(), t.Formats, said)
	}
	known := map[string]bool{}
	for _, t := range others {
		known[keyOf(t)] = true
	}
	return slices.DeleteFunc(slices.Clone(all), func(t Thread) bool { return known[keyOf(t)] })
}

// looksTheSame reports whether a format only spells out what some words had. LibreOffice writes the bold of a header row
// on its words, and tidies addresses.
func looksTheSame(was piece.Props, f remark.Property) bool {
	switch old := was.Get(f.Key); {
	case old == f.Value:
		return true
	case f.Key == schema.Bold:
		return old == "" && f.Value == schema.On && was.Get(schema.Header) == schema.On
	case f.Key == schema.Link:
		return isSameAddress(old, f.Value)
	}
	return false
}

// isSameAddress allows for a relative address that has been rewritten to lead from the folder of a copy.
func isSameAddress(old, now string) bool {
	old, now = tidy(old), tidy(now)
	isRelative := old != "" && old[0] != '#' && !strings.Contains(old, ":")
	isFile := strings.HasPrefix(now, "file:") || !strings.Contains(now, ":")
	return old == now || isRelative && isFile && strings.HasSuffix("/"+now, "/"+strings.TrimLeft(old, "./"))
}

func tidy(address string) string {
	if u, err := url.Parse(address); err == nil && u.Host != "" {
		u.Host, u.Path = strings.ToLower(u.Host), cmp.Or(u.Path, "/")
		address = u.String()
	}
	if plain, err := url.PathUnescape(address); err == nil {
		address = plain
	}
	return address
}

// isRealigned reports whether a paragraph's lines would move with some new properties. With no alignment, they are where its script starts.
func isRealigned(text piece.Text, p schema.Paragraph, now piece.Props) bool {
	start, styles := schema.Left, schema.SheetOf(text)
	if blocks.IsRightToLeft(text.Slice(p.From, p.To).String()) {
		start = schema.Right
	}
	before := p.Props.With(schema.Style, now.Get(schema.Style)) // a new style is a suggestion of its own
	return cmp.Or(styles.Paragraph(before).Get(schema.Align), start) != cmp.Or(styles.Paragraph(now).Get(schema.Align), start)
}

// withoutMovedBreaks leaves out the changes that only rearrange the newlines round a page break. To LibreOffice a break
// is a property of the paragraph after it, so it ends a paragraph at each, and moves one that starts a paragraph.
func withoutMovedBreaks(text piece.Text, changes []Thread) (kept []Thread) {
	for len(changes) > 0 {
		n, from, to := 0, pastBreaks(text, changes[0].From, -1), changes[0].From
		now := text.Slice(from, to)
		for ; n < len(changes) && changes[n].From >= to && changes[n].From <= pastBreaks(text, to, 1); n++ {
			now, to = join(join(now, text.Slice(to, changes[n].From)), changes[n].Words), changes[n].To
		}
		end := pastBreaks(text, to, 1)
		if old := byPages(text.Slice(from, end)); len(old) == 1 || !slices.Equal(old, byPages(join(now, text.Slice(to, end)))) {
			kept = append(kept, changes[:n]...)
		}
		changes = changes[n:]
	}
	return kept
}

func isPageBreak(props piece.Props) bool { return props.Get(schema.Field) == schema.PageBreak }

// pastBreaks returns where the newlines and page breaks at a position end, in a direction of 1 or -1.
func pastBreaks(text piece.Text, at, step int) int {
	for ; ; at += step {
		next := min(at, at+step)
		if next < 0 || next >= text.Len() || !isPageBreak(text.PropsAt(next)) && text.Slice(next, next+1).String() != "\n" {
			return at
		}
	}
}

// byPages returns the words between a text's page breaks, without the newlines next to those.
func byPages(text piece.Text) []string {
	all, from := text.String(), 0
	var pages []string
	for run := range text.Runs(0, text.Len()) {
		for at := run.From; at < run.To && isPageBreak(run.Props); at += len(schema.Object) {
			pages, from = append(pages, strings.Trim(all[from:at], "\n")), min(at+len(schema.Object), run.To)
		}
	}
	return append(pages, strings.Trim(all[from:], "\n"))
}
