package code

import (
	"slices"
	"strings"

	"quire/internal/language"
	"quire/piece"
	"quire/ui/internal/batch"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/view"
)

// menuPause is how many milliseconds after a key completions are asked for, so that a burst asks once.
const menuPause = 60

// assist is what shows beside the cursor. None of it takes the keyboard: typing goes on under it.
type assist struct {
	*code
	menu *menu
	tip  *tip
	due  int64 // when to ask for completions, or 0

	key              input.Key // that is being handled, and
	before           int       // the version that it found
	listing, signing *editor.Running
}

// A menu is completions for the name that is being typed.
type menu struct {
	language.Version
	Items  []language.Item
	At     int  // the cursor, when they were asked for
	Chosen int  // among those that fit what has been typed since
	Picked bool // the user has moved in it, so Enter is for the menu
}

// A tip is help for a name, or the signature of a call.
type tip struct {
	language.Version
	Lines    []string `scrub:"words"`
	From, To int      // what stands out in the first
	Call     bool     // it stays while the user types
}

func (a *assist) intercept(event input.Event) bool {
	v := a.View()
	if a.Overlay() != nil || !a.serves(v.Buffer) {
		return false
	}
	items, shown := a.fitting(v), a.menu != nil || a.tip != nil
	switch key := event.Key; {
	case len(items) > 1 && (key == "Down" || key == "Up"):
		a.menu.Chosen, a.menu.Picked = (a.menu.Chosen+len(items)+map[input.Key]int{"Down": 1, "Up": -1}[key])%len(items), true
		return true
	case len(items) > 0 && (key == "Tab" || key == "Enter" && a.menu.Picked):
		a.accept(v, items[min(a.menu.Chosen, len(items)-1)])
		return true
	case key == "Esc" && shown:
		seen := len(items) > 0 || a.tip != nil
		a.closeMenu()
		a.closeTip()
		return seen
	}
	if _, types := event.Key.Text(); !types && event.Key != "Backspace" {
		a.closeMenu()
		a.closeTip()
		return false
	}
	if a.tip != nil && !a.tip.Call {
		a.closeTip()
	}
	a.key, a.before = event.Key, v.Track().Version
	return false
}

func (a *assist) closeMenu() {
	a.Jobs().Stop(a.listing)
	a.menu, a.due = nil, 0
}

func (a *assist) closeTip() {
	a.Jobs().Stop(a.signing)
	a.tip = nil
}

// update follows a key that has typed, once that is done.
func (a *assist) update() {
	v, key := a.View(), a.key
	a.key = ""
	if a.Overlay() != nil || a.menu != nil && a.menu.Buffer != v.ID || a.tip != nil && a.tip.Buffer != v.ID {
		a.closeMenu()
		a.closeTip()
	}
	assisted := a.serves(v.Buffer) && len(v.Selections) == 1 && !v.Suggesting && a.Env().Settings.AutoComplete
	if text, _ := key.Text(); key != "" && assisted && v.Track().Version != a.before {
		a.typed(v, text)
	}
	if due := a.askAt(); due != 0 && due <= a.Env().Millis() {
		a.due = 0
		if assisted {
			a.listing = a.askQuietly(v, language.Completion, a.menuFor(v))
		}
	}
}

// askAt returns when to ask for completions, or 0. An answer that is on its way is waited
// for, or a server that is slower than the typist would never be heard.
func (a *assist) askAt() int64 {
	if a.Jobs().Has(a.listing) {
		return 0
	}
	return a.due
}

// typed is told of a character, or with "", of Backspace.
func (a *assist) typed(v *view.View, text string) {
	from, _ := nameAround(v.Text(), v.Head())
	before := v.Text().Slice(max(0, from-2), from).String()
	member := strings.HasSuffix(before, ".") || before == "->" || before == "::"
	wanted := (from < v.Head() || member) && (text != "" || a.menu != nil)
	if !wanted || from == v.Head() { // what was offered is for another name
		a.closeMenu()
	}
	if wanted {
		a.due = a.Env().Millis() + menuPause
	}
	if a.menu != nil {
		a.menu.Chosen, a.menu.Picked = 0, false
	}
	if text == "(" || text == "," || a.tip != nil && (text == ")" || text == "") {
		a.Jobs().Stop(a.signing)
		a.signing = a.askQuietly(v, language.Signature, func(answer *language.Answer) { a.showTip(v, answer, true) })
	}
}

