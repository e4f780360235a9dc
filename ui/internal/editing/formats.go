package editing

import (
	"maps"
	"slices"
	"strconv"

	"quire/internal/richtext/schema"
	"quire/piece"
)

// InForce returns the properties at a selection, and those of its paragraph
// alone, each with the paragraph's style under them.
func (s State) InForce(sel Selection) (all, paragraph piece.Props) {
	paragraph = schema.SheetOf(s.Text).Paragraph(s.ParagraphProps(sel.From()))
	return schema.Over(s.inheritedProps(sel.From(), sel.To()), paragraph), paragraph
}

func (s State) formats(edits []piece.Edit) Result { return Result{edits, slices.Clone(s.Selections)} }

// Format sets character properties on each selection.
func (s State) Format(changes ...Setting) Result {
	var edits []piece.Edit
	for _, sel := range s.Selections {
		for _, c := range changes {
			if !sel.Empty() && (c.Key != schema.Task || c.Value != "" || s.Text.PropsAt(sel.From()).Get(c.Key) != "") { // most items have no box to take off
				edits = append(edits, piece.Edit{From: sel.From(), To: sel.To(), Key: c.Key, Value: c.Value})
			}
		}
	}
	return s.formats(edits)
}

// paragraphs returns the ranges of whole paragraphs that the selections touch.
func (s State) paragraphs() (ranges []Selection) {
	for _, sel := range s.Selections {
		r := Selection{Anchor: s.LineStart(sel.From()), Head: s.paragraphEnd(max(sel.From(), sel.To()-1))}
		if n := len(ranges) - 1; n >= 0 && r.Anchor < ranges[n].Head {
			ranges[n].Head = r.Head
		} else {
			ranges = append(ranges, r)
		}
	}
	return ranges
}

// FormatParagraphs sets paragraph properties wherever the selections are.
func (s State) FormatParagraphs(changes ...Setting) Result {
	whole := s
	whole.Selections = s.paragraphs()
	return s.formats(whole.Format(changes...).Edits)
}

// IndentParagraphs moves each selected paragraph in or out.
func (s State) IndentParagraphs(steps int) Result {
	var edits []piece.Edit
	sheet := schema.SheetOf(s.Text)
	for _, r := range s.paragraphs() {
		for from := r.From(); from < r.To(); from = s.paragraphEnd(from) {
			first := s.Text.PropsAt(from)
			e := piece.Edit{From: from, To: s.paragraphEnd(from), Key: schema.Indent}
			n := min(max(schema.IndentOf(sheet.Paragraph(first))+steps, 0), schema.MaxIndent)
			if n != schema.IndentOf(sheet.Style(first.Get(schema.Style))) {
				e.Value = strconv.Itoa(n)
			}
			if e.Value != first.Get(schema.Indent) {
				edits = append(edits, e)
			}
		}
	}
	return s.formats(edits)
}

// ClearFormats removes the character properties of the selections, and the
// paragraph properties of the paragraphs that they hold whole or, if empty, are in.
func (s State) ClearFormats() Result {
	var edits []piece.Edit
	remove := func(from, to int, test func(string) bool) {
		keys := map[string]bool{}
		for run := range s.Text.Runs(from, to) {
			for key := range schema.Only(run.Props, test).All() {
				keys[key] = true
			}
		}
		for _, key := range slices.Sorted(maps.Keys(keys)) {
			edits = append(edits, piece.Edit{From: from, To: to, Key: key})
		}
	}
	for _, sel := range s.Selections {
		remove(sel.From(), sel.To(), func(key string) bool { return schema.IsCharacter(key) && !schema.IsObjectKey(key) })
		from, to := s.LineStart(sel.From()), s.paragraphEnd(sel.To())
		if end, _ := s.LineStop(sel.To()); !sel.Empty() {
			if from < sel.From() {
				from = s.paragraphEnd(from)
			}
			if start := s.LineStart(sel.To()); sel.To() < end || sel.To() == start && end < s.Text.Len() {
				to = start
			}
		}
		remove(from, to, func(key string) bool { return schema.IsParagraph(key) && !schema.IsPlaceKey(key) })
	}
	return s.formats(edits)
}

// DefineStyle makes a style what is in force at a selection. The paragraph
// there takes the style, and loses the formats that the style now gives it.
func DefineStyle(s State, name string, sel Selection) Result {
	inForce, _ := s.InForce(sel)
	from, to, end := s.LineStart(sel.From()), s.paragraphEnd(sel.From()), s.Text.Len()
	edits := []piece.Edit{{From: end, To: end + 1, Key: schema.StylePrefix + name, Value: schema.Definition(inForce)}}
	for key := range schema.Over(s.ParagraphProps(from), s.inheritedProps(sel.From(), sel.To())).All() {
		if key != schema.Style && key != schema.Link && !schema.IsPlaceKey(key) {
			edits = append(edits, piece.Edit{From: from, To: to, Key: key})
		}
	}
	if name == schema.Body {
		name = ""
	}
	return s.formats(append(edits, piece.Edit{From: from, To: to, Key: schema.Style, Value: name}))
}

