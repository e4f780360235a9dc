// Package help shows the table of commands: as the palette, as a page of keys, and as
// the manual's page. It has no state but that of the page while it is open.
package help

import (
	"fmt"
	"strings"

	"quire/ui/internal/dialog"
	"quire/ui/internal/editor"
	"quire/ui/internal/view"
	"quire/ui/internal/widget"
)

// New returns the feature.
func New(h editor.Host) editor.Feature {
	return editor.Feature{
		Name: "help",
		Commands: editor.Help.Of([]editor.Command{
			{Name: "help", Title: "Help", Keys: editor.Keys{"F1"}, Hint: "Help", Run: func(*view.View) { h.Show(&page{Host: h}) }},
			{Name: "palette", Title: "Command palette", Keys: editor.Keys{"Ctrl+P", "Ctrl+E", "F10"}, Hint: "Commands", Palette: true, Run: func(*view.View) { palette(h) }},
		}...),
	}
}

func palette(h editor.Host) {
	all := h.Commands().All()
	items := make([]widget.Item, len(all))
	for i, c := range all {
		items[i].Label = c.Title
		if ways := h.Commands().WaysTo(c); len(ways) > 0 {
			items[i].Detail = ways[0]
		}
	}
	dialog.Choose(h, "Commands", items, func(i int) { all[i].RunIn(h.View()) })
}

// Markdown returns every command as tables, for the manual.
func Markdown(table *editor.Commands) string {
	var text strings.Builder
	all := table.All()
	for i, c := range all {
		if i == 0 || c.Group != all[i-1].Group {
			fmt.Fprintf(&text, "\n## %s\n\n| Keys | Command | Name |\n| --- | --- | --- |\n", c.Group)
		}
		fmt.Fprintf(&text, "| %s | %s | `%s` |\n", strings.ReplaceAll(strings.Join(table.WaysTo(c), ", "), "|", `\|`), c.Title, c.Name)
	}
	return text.String()
}
