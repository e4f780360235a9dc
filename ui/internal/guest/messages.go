package guest

import "quire/ui/internal/guest/units"

// The page's source has the same types, in messages.ts. All positions count the units of the page's text.

// A Request is what the page asks for.
type Request struct {
	Do         string      `json:"do"`
	Selections []Selection `json:"selections"` // the main one first
	Window     Range       `json:"window"`     // what is on screen, or near it
	Suggesting bool        `json:"suggesting"`

	Changes []units.Change `json:"changes"` // ascending, and all in the text as it is
	Key     string         `json:"key"`
	Value   string         `json:"value"`
	IDs     []string       `json:"ids"`
	Data    []byte         `json:"-"`
}

// A Range is the units from one position up to another.
type Range struct {
	From int `json:"from"`
	To   int `json:"to"`
}

// A Selection is a cursor at Head, and the text between there and Anchor.
type Selection struct {
	Anchor int `json:"anchor"`
	Head   int `json:"head"`
}

// An Update is the answer to a request. What it leaves out is as it was.
type Update struct {
	Problem    string         `json:"problem,omitempty"`
	Opened     *Opened        `json:"opened,omitempty"`
	Changes    []units.Change `json:"changes,omitempty"` // each in the text that the one before leaves
	Selections []Selection    `json:"selections,omitempty"`
	Look       *Look          `json:"look,omitempty"`
	Here       *Here          `json:"here,omitempty"`
	Share      *Share         `json:"share,omitempty"`
	Files      *[]File        `json:"files,omitempty"`
	Threads    *[]Thread      `json:"threads,omitempty"` // all of them
	News       []Change       `json:"news,omitempty"`
	Value      string         `json:"value,omitempty"`
	Data       []byte         `json:"-"`
}

// Opened is a text that takes the place of the one on the page.
type Opened struct {
	ID     string `json:"id"`
	Name   string `json:"name"`
	Rich   bool   `json:"rich"`
	Indent string `json:"indent"` // one step of its own
	Text   string `json:"text"`
}

// A Share is the state of the whole link.
type Share struct {
	Link   string    `json:"link"`
	Role   string    `json:"role"`
	Folder string    `json:"folder"` // its name, if it is one
	State  string    `json:"state"`
	Unsent int       `json:"unsent"`
	Reason string    `json:"reason"`
	People []Visitor `json:"people"`
}

// An Author is a name, and a number that chooses its colour.
type Author struct {
	Name   string `json:"name"`
	Colour int    `json:"colour"`
}

// A Visitor is someone else who is here.
type Visitor struct {
	Author
	ID         string      `json:"id"`
	File       string      `json:"file"`
	Selections []Selection `json:"selections,omitempty"` // if they are in the page's text
}

// A File is one of a folder's.
type File struct {
	ID     string `json:"id"`
	Path   string `json:"path"`
	Binary bool   `json:"binary"`
}

// A Look says how to draw a range of the text.
type Look struct {
	Range
	Lines   []Line   `json:"lines,omitempty"`
	Runs    []Run    `json:"runs,omitempty"`
	Objects []Object `json:"objects,omitempty"`
	Threads []Thread `json:"threads,omitempty"` // the open ones there
	Review  int      `json:"review"`            // grows whenever any thread changes
}

// A Line is a paragraph of a formatted text.
type Line struct {
	Range
	Style     string `json:"style,omitempty"`
	Align     string `json:"align,omitempty"`
	Indent    int    `json:"indent,omitempty"`
	Quoted    bool   `json:"quoted,omitempty"`
	Continues bool   `json:"continues,omitempty"` // the paragraph before, after a line break
	List      string `json:"list,omitempty"`
	Number    string `json:"number,omitempty"` // of the item
	Task      string `json:"task,omitempty"`
	Note      string `json:"note,omitempty"`    // the number of the footnote that it is in
	Further   bool   `json:"further,omitempty"` // it is not the first of that footnote
	Cell      *Cell  `json:"cell,omitempty"`
}

// A Cell says where a paragraph is in a table.
type Cell struct {
	Table  string  `json:"table"`
	Row    string  `json:"row"`
	Column int     `json:"column"`
	Widths []Width `json:"widths,omitempty"` // of all the columns; only the first paragraph of a row has them
	Header bool    `json:"header,omitempty"`
}

// A Width is what a column needs for its longest word, and for its longest paragraph, in letters.
type Width struct {
	Least int `json:"least"`
	Most  int `json:"most"`
}

// Formats is the character formats that are in force.
type Formats struct {
	On        []string `json:"on,omitempty"` // bold, italic, underline, strike, code, super or sub
	Colour    string   `json:"colour,omitempty"`
	Highlight string   `json:"highlight,omitempty"`
	Link      string   `json:"link,omitempty"`
}

// A Run is a range with the same formats throughout.
type Run struct {
	Range
	Formats
}

// An Object is a character that stands for a footnote's mark, a picture or a field.
type Object struct {
	At       int       `json:"at"`
	Kind     string    `json:"kind"` // note, picture, contents or page-break
	Label    string    `json:"label"`
	Picture  string    `json:"picture,omitempty"`
	Width    int       `json:"width,omitempty"` // in points
	Headings []Heading `json:"headings,omitempty"`
}

// A Heading is an entry of a table of contents.
type Heading struct {
	Level int    `json:"level"`
	Words string `json:"words"`
}

// Here is what is in force at the main selection of a formatted text.
type Here struct {
	Formats
	Line   Line     `json:"line"`
	Styles []string `json:"styles"` // all that there are
}

// A Remark is what one person said.
type Remark struct {
	ID     string `json:"id"`
	Author Author `json:"author"`
	Time   int64  `json:"time"`
	Text   string `json:"text"`
	Mine   bool   `json:"mine,omitempty"`
	Unseen bool   `json:"unseen,omitempty"`
}

// A Thread is a comment, a suggestion or a collision.
type Thread struct {
	Remark
	Kind        string   `json:"kind"`
	Status      string   `json:"status"`
	Quote       string   `json:"quote"`
	Trouble     string   `json:"trouble,omitempty"`
	Replacement string   `json:"replacement,omitempty"`
	Formats     string   `json:"formats,omitempty"`
	Cells       int      `json:"cells,omitempty"` // that a suggestion adds to a table
	Words       Range    `json:"words"`
	Added       Range    `json:"added"`
	Replies     []Remark `json:"replies,omitempty"`
	Sides       []Side   `json:"sides,omitempty"`
}

// A Side is one person's version of the words of a collision.
type Side struct {
	Author string `json:"author"`
	Text   string `json:"text"`
}

// A Change is what someone did since the last visit.
type Change struct {
	Range
	Author  Author `json:"author"`
	Time    int64  `json:"time"`
	Added   bool   `json:"added"`
	Summary string `json:"summary"`
}
