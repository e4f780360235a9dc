package diff

import "quire/piece"

// Edits returns edits that turn one text into another, properties too.
func Edits(from, to piece.Text) []piece.Edit {
	return EditsOf(Texts(from, to), from, to)
}

// EditsOf is Edits, given the hunks between the texts.
func EditsOf(hunks []Hunk, from, to piece.Text) (edits []piece.Edit) {
	table, shift := piece.NewTable(from), 0
	for _, h := range hunks {
		at := h.From + shift
		e := piece.Edit{From: at, To: h.To + shift, Shared: to.Slice(at, at+len(h.Text))}
		_ = table.Apply(e) // the hunks are this text's
		edits, shift = append(edits, e), shift+len(h.Text)-(h.To-h.From)
	}
	return append(edits, formatsBetween(table.Snapshot(), to)...)
}

// formatsBetween returns the formats that give a text the properties of another
// with the same bytes.
func formatsBetween(from, to piece.Text) (formats []piece.Edit) {
	open := map[string]int{} // each key's last format
	set := func(run piece.Run, key, value string) {
		if i, ok := open[key]; ok && formats[i].To == run.From && formats[i].Value == value {
			formats[i].To = run.To
			return
		}
		open[key] = len(formats)
		formats = append(formats, piece.Edit{From: run.From, To: run.To, Key: key, Value: value})
	}
	for want := range to.Runs(0, to.Len()+1) {
		for have := range from.Runs(want.From, want.To) {
			for key := range have.Props.All() {
				if want.Props.Get(key) == "" {
					set(have, key, "")
				}
			}
			for key, value := range want.Props.All() {
				if have.Props.Get(key) != value {
					set(have, key, value)
				}
			}
		}
	}
	return formats
}