func (a *assist) menuFor(v *view.View) func(*language.Answer) {
	m := &menu{Version: v.Version(), At: v.Head()}
	return func(answer *language.Answer) {
		m.Items = answer.Items
		if a.menu == nil || !a.menu.Picked { // or the row that the user is about to take would change
			a.menu = m
		}
		if len(a.menu.Items) == 0 {
			a.menu = nil
		}
	}
}

func (a *assist) complete(v *view.View) {
	if !a.mayEdit(v) {
		return
	}
	show := a.menuFor(v)
	a.ask(v, "Finding completions", a.spotOf(v, language.Completion), func(answer *language.Answer) {
		show(answer)
		if len(a.fitting(v)) == 0 {
			a.Say("No completions.")
			return
		}
		a.menu.Picked = true
	})
}

func (a *assist) help(v *view.View) {
	a.ask(v, "Asking for help", a.spotOf(v, language.Help), func(answer *language.Answer) {
		a.showTip(v, answer, false)
		if a.tip == nil {
			a.Say("There is no help for this.")
		}
	})
}

func (a *assist) showTip(v *view.View, answer *language.Answer, call bool) {
	a.tip = nil
	if len(answer.Lines) > 0 {
		a.tip = &tip{language.Version{Buffer: v.ID}, answer.Lines, answer.From, answer.To, call}
	}
}

// fitting returns the menu's items that go on from what is before the cursor now, with From moved there.
// A word that has been typed in full needs no menu, which would only take Down and Tab.
func (a *assist) fitting(v *view.View) (items []language.Item) {
	m := a.menu
	if m == nil || m.Buffer != v.ID || len(v.Selections) != 1 || v.Suggesting {
		return nil
	}
	head := v.Head()
	word, _ := nameAround(v.Text(), head)
	for _, item := range m.Items {
		// The byte before is found, since what is typed at From itself would push that along.
		_, from, intact := v.Locate(m.Edits, max(0, item.From-1), item.From)
		if item.From == 0 {
			from = 0
		}
		if !intact || from > head || head-from > longestName || from < word && m.At == item.From {
			continue
		}
		typed := v.Text().Slice(max(from, word), head).String()
		if typed == item.Text && len(item.Also) == 0 && len(items) == 0 {
			return nil
		}
		item.From = from
		if language.Offers(item.Text, typed) {
			items = append(items, item)
		}
	}
	if len(items) > 1 {
		typed := v.Text().Slice(word, head).String()
		slices.SortStableFunc(items, func(x, y language.Item) int {
			return language.Looseness(x.Text, typed) - language.Looseness(y.Text, typed)
		})
	}
	return items
}

func (a *assist) accept(v *view.View, item language.Item) {
	word := piece.Edit{From: item.From, To: v.Head(), Text: item.Text}
	from, to := nameAround(v.Text(), v.Head())
	// Any other rest of the name may be a word of its own, which the user is typing in front of.
	if typed := v.Head() - max(from, item.From); len(item.Text) >= typed+to-v.Head() && strings.HasSuffix(item.Text, v.Text().Slice(v.Head(), to).String()) {
		word.To = to
	}
	edits, _ := batch.Located(v.Buffer, a.menu.Edits, item.Also) // the word is of use without them
	edits = append(slices.DeleteFunc(edits, func(e piece.Edit) bool { return e.To > word.From && e.From <= word.To }), word)
	slices.SortStableFunc(edits, func(x, y piece.Edit) int { return x.From - y.From })
	a.closeMenu()
	v.StartCommand()
	v.MoveTo(v.Snap(word.To))
	a.Apply(v, v.State().Splice(edits))
}
