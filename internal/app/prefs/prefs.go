// Package prefs is the settings that the editor works with, as plain data. Package
// config reads them from their files.
package prefs

// Editor is the settings of the editor itself. It holds no secret, so a
// recording may.
type Editor struct {
	Theme        string `toml:"theme" scrub:"keep"`
	LineNumbers  bool   `toml:"line_numbers"`
	Wrap         bool   `toml:"wrap"`
	Whitespace   bool   `toml:"whitespace"`
	ScrollBar    bool   `toml:"scroll_bar"`
	Highlight    bool   `toml:"highlight"`
	AutoIndent   bool   `toml:"auto_indent"`
	AutoComplete bool   `toml:"auto_complete" json:",omitempty"`
	FormatOnSave bool   `toml:"format_on_save" json:",omitempty"`
	Mouse        bool   `toml:"mouse"`
	TabWidth     int    `toml:"tab_width"`

	ScrollMargin int `toml:"scroll_margin" json:",omitempty"` // rows kept in view above and below the cursor

	Spelling  bool   `toml:"spelling" json:",omitempty"`
	Hyphenate bool   `toml:"hyphenate" json:",omitempty"`
	Language  string `toml:"language" json:",omitempty" scrub:"keep"` // of a text that names none; "" is the locale's

	Keys map[string]string `toml:"keys" json:",omitempty" scrub:"keep"` // a command's name for each key; "" frees the key
	Run  []Binding         `toml:"run" json:",omitempty"`
}

// A Binding gives a key a shell command.
type Binding struct {
	Key     string `toml:"key" scrub:"keep"`
	Command string `toml:"command" scrub:"words"`
}

// Themes lists the values of Theme.
func Themes() []string { return []string{"terminal", "dark", "light"} }

// Defaults returns the editor's settings when nothing is set.
func Defaults() Editor {
	return Editor{
		Theme: "terminal", LineNumbers: true, Wrap: true, ScrollBar: true, Highlight: true, AutoIndent: true, AutoComplete: true, Mouse: true, TabWidth: 4, ScrollMargin: 3,
		Spelling: true, Hyphenate: true,
	}
}

// FileStyle is what a file's .editorconfig asks for. The zero value asks nothing.
type FileStyle struct {
	Tabs, Spaces   bool   `json:",omitempty"`
	IndentSize     int    `json:",omitempty"`
	TabWidth       int    `json:",omitempty"`
	LineEnd        string `json:",omitempty" scrub:"keep"` // for a file that has no line end yet
	TrimBlanks     bool   `json:",omitempty"`              // at the ends of the lines that were edited
	NoFinalNewline bool   `json:",omitempty"`
	FinalNewline   bool   `json:",omitempty"`
}
