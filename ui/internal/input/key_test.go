package input

import (
	"encoding/json"
	"reflect"
	"testing"
)

func TestParseKey(t *testing.T) {
	for text, want := range map[string]Key{
		"a": "a", "A": "A", "é": "é", "+": "+", "space": " ", "shift+a": "A",
		"ctrl+s": "Ctrl+S", "SHIFT+ctrl+z": "Ctrl+Shift+Z", "shift+alt+control+up": "Ctrl+Alt+Shift+Up",
		"ctrl+space": "Ctrl+Space", "Ctrl++": "Ctrl++", "ctrl+/": "Ctrl+/", "alt+é": "Alt+É",
		"pagedown": "PgDn", "f10": "F10", "escape": "Esc", "shift+tab": "Shift+Tab",
		"": "", "ctrl": "", "ctrl+": "", "f0": "", "f25": "", "hyper+a": "", "ab": "", "\x1b": "", "\xff": "",
	} {
		got, err := ParseKey(text)
		if got != want || (err != nil) != (want == "") {
			t.Errorf("ParseKey(%q) = %q, %v; want %q", text, got, err, want)
		}
		if again, _ := ParseKey(string(want)); again != want {
			t.Errorf("the normal form %q parses as %q", want, again)
		}
	}
}

func TestText(t *testing.T) {
	for key, want := range map[Key]string{"a": "a", " ": " ", "漢": "漢", "\uFFFD": "\uFFFD", "": "", "Up": "", "Alt+A": "", "\n": ""} {
		if got, ok := key.Text(); got != want || ok != (want != "") {
			t.Errorf("%q types %q, %v", key, got, ok)
		}
	}
}

func TestEventsSurviveJSON(t *testing.T) {
	want := []Event{
		{Key: "Ctrl+S"}, {Paste: []byte("a\xff\r\n")}, {Size: &Size{80, 24}},
		{Mouse: &Mouse{X: 1, Y: 2, Action: Drag, Button: LeftButton, Shift: true}},
	}
	text, err := json.Marshal(want)
	if err != nil {
		t.Fatal(err)
	}
	var got []Event
	if err := json.Unmarshal(text, &got); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("%s came back as %+v, %v", text, got, err)
	}
}
