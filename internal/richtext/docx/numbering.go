package docx

import (
	"fmt"
	"strings"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
)

// numberingXML returns numbering.xml. Each list has its own definition, because only
// that makes every program restart the numbers.
func numberingXML(lists []*blocks.List) string {
	var b strings.Builder
	b.WriteString(`<w:numbering ` + namespaces + `>`)
	for _, l := range lists {
		fmt.Fprintf(&b, `<w:abstractNum w:abstractNumId="%d"><w:multiLevelType w:val="multilevel"/>`, l.ID)
		for level := range schema.MaxIndent + 1 {
			kind, marker := "bullet", [...]string{"•", "◦", "▪"}[level%3]
			if l.Numbered {
				kind, marker = "decimal", fmt.Sprintf("%%%d.", level+1)
			}
			fmt.Fprintf(&b, `<w:lvl w:ilvl="%d"><w:start w:val="%d"/><w:numFmt w:val="%s"/><w:lvlText w:val="%s"/><w:lvlJc w:val="left"/>`+
				`<w:pPr><w:ind w:left="%d" w:hanging="360"/></w:pPr></w:lvl>`, level, l.Start, kind, marker, (level+1)*indentStep)
		}
		b.WriteString(`</w:abstractNum>`)
	}
	for _, l := range lists {
		fmt.Fprintf(&b, `<w:num w:numId="%d"><w:abstractNumId w:val="%[1]d"/></w:num>`, l.ID)
	}
	return b.String() + `</w:numbering>`
}