// LinkAt returns the link that holds pos or ends there, or an empty selection.
func LinkAt(s State, pos int) Selection {
	link, previous := Cursor(pos), ""
	end, _ := s.LineStop(pos)
	for run := range s.Text.Runs(s.LineStart(pos), end) {
		address := run.Props.Get(schema.Link)
		switch {
		case address != "" && address == previous:
			link.Head = run.To
		case !link.Empty() && link.Head >= pos, run.From > pos:
			return link
		case address != "":
			link = Selection{Anchor: run.From, Head: run.To}
		default:
			link = Cursor(pos)
		}
		previous = address
	}
	return link
}

// NewParagraph is Enter in a formatted text. A list goes on, and ends at an
// empty item, as a quotation does. What follows a heading is body text.
func (s State) NewParagraph() Result {
	if !slices.ContainsFunc(s.Selections, func(sel Selection) bool { return !isEmptyItem(s, sel) }) {
		return leaveItems(s)
	}
	w := s.writer()
	if sel := s.Selections[0]; len(s.Selections) == 1 && sel.Empty() {
		if r, left := leaveTable(s, sel.Head); left {
			return r
		} else if reads := s.ParagraphProps(sel.Head); s.Suggesting && sel.Head < s.Text.Len() && s.endsParagraph(sel.Head) && s.following(sel.Head) != reads {
			w.insertParagraphs(sel.Head+1, paragraphsOf(s.following(sel.Head)))
			return w.result(sel.Head + 1)
		}
	}
	w.do(s.Type("\n"))
	for _, sel := range w.Selections {
		w.restore(sel.Head, w.following(sel.Head))
	}
	return Result{w.edits, w.Selections}
}

// leaveItems is Enter on empty items. The first of the two empty lines that end some code was only the way out, so it goes.
func leaveItems(s State) Result {
	w := s.writer()
	w.do(Unlist(s))
	var spare []piece.Edit
	for _, sel := range s.Selections {
		reads := s.ParagraphProps(sel.Head)
		if reads.Get(schema.Style) == schema.CodeBlock && w.ParagraphProps(sel.Head) != reads && w.ParagraphProps(sel.Head-1) == reads {
			spare = append(spare, piece.Edit{From: sel.Head - 1, To: sel.Head})
		}
	}
	w.do(w.Splice(spare))
	return Result{w.edits, w.Selections}
}

// following returns the properties of the paragraph that Enter starts at a position.
func (s State) following(pos int) piece.Props {
	reads := s.ParagraphProps(pos)
	if style := reads.Get(schema.Style); s.endsParagraph(pos) && (style == schema.Title || schema.HeadingLevel(style) > 0) {
		return schema.Only(reads, schema.IsPlaceKey)
	}
	if reads.Get(schema.Task) == schema.Done && s.endsParagraph(pos) {
		reads = reads.With(schema.Task, schema.ToDo)
	}
	// After a line break, it is like the line that the paragraph began with.
	for start := s.LineStart(pos); reads.Get(schema.LineBreak) != "" && start > 0 && s.PlaceAt(start-1) == s.PlaceAt(pos); {
		start = s.LineStart(start - 1)
		reads = s.ParagraphProps(start)
	}
	return reads.With(schema.LineBreak, "")
}

// LineBreak starts a new line in the same paragraph.
func (s State) LineBreak() Result {
	w := s.writer()
	w.do(s.Type("\n"))
	for _, sel := range w.Selections {
		reads := w.ParagraphProps(sel.Head).With(schema.LineBreak, schema.On)
		if reads.Get(schema.List) != "" {
			reads = reads.With(schema.List, "").With(schema.Task, "").With(schema.Indent, strconv.Itoa(schema.IndentOf(reads)+1))
		}
		w.restore(sel.Head, reads)
	}
	return Result{w.edits, w.Selections}
}

func (s State) endsParagraph(pos int) bool {
	end, _ := s.LineStop(pos)
	return end == pos
}

func isEmptyItem(s State, sel Selection) bool {
	end, _ := s.LineStop(sel.Head)
	if reads := s.ParagraphProps(sel.Head); reads.Get(schema.Style) == schema.CodeBlock {
		// Code has blank lines, so it takes two to end it.
		return AtItemStart(s, sel) && end == sel.Head && sel.Head > 0 && s.LineStart(sel.Head-1) == sel.Head-1
	}
	return AtItemStart(s, sel) && end == sel.Head
}

// AtItemStart reports whether a cursor is at the start of a list item, a
// quotation or a line of code.
func AtItemStart(s State, sel Selection) bool {
	reads := s.ParagraphProps(sel.Head)
	style := reads.Get(schema.Style)
	return sel.Empty() && s.LineStart(sel.Head) == sel.Head &&
		(reads.Get(schema.List) != "" || style == schema.Quotation || style == schema.CodeBlock)
}

// Unlist takes the selected items one step out of their list or quotation.
func Unlist(s State) Result {
	switch reads := s.ParagraphProps(s.Selections[0].Head); {
	case reads.Get(schema.List) == "" && reads.Get(schema.Language) != "":
		return s.FormatParagraphs(Setting{schema.Style, ""}, Setting{schema.Language, ""})
	case reads.Get(schema.List) == "":
		return s.FormatParagraphs(Setting{schema.Style, ""})
	case schema.IndentOf(reads) > 0:
		return s.IndentParagraphs(-1)
	}
	return s.FormatParagraphs(Setting{schema.List, ""}, Setting{schema.Task, ""})
}
