package exchange

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"quire/internal/review/remark"
	"quire/internal/richtext/blocks"
	"quire/internal/richtext/quirefile"
	"quire/piece"
)

func textOf(t *testing.T, lines string) piece.Text {
	t.Helper()
	text, err := quirefile.Decode([]byte("quire 2\n" + strings.ReplaceAll(lines, "¦", "{field=page-break|￼}") + "\n"))
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func comment(from, to int, author, words string, replies ...blocks.Message) Thread {
	return Thread{From: from, To: to, Message: blocks.Message{Author: author, Text: words}, Replies: replies}
}

func suggestion(from, to int, author, words string) Thread {
	return Thread{From: from, To: to, Message: blocks.Message{Author: author}, Suggestion: true, Words: piece.FromString(words)}
}

// outline shows threads as "ann[old>new] ben[words]said/reply".
func outline(text piece.Text, all []Thread) string {
	var shown []string
	for _, t := range all {
		what := text.Slice(t.From, t.To).String()
		for _, f := range t.Formats {
			what += " " + f.Key + "=" + f.Value
		}
		if t.Suggestion && t.Formats == nil {
			what += ">" + t.Words.String()
		}
		said := t.Text
		for _, reply := range t.Replies {
			said += "/" + reply.Text
		}
		shown = append(shown, fmt.Sprintf("%s[%s]%s", t.Author, what, said))
	}
	return strings.Join(shown, " ")
}

func want(t *testing.T, text piece.Text, all []Thread, expected string) {
	t.Helper()
	if got := outline(text, all); got != expected {
		t.Errorf("got %q, want %q", got, expected)
	}
}

// accepted returns a text with its suggestions in it. They must be in order, and apart.
func accepted(t *rapid.T, text string, all []Thread) string {
	made, from := "", 0
	for _, s := range all {
		if s.From < from || s.To < s.From || s.To > len(text) {
			t.Fatalf("%+v is out of place", s)
		}
		made, from = made+text[from:s.From]+s.Words.String(), s.To
	}
	return made + text[from:]
}

func drawWords(t *rapid.T, most int) string {
	return strings.Join(rapid.SliceOfN(rapid.SampledFrom([]string{"pier", "tide", "s", " ", " ", ".", "\n"}), 0, most).Draw(t, "words"), "")
}

func drawSuggestions(t *rapid.T, text string) (all []Thread) {
	for at := rapid.IntRange(0, 9).Draw(t, "first"); at <= len(text); at += rapid.IntRange(1, 12).Draw(t, "gap") {
		s := suggestion(at, min(len(text), at+rapid.IntRange(0, 5).Draw(t, "length")), "ann", drawWords(t, 2))
		if s.From < s.To || s.Words.Len() > 0 {
			all, at = append(all, s), s.To
		}
	}
	return all
}

func TestSplitUndoesMarkUp(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := piece.FromString(drawWords(t, 12))
		all := drawSuggestions(t, text.String())
		back, threads := Split(MarkUp(text, all))
		if back.String() != text.String() || outline(back, threads) != outline(text, all) {
			t.Fatalf("got %q with %q, want %q with %q", back, outline(back, threads), text, outline(text, all))
		}
	})
}

func TestAcceptingAllThatWasFoundGivesTheColleaguesText(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		sent := drawWords(t, 14)
		back := accepted(t, sent, drawSuggestions(t, sent))
		tracked := drawSuggestions(t, back)
		found := Compare(piece.FromString(sent), piece.FromString(back), tracked, blocks.Message{})
		if got, theirs := accepted(t, sent, found), accepted(t, back, tracked); got != theirs {
			t.Fatalf("%q came back as %q, and gives %q, want %q", sent, back, got, theirs)
		}
	})
}

