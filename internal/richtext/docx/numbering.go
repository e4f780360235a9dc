package docx

import (
	"fmt"
	"strconv"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
)

// A numberingID names a w:num. The first four also name the definitions, of which there are no
// more, since a definition for each list would be far larger than the text.
type numberingID int

const (
	bullets numberingID = iota + 1
	emptyBoxes
	tickedBoxes
	numbers
)

// numbering has a w:num for each numbered list, which starts the count again.
type numbering struct {
	ids      map[*blocks.List]numberingID
	restarts []restart
	proposed map[int]*blocks.List // by remark: the list that its change of format would make
}

type restart struct{ level, start int }

func (n *numbering) idOf(list *blocks.List, level int, task string) numberingID {
	switch {
	case list.Numbered:
	case task == schema.ToDo:
		return emptyBoxes
	case task == schema.Done:
		return tickedBoxes
	default:
		return bullets
	}
	if n.ids == nil {
		n.ids = map[*blocks.List]numberingID{}
	}
	if n.ids[list] == 0 {
		n.ids[list] = numbers + numberingID(len(n.restarts))
		n.restarts = append(n.restarts, restart{level, list.Start})
	}
	return n.ids[list]
}

func (n *numbering) proposedBy(remark int, numbered bool) *blocks.List {
	if n.proposed == nil {
		n.proposed = map[int]*blocks.List{}
	}
	if n.proposed[remark] == nil {
		n.proposed[remark] = &blocks.List{Numbered: numbered, Start: 1}
	}
	return n.proposed[remark]
}

func boxOf(task string) string {
	if task == schema.Done {
		return "☒"
	}
	return "☐"
}

func (w *writer) numberingPart() {
	w.put(`<w:numbering `, namespaces, `>`)
	for id := bullets; id <= numbers; id++ {
		fmt.Fprintf(w.out, `<w:abstractNum w:abstractNumId="%d"><w:multiLevelType w:val="multilevel"/>`, id)
		for level := range schema.MaxIndent + 1 {
			kind, marker, font := "bullet", [...]string{"•", "◦", "▪"}[level%3], ""
			switch id {
			case numbers:
				kind, marker = "decimal", "%"+strconv.Itoa(level+1)+"."
			case emptyBoxes:
				marker, font = boxOf(schema.ToDo), boxFont
			case tickedBoxes:
				marker, font = boxOf(schema.Done), boxFont
			}
			fmt.Fprintf(w.out, `<w:lvl w:ilvl="%d"><w:start w:val="1"/><w:numFmt w:val="%s"/><w:lvlText w:val="%s"/><w:lvlJc w:val="left"/>`+
				`<w:pPr><w:ind w:left="%d" w:hanging="360"/></w:pPr>%s</w:lvl>`, level, kind, marker, (level+1)*indentStep, font)
		}
		w.put(`</w:abstractNum>`)
	}
	for id := bullets; id < numbers; id++ {
		fmt.Fprintf(w.out, `<w:num w:numId="%d"><w:abstractNumId w:val="%[1]d"/></w:num>`, id)
	}
	for i, r := range w.numbering.restarts {
		fmt.Fprintf(w.out, `<w:num w:numId="%d"><w:abstractNumId w:val="%d"/><w:lvlOverride w:ilvl="%d"><w:startOverride w:val="%d"/></w:lvlOverride></w:num>`,
			int(numbers)+i, numbers, r.level, r.start)
	}
	w.put(`</w:numbering>`)
}

const boxFont = `<w:rPr><w:rFonts w:ascii="Segoe UI Symbol" w:hAnsi="Segoe UI Symbol" w:eastAsia="Segoe UI Symbol" w:cs="Segoe UI Symbol"/></w:rPr>`
