package editor

import (
	"errors"
	"fmt"
	"slices"

	"quire/piece"
	"quire/ui/internal/editing"
	"quire/ui/internal/input"
	"quire/ui/internal/job"
	"quire/ui/internal/widget"
)

// mostCopied is the most that goes to the system's clipboard. More stays in the
// editor's own, which shares pieces.
const mostCopied = 8 << 20

var errLongPaste = fmt.Errorf("nothing was pasted: the limit is %d MiB. Put the text in a file, and open that", input.MostPasted>>20)

// A ClipboardSource is the document that the editor's clipboard came from.
type ClipboardSource struct {
	Buffer  int
	LineEnd string `scrub:"keep"`
}

func (e *Editor) setClipboard(parts []piece.Text) {
	e.clipboard, e.source = parts, ClipboardSource{e.view.id, e.view.state().LineEnd}
	e.do(Copy{Text: e.clipboardText()})
}

// clipboardText is nil if there is too much, or it cannot be read.
func (e *Editor) clipboardText() []byte {
	if all := editing.Join(e.clipboard, e.view.state().LineEnd); all.Len() <= mostCopied {
		if whole, err := all.Bytes(0, all.Len()); err == nil {
			return whole
		}
	}
	return nil
}

// copied is state, with whole lines selected if nothing is.
func (v *view) copied() editing.State {
	s := v.state()
	if !slices.ContainsFunc(s.Selections, func(sel editing.Selection) bool { return !sel.Empty() }) {
		return s.WholeLines()
	}
	return s
}

func (e *Editor) copy(s editing.State) bool {
	parts := s.Copy()
	if len(parts) > 0 {
		e.view.marking = false
		e.setClipboard(parts)
	}
	return len(parts) > 0
}

func (e *Editor) cut() {
	if s := e.view.copied(); e.copy(s) {
		e.apply(s.Type(""))
	}
}

// cutLines adds to the clipboard when it is pressed again, as in nano.
func (e *Editor) cutLines() {
	v, s := e.view, e.view.state().WholeLines()
	parts := s.Copy()
	if len(parts) == 0 || e.fail(v.doc.Editable()) {
		return
	}
	if v.lastRun == cutting {
		parts = append(slices.Clone(e.clipboard), parts...)
	}
	e.setClipboard([]piece.Text{editing.Join(parts, "")})
	e.applyRun(s.Type(""), cutting, false)
}

// paste asks the system's clipboard first, if there may be one. Keys wait for
// its answer, so that they stay in order.
func (e *Editor) paste() {
	field := e.overlay
	hear := func(news job.News, r *running) {
		switch {
		case news.Failure != "":
			e.fail(errors.New(news.Failure))
		case field != nil:
			e.pasteInField(field, news.Outputs)
		case len(news.Outputs) == 0:
			e.in(r.view, e.pasteOwn)
		default:
			e.in(r.view, func() { e.pasteText(news.Outputs[0]) })
		}
		e.settleViews()
	}
	if !e.start.Clipboard || e.macro.playing {
		hear(job.News{}, &running{view: e.view})
		return
	}
	e.holdKeys(0, e.startJob(e.view, job.Paste{}, hear))
}

// pasteInField gives the system's text, or else the editor's, to the overlay
// that asked for it, if that is still open.
func (e *Editor) pasteInField(field overlay, system [][]byte) {
	text := e.clipboardText()
	if len(system) > 0 {
		text = system[0]
	}
	switch {
	case e.overlay != field:
	case len(text) > widget.MostText:
		e.fail(fmt.Errorf("nothing was pasted: this field holds at most %d KiB", widget.MostText>>10))
	case len(text) > 0:
		field.handle(e, input.Event{Paste: text})
	}
}

func (e *Editor) pasteOwn() {
	if len(e.clipboard) == 0 {
		e.say("Nothing has been copied. Your terminal's own paste works too.")
		return
	}
	s, parts, fit := e.view.state(), e.clipboard, true
	if e.source.Buffer != e.view.id && e.source.LineEnd != s.LineEnd {
		parts, fit = withLineEnds(parts, s.LineEnd)
	}
	switch {
	case !e.apply(s.Paste(parts)):
	case !fit:
		e.say("Pasted with the other file's line ends.")
	case !s.Rich && e.clipboard[0].PropsAt(0) != (piece.Props{}):
		e.say("Pasted without its formatting, which only a .quire file holds.")
	}
}

// withLineEnds converts parts, unless they are so large that they must go on
// sharing pieces, or cannot be read.
func withLineEnds(parts []piece.Text, end string) (converted []piece.Text, ok bool) {
	if editing.Join(parts, "").Len() > mostCopied {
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

// pasteText takes text from outside. Terminals send its line breaks as CR.
func (e *Editor) pasteText(text []byte) {
	s := e.view.state()
	if len(text) > input.MostPasted/len(s.Selections) {
		e.fail(errLongPaste)
		return
	}
	e.apply(s.Type(editing.WithLineEnds(text, s.LineEnd)))
}
