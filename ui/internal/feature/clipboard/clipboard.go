// Package clipboard cuts, copies and pastes. It has no state: what was copied is the
// editor's, since other features copy too.
package clipboard

import (
	"errors"
	"slices"

	"quire/internal/richtext/markdown"
	"quire/internal/richtext/schema"
	"quire/piece"
	"quire/ui/internal/editing"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/job"
	"quire/ui/internal/phrase"
	"quire/ui/internal/view"
)

type clipboard struct{ editor.Host }

// New returns the feature.
func New(h editor.Host) editor.Feature {
	c := clipboard{h}
	return editor.Feature{
		Name: "clipboard",
		Commands: editor.Editing.Of([]editor.Command{
			{Name: "cut", Title: "Cut", Keys: editor.Keys{"Ctrl+X"}, Run: c.cut},
			{Name: "copy", Title: "Copy", Keys: editor.Keys{"Ctrl+C"}, Run: func(v *view.View) { c.copy(v, copied(v)) }},
			{Name: "paste", Title: "Paste", Keys: editor.Keys{"Ctrl+V"}, InField: true, Run: c.paste},
		}...),
		Input: func(v *view.View, event input.Event) bool {
			if event.Paste != nil {
				c.pasteText(v, event.Paste)
			}
			return event.Paste != nil
		},
	}
}

// copied is the view's state, with whole lines selected if nothing is.
func copied(v *view.View) editing.State {
	s := v.State()
	if !slices.ContainsFunc(s.Selections, func(sel editing.Selection) bool { return !sel.Empty() }) {
		return s.WholeLines()
	}
	return s
}

func (c clipboard) copy(v *view.View, s editing.State) bool {
	parts := s.Copy()
	if len(parts) > 0 {
		v.Marking = false
		c.Clipboard().Set(parts)
	}
	return len(parts) > 0
}

func (c clipboard) cut(v *view.View) {
	if s := copied(v); c.copy(v, s) {
		c.Apply(v, s.Type(""))
	}
}

// paste asks the system's clipboard first, if there may be one. Keys wait for
// its answer, so that they stay in order.
func (c clipboard) paste(v *view.View) {
	field := c.Overlay()
	hear := func(news job.News, _ *editor.Running) {
		switch system := len(news.Outputs) > 0; {
		case news.Failure != "":
			c.Fail(errors.New(news.Failure))
		case field == nil && system:
			c.pasteText(v, news.Outputs[0])
		case field == nil:
			c.pasteOwn(v)
		case c.Overlay() != field: // it has closed meanwhile
		case system:
			c.Keyboard().PasteInField(news.Outputs[0])
		default:
			c.Keyboard().PasteInField(c.Clipboard().Bytes())
		}
	}
	if !c.Env().Start.Clipboard || c.Keyboard().Playing() {
		hear(job.News{}, nil)
		return
	}
	c.Keyboard().HoldFor(c.Jobs().Start(v, job.Paste{}, hear))
}

func (c clipboard) pasteOwn(v *view.View) {
	own, source := c.Clipboard().Parts()
	if len(own) == 0 {
		c.Say("Nothing has been copied. Your terminal's own paste works too.")
		return
	}
	s, parts, fit := v.State(), own, true
	if source.Buffer != v.ID && source.LineEnd != s.LineEnd {
		parts, fit = withLineEnds(parts, s.LineEnd)
	}
	r, overwritten := s.Paste(parts), 0
	if s.Rich && len(parts) == 1 {
		r, overwritten = editing.PasteCounting(s, parts[0])
	}
	switch {
	case s.Rich && c.Fail(takePictures(v, c.Buffers().WithID(source.Buffer), parts)):
	case !c.Apply(v, r):
	case overwritten > 0:
		c.sayOverwritten(overwritten)
	case !fit:
		c.Say("Pasted with the other file's line ends.")
	case !s.Rich && own[0].PropsAt(0) != (piece.Props{}):
		c.Say("Pasted without its formatting, which only a .quire file holds.")
	}
}

// pasteText takes text from outside. Terminals send its line breaks as CR.
func (c clipboard) pasteText(v *view.View, text []byte) {
	s := v.State()
	if len(text) > input.MaxPasted/len(s.Selections) {
		c.Fail(editor.ErrLongPaste)
		return
	}
	words := editing.WithLineEnds(text, s.LineEnd)
	if s.Rich && len(s.Selections) == 1 && s.ParagraphProps(v.Head()).Get(schema.Style) != schema.CodeBlock {
		if cells, found := editing.TableOf(words, readMarkdown); found {
			if r, overwritten := editing.PasteCounting(s, cells); c.Apply(v, r) && overwritten > 0 {
				c.sayOverwritten(overwritten)
			}
			return
		}
	}
	c.Apply(v, s.Type(words))
}

func (c clipboard) sayOverwritten(cells int) {
	c.Say("Overwrote %s. %s undoes that.", phrase.Count(cells, "cell"), c.Commands().KeyOf("undo"))
}

// takePictures gives a document the bytes of the pictures that were copied from another, if that is still open.
func takePictures(v *view.View, source *view.Buffer, parts []piece.Text) error {
	if source == nil || source == v.Buffer {
		return nil
	}
	for _, o := range new(schema.Index).Objects(editing.Join(parts, "")) {
		if err := v.Doc.Review().Pictures().Add(source.Doc.Review().Pictures().Parts(o.Props.Get(schema.Picture))); err != nil {
			return err
		}
	}
	return nil
}

// withLineEnds converts parts, unless they are so large that they must go on
// sharing pieces, or cannot be read.
func withLineEnds(parts []piece.Text, end string) (converted []piece.Text, ok bool) {
	if editing.Join(parts, "").Len() > editor.MaxCopied {
		return parts, false
	}
	for _, part := range parts {
		text, err := part.Bytes(0, part.Len())
		if err != nil {
			return parts, false
		}
		converted = append(converted, piece.FromString(editing.WithLineEnds(text, end)))
	}
	return converted, true
}

func readMarkdown(source string) piece.Text { return markdown.Read([]byte(source)).Text() }