func TestMarkUpKeepsTalkAndOverlaps(t *testing.T) {
	why := suggestion(4, 8, "ann", "quay")
	why.Text, why.Replies = "Why not", []blocks.Message{{Author: "ben", Text: "Yes"}}
	text, all := Split(MarkUp(piece.FromString("The pier is old"), []Thread{why, suggestion(6, 11, "ben", "x"), comment(15, 15, "cy", "More")}))
	want(t, text, all, "ann[pier>quay]Why not/Yes ben[er is]Suggests: x cy[d]More")
}

func TestCompareTellsEditsFromWhatProgramsChange(t *testing.T) {
	for _, c := range [][3]string{
		{"The colr is red", "The colour is red", "[colr>colour]"},
		{"a b", "a {bold|b}", "[b bold=on]"},
		{"{:cell=t.1.a header}a", "{:cell=t.1.a header}{bold|a}", ""},
		{"{link=http://A.org|a} {link=../é|b}", "{link=http://a.org/|a} {link=file:///x/%C3%A9|b}", ""},
		{"{link=a.md|a}", "{link=data.md|a}", "[a link=data.md]"},
		{"a\nא\n{:style=title}b", "{:align=left}a\n{:align=right}א\n{:style=title align=centre}b", ""},
		{"א", "{:align=left}א", "[א para.align=left]"},
		{"a¦b\nc\n¦d", "a¦\nb\nc¦\nd", ""},
		{"a\nb", "a\n¦\nb", "[>￼\n]"},
		{"a\nb", "a\n\nb", "[>\n]"},
	} {
		sent := textOf(t, c[0])
		want(t, sent, Compare(sent, textOf(t, c[1]), nil, blocks.Message{}), c[2])
	}
}

func TestMoveFindsTheSameWords(t *testing.T) {
	to := piece.FromString("Now the pier is new and long")
	all := []Thread{suggestion(4, 8, "ann", "quay"), suggestion(12, 15, "ben", "worn")}
	want(t, to, Move(all, piece.FromString("the pier is old and long"), to), "ann[pier>quay] ben[new]Suggests: worn")
}

func TestRethread(t *testing.T) {
	text, yes := piece.FromString("pier"), blocks.Message{Author: "ben", Text: "Yes"}
	all := []Thread{comment(0, 4, "ann", "Sure?"), comment(0, 4, "cy", "Long"), comment(0, 4, "ben", "Yes "), comment(0, 4, "di", "New")}
	known := []Thread{comment(9, 9, "ann", "Sure?", yes), comment(9, 9, "cy", "Long")}
	want(t, text, Rethread(all, known, true), "ann[pier]Sure?/Yes  cy[pier]Long/New")
	want(t, text, Rethread(all, known, false), "ann[pier]Sure?/Yes  cy[pier]Long di[pier]New")
	want(t, text, Rethread(all, nil, true), "ann[pier]Sure?/Long/Yes /New")
}

func TestWithoutKeepsAThreadThatHasNews(t *testing.T) {
	known := []Thread{comment(0, 1, "ann", "A"), comment(1, 2, "ann", "B"), suggestion(2, 3, "ann", "x")}
	all := []Thread{known[0], comment(1, 2, "ann", "B", blocks.Message{Text: "C"}), known[2], suggestion(3, 4, "ann", "x")}
	want(t, piece.FromString("pier"), Without(all, known), "ann[i]B/C ann[r>x]")
}

func TestWhatIsOverTheLimitsGoesOnInFurtherRecords(t *testing.T) {
	words, said := strings.Repeat("é", remark.MaxPassage), strings.Repeat("é", remark.MaxComment)
	r := Recorder{Text: piece.FromString("pier"), Replica: 1}
	r.Add(suggestion(0, 4, "ann", words))
	r.Add(comment(0, 4, "ann", said))
	var gotWords, gotSaid string
	for _, thread := range Threads(r.Records) {
		gotWords += thread.Words.String()
		for _, m := range slices.Concat([]blocks.Message{thread.Message}, thread.Replies) {
			gotSaid += m.Text
		}
	}
	if gotWords != words || gotSaid != said {
		t.Errorf("%d bytes of %d were suggested, and %d of %d said", len(gotWords), len(words), len(gotSaid), len(said))
	}
}
