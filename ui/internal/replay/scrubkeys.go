package replay

import (
	"cmp"
	"slices"
	"strings"

	"quire/internal/richtext/schema"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
)

// A typedInput is a typed character or a paste.
type typedInput struct {
	line, from, to int // its bytes in the typing
	intent         editor.Intent
	entry          int // equal for the strokes of one answer to a prompt
}

// noteKey surveys an event, given what the editor took it for.
func (s *scrubber) noteKey(line int, event *editor.Event, intent editor.Intent) {
	text, typed := event.Key.Text()
	if !typed {
		text = string(event.Paste)
	}
	switch {
	case text != "":
		from := s.keys.add(text)
		s.inputs = append(s.inputs, typedInput{line, from, from + len(text), intent, s.entries})
	case event.Key == "Backspace":
		s.keys.backspace(1)
	case event.Key != "":
		s.entries++
	}
}

// rewriteKeys changes the keys and pastes of the surveyed lines.
func (s *scrubber) rewriteKeys(lines []Line) {
	s.keys.apply(s.masked)
	for rest := s.inputs; len(rest) > 0; {
		first, n := rest[0], 1
		for n < len(rest) && rest[n].intent == first.intent && rest[n].entry == first.entry {
			n++
		}
		text := s.entry(first.intent, string(s.keys.all[first.from:rest[n-1].to]))
		for _, k := range rest[:n] {
			event, part := lines[k.line].Event, text[k.from-first.from:k.to-first.from]
			if _, typed := event.Key.Text(); !typed {
				event.Paste = []byte(part)
			} else if strings.Trim(part, "x") == "" {
				event.Key = "x" // one key, though it masks a longer character
			} else {
				event.Key = input.Key(part)
			}
		}
		rest = rest[n:]
	}
}

func (s *scrubber) entry(intent editor.Intent, text string) string {
	builtIn := func(name string) bool { return strings.HasPrefix(name, strings.ToLower(text)) }
	switch {
	case intent == editor.ForCommand, intent == editor.ForList,
		intent == editor.ForStyle && slices.ContainsFunc(schema.Sheet{}.Names(), builtIn):
		return text
	case intent == editor.ForPath:
		return s.path(text)
	}
	return s.words(text)
}

// rewriteBlocks joins the neighbouring blocks of a huge file first, since a
// character or a secret may lie across two.
func (s *scrubber) rewriteBlocks(lines []Line) {
	var blocks []*Block
	for _, line := range lines {
		if line.Block != nil {
			blocks = append(blocks, line.Block)
		}
	}
	slices.SortFunc(blocks, func(a, b *Block) int { return cmp.Or(cmp.Compare(a.Origin, b.Origin), cmp.Compare(a.Offset, b.Offset)) })
	for len(blocks) > 0 {
		first, n := blocks[0], 0
		var joined []byte
		for ; n < len(blocks) && blocks[n].Origin == first.Origin && blocks[n].Offset-first.Offset <= int64(len(joined)); n++ {
			held := len(joined) - int(blocks[n].Offset-first.Offset)
			joined = append(joined, blocks[n].Data[min(held, len(blocks[n].Data)):]...)
		}
		joined = []byte(s.words(string(joined)))
		for _, b := range blocks[:n] {
			copy(b.Data, joined[b.Offset-first.Offset:])
		}
		blocks = blocks[n:]
	}
}
