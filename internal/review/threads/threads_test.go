package threads_test

import (
	"slices"
	"strings"
	"testing"

	"quire/internal/review/remark"
	"quire/internal/review/threads"
	"quire/piece"
	"quire/undo"
)

const (
	first  = "The pier will cost 48,500 pounds in all.\n"
	second = "Work starts in March, before the storms.\n"
	third  = "The lamps keep their present colr.\n"
	prose  = first + second + third
)

// Each case is tried by someone who had the thread while the text changed, and by someone who gets it afterwards.
func TestAThreadLandsOnItsWordsOrSaysThatTheyAreGone(t *testing.T) {
	for name, c := range map[string]struct {
		on    string
		edits []string
		want  string
	}{
		"text before it":        {"March", []string{"|The pier", "New. ", "starts", "begins"}, "Work begins in [March], before the storms."},
		"typing at both edges":  {"March", []string{"in |March", "early ", "March|", " or so"}, "Work starts in early [March] or so, before the storms."},
		"typing inside":         {"in March", []string{"in |March", "late "}, "Work starts [in late March], before the storms."},
		"its start is deleted":  {"starts in March", []string{"Work starts ", ""}, "[in March], before the storms."},
		"its words are":         {"March", []string{"March", "April"}, "gone: March"},
		"cut and pasted":        {"March", []string{second, "", third + "|", second}, "Work starts in [March], before the storms."},
		"copied and then cut":   {"March", []string{"|" + first, second, first + second, first}, "Work starts in [March], before the storms."},
		"moved and reworded":    {"March", []string{second, "", third + "|", "Building work starts in March, before the storms.\n"}, "Building work starts in [March], before the storms."},
		"the word is elsewhere": {"the", []string{second, "", "their", "the"}, "gone: the"},
		"a place is moved":      {"March|", []string{second, "", third + "|", second}, "Work starts in March[], before the storms."},
		"a place is deleted":    {"March|", []string{second, ""}, "gone: "},
	} {
		t.Run(name, func(t *testing.T) {
			ann, ben, cy := team(t, prose)
			id := cy.propose(c.on, "X")
			if !strings.Contains(c.on, "|") {
				id = cy.comment(c.on, "why?")
			}
			meetRecords(cy, ann)
			for pair := range slices.Chunk(c.edits, 2) {
				ann.replace(pair[0], pair[1])
			}
			meetText(ann, ben, cy)
			meetRecords(ann, ben, cy)
			for _, p := range []*person{ann, ben, cy} {
				if got := p.around(id); got != c.want {
					t.Errorf("%s has %q, want %q", p.me.Author().Name, got, c.want)
				}
			}
		})
	}
}

func TestARepeatedLineDoesNotTakeADeletedOnesThread(t *testing.T) {
	ann, _, _ := team(t, "\tif err != nil { return err }\nb()\n\tif err != nil { return err }\n")
	id := ann.comment("return err", "wrap it")
	ann.replace("\tif err != nil { return err }\n", "")
	if got := ann.around(id); got != "gone: return err" {
		t.Errorf("it is at %q", got)
	}
}

func TestUndoBringsAThreadBackWithItsWords(t *testing.T) {
	ann, _, _ := team(t, prose)
	id := ann.comment("March", "why?")
	ann.replace("in March", "")
	ann.undo()
	if got := ann.around(id); got != "Work starts in [March], before the storms." {
		t.Errorf("it is at %q", got)
	}
}

func TestTwoWhoAcceptAtOnceMakeItOnce(t *testing.T) {
	for _, c := range []struct{ on, words, want string }{
		{"colr", "colour", "present colour."}, {"present |colr", "green ", "present green colr."}, {"present ", "", "their colr."},
		{"colr", "colr, a dark green", "present colr, a dark green."}, {"colr.\n|", "One more line.\n", "colr.\nOne more line."},
	} {
		for _, how := range []string{"in one version", "in two versions", "after the other's text has come"} {
			ann, ben, cy := team(t, prose)
			id := cy.propose(c.on, c.words)
			meet(ann, ben, cy)
			if how != "in one version" {
				ben.replace("pier", "quay")
			}
			ann.accept(id)
			if how == "after the other's text has come" {
				meetText(ann, ben)
			}
			if ben.Get(id).Trouble() == nil {
				ben.accept(id)
			}
			meet(ann, ben, cy)
			for _, p := range []*person{ann, ben, cy} {
				if !strings.HasSuffix(p.text(), c.want+"\n") || p.Get(id).Status() != remark.Accepted || p.Preview().Text().String() != p.text() {
					t.Errorf("%q for %q, %s: %s has %q, and it is %s", c.words, c.on, how, p.me.Author().Name, p.text(), p.Get(id).Status())
				}
			}
		}
	}
}

func TestAnAcceptedSuggestionIsCreditedToItsAuthor(t *testing.T) {
	ann, _, cy := team(t, prose)
	id := cy.propose("colr", "colour")
	meet(ann, cy)
	ann.accept(id)
	if log := ann.me.Replica().Since(nil); len(log) != 1 || log[0].Author.Name != "cy" {
		t.Errorf("the log is %+v", log)
	}
}

func TestVerdictsAreUndoneInTurnWithEdits(t *testing.T) {
	ann, _, cy := team(t, prose)
	colour, april := cy.propose("colr", "colour"), cy.propose("March", "April")
	meet(ann, cy)
	state := func() string {
		return ann.text() + ann.Get(colour).Outcome() + ann.Get(april).Outcome() + ann.Preview().Text().String()
	}
	var states []string
	for _, step := range []func(){
		func() { ann.accept(colour) }, func() { ann.replace("pier", "quay") }, func() { ann.must(ann.Resolve(ann.Get(april))) },
	} {
		states = append(states, state())
		step()
	}
	last := state()
	for range 2 {
		for _, want := range slices.Backward(states) {
			ann.undo()
			if state() != want {
				t.Fatalf("undo gave %q, want %q", state(), want)
			}
		}
		for range states {
			ann.redo()
		}
		if state() != last {
			t.Fatalf("redo gave %q, want %q", state(), last)
		}
	}
	for range states {
		ann.undo()
	}
	meet(ann, cy)
	if got := cy.around(colour); got != "The lamps keep their present [colr]." || !cy.Get(colour).Live() {
		t.Errorf("the reopened suggestion is at %q", got)
	}
	ann.accept(colour)
	ann.holds(strings.Replace(prose, "colr", "colour", 1))
}

func TestAcceptingLosesNoWordsThatWereWrittenSince(t *testing.T) {
	ann, _, cy := team(t, prose)
	merges, clashes, deletes := cy.propose("The pier will cost", "The quay will cost"), cy.propose("in March", "in April"), cy.propose("their present ", "")
	ann.replace("will |cost", "likely ")
	ann.replace("Mar|ch", "t")
	ann.replace("their |present", "own ")
	meet(ann, cy)
	n, err := ann.Accept(ann.Suggestions()...)
	ann.must(err)
	ann.holds("The quay will likely cost 48,500 pounds in all.\nWork starts in Martch, before the storms.\nThe lamps keep their own present colr.\n")
	if n != 1 || ann.Get(merges).IsOpen() || ann.Get(clashes).Fit != threads.Outdated || ann.Get(deletes).Fit != threads.Outdated {
		t.Errorf("%d were accepted; the others are %v and %v", n, ann.Get(clashes).Fit, ann.Get(deletes).Fit)
	}
}

func TestWhatIsTypedWhileItIsAcceptedStaysOnOffer(t *testing.T) {
	ann, _, cy := team(t, "a b")
	cy.types(3, " c")
	meet(ann, cy)
	ann.accept(ann.Suggestions()[0].ID)
	cy.types(5, " d")
	meet(ann, cy)
	ann.holds("a b c")
	ann.accept(ann.Suggestions()[0].ID)
	ann.holds("a b c d")
}

func (p *person) types(at int, words string) {
	for i := range len(words) {
		_, err := p.Suggest(threads.Draft{Edits: []piece.Edit{{From: at + i, To: at + i, Text: words[i : i+1]}}})
		p.must(err)
	}
}

func TestEachRoleKeepsToItsRights(t *testing.T) {
	ann, ben, cy := team(t, prose)
	comment, suggestion := ann.comment("pier", "which?"), ann.propose("colr", "colour")
	meet(ann, ben, cy)
	_, accepted := cy.Accept(cy.Get(suggestion))
	for what, err := range map[string]error{
		"a commenter accepts": accepted, "a commenter rejects": cy.Resolve(cy.Get(suggestion)),
		"an editor rewords another's": ben.Reword(ben.Get(comment).Opener, "x"), "or withdraws it": ben.Withdraw(ben.Get(comment).Opener),
	} {
		if err == nil {
			t.Errorf("%s, and that is not refused", what)
		}
	}
	cy.must(cy.Resolve(cy.Get(comment)))
	forged := *cy.Get(comment).Verdict
	forged.ID.First.Counter, forged.Thread = 99, suggestion
	ann.Receive(&forged)
	meet(ann, cy)
	if ann.Get(comment).IsOpen() || !ann.Get(suggestion).IsOpen() {
		t.Errorf("the comment is %s, and the suggestion %s", ann.Get(comment).Outcome(), ann.Get(suggestion).Outcome())
	}
}

func TestRecordsMergeInAnyOrder(t *testing.T) {
	ann, ben, cy := team(t, prose)
	id := cy.comment("pier", "whch?")
	old := cy.Records()
	meet(ann, cy)
	ann.must(ann.Reply(ann.Get(id), "the new one"))
	ann.must(ann.Resolve(ann.Get(id)))
	meet(ann, cy)
	cy.must(cy.Reword(cy.Get(id).Opener, "which?"))
	cy.must(cy.Reopen(cy.Get(id)))
	cy.must(cy.Reply(cy.Get(id), "say so"))
	for _, r := range slices.Backward(slices.Concat(old, cy.Records())) {
		ben.Receive(r)
	}
	ben.Settle()
	if got := ben.Get(id); !got.IsOpen() || got.Opener.Text != "which?" || len(got.Replies) != 2 || got.Replies[1].Text != "say so" || ben.Open() != 1 {
		t.Errorf("the thread is %+v", got)
	}
}

func TestRecordsThatPointNowhereStopNothing(t *testing.T) {
	ann, _, cy := team(t, prose)
	good := cy.Get(cy.comment("pier", "which?")).Opener
	odd := func(n int, change func(*remark.Record)) *remark.Record {
		r := *good
		r.ID.First.Counter, r.Anchor = n, new(*good.Anchor)
		change(&r)
		return &r
	}
	ann.Receive(nil, good,
		odd(1, func(r *remark.Record) { r.Anchor.From, r.Anchor.To, r.Anchor.Unique = 1e6, 2e6, 0 }),
		odd(2, func(r *remark.Record) { r.Anchor.Heads = []undo.ID{{Replica: 77, Counter: 3}} }),
		odd(3, func(r *remark.Record) { r.Anchor.From = -1 }),
		odd(4, func(r *remark.Record) { r.Anchor = nil }),
		odd(5, func(r *remark.Record) { r.Kind, r.Thread = remark.Reply, remark.ID{Offset: 5} }),
		odd(6, func(r *remark.Record) { r.Text = remark.Bytes(strings.Repeat("x", remark.MaxComment+1)) }),
		odd(7, func(r *remark.Record) { r.Origin = "another text" }),
	)
	ann.replace("Work", "Building")
	var fits []threads.Fit
	for _, t := range ann.Where((*threads.Thread).IsOpen) {
		fits = append(fits, t.Fit)
	}
	if want := []threads.Fit{threads.Unplaced, threads.Here, threads.Gone}; !slices.Equal(fits, want) {
		t.Errorf("the threads are %v, want %v", fits, want)
	}
}

func TestLimitsAreStated(t *testing.T) {
	ann, _, _ := team(t, strings.Repeat("x", remark.MaxPassage+1))
	_, long := ann.Comment(0, 1, strings.Repeat("y", remark.MaxComment+1))
	_, wide := ann.Propose(0, remark.MaxPassage+1, "", "")
	r := *ann.Get(ann.comment("x", "y")).Opener
	for i := range remark.MaxThreads {
		r.ID.Offset = i
		ann.Receive(new(r))
	}
	_, many := ann.Comment(0, 1, "y")
	for want, err := range map[string]error{"16 KiB": long, "64 KiB": wide, "10000 threads": many} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want the limit of %s", err, want)
		}
	}
}

func TestNotedPlacesNeedNoHistory(t *testing.T) {
	ann, _, _ := team(t, prose)
	id := ann.comment("March", "why?")
	ann.replace("Work", "Building")
	for _, places := range []*remark.Places{ann.Placer().Places(), nil} {
		next := newPerson(t, "next", threads.Editor, ann.me.Replica().Checkpoint())
		next.replace("starts", "begins")
		next.Receive(ann.Records()...)
		next.Placer().Remember(places)
		next.Settle()
		if next.recalled != (places == nil) || places != nil && next.around(id) != "Building begins in [March], before the storms." {
			t.Errorf("with %v: history is asked for: %t, and it is at %q", places, next.recalled, next.around(id))
		}
	}
}

func TestOnlyOpenThreadsAndWordsThatAreThereGoIntoAShare(t *testing.T) {
	ann, _, _ := team(t, prose)
	open, closed, gone := ann.comment("in March", "why?"), ann.comment("pier", "secret"), ann.comment("48,500", "too much")
	ann.must(ann.Reply(ann.Get(open), "storms"))
	ann.must(ann.Resolve(ann.Get(closed)))
	ann.replace("48,500", "some")
	ben, _, _ := team(t, "A new first line.\n"+ann.text())
	ben.Adopt(ann.Export())
	var sent []byte
	for _, r := range ben.Take() {
		sent = append(sent, r.Encode()...)
	}
	if ben.around(open) != "Work starts [in March], before the storms." || len(ben.Get(open).Replies) != 1 || ben.around(gone) != "gone: " {
		t.Errorf("the threads are at %q and %q", ben.around(open), ben.around(gone))
	}
	if ben.Get(closed) != nil || strings.Contains(string(sent), "secret") || strings.Contains(string(sent), "48,500") {
		t.Errorf("this is sent: %s", sent)
	}
}

func TestAThreadStaysOnWordsThatAreMovedAndThenEdited(t *testing.T) {
	ann, ben, cy := team(t, prose)
	comment, suggestion := cy.comment("in March", "why?"), cy.propose("before the storms", "before the gales")
	meet(ann, cy)
	ann.replace(second, "")
	ann.replace(third+"|", second)
	ann.replace("in |March", "late ")
	ann.replace("before", "well before")
	meet(ann, ben, cy)
	for _, p := range []*person{ann, ben, cy} {
		if got := p.around(comment); got != "Work starts [in late March], well before the storms." {
			t.Errorf("%s has %q", p.me.Author().Name, got)
		}
	}
	ben.accept(suggestion)
	ben.holds(first + third + "Work starts in late March, well before the gales.\n")
}

func TestASuggestionThatWasMadeByHandSaysSo(t *testing.T) {
	ann, _, cy := team(t, prose)
	id := cy.propose("colr", "colour")
	ann.replace("colr", "colour")
	meet(ann, cy)
	if got := ann.Get(id).Fit; got != threads.Made {
		t.Fatalf("its fit is %v", got)
	}
	ann.accept(id)
	ann.holds(strings.Replace(prose, "colr", "colour", 1))
}

func TestRepliesKeepAWithdrawnCommentOpen(t *testing.T) {
	ann, _, cy := team(t, prose)
	id := cy.comment("pier", "which?")
	meet(ann, cy)
	ann.must(ann.Reply(ann.Get(id), "good question"))
	cy.must(cy.Withdraw(cy.Get(id).Opener))
	meet(ann, cy)
	if got := ann.Get(id); !got.IsOpen() || got.Opener.Text != "" || ann.Open() != 1 || cy.Open() != 1 {
		t.Errorf("the thread is %+v", got)
	}
}

func TestWordsThatComeBackALetterAtATimeAreFound(t *testing.T) {
	ann, _, _ := team(t, prose)
	id := ann.comment("in March", "why?")
	ann.replace(second, "")
	var letters []piece.Edit
	for i := range len(second) {
		letters = append(letters, piece.Edit{From: i, To: i, Text: second[i : i+1]})
	}
	ann.must(ann.me.Edit(letters, false))
	if got := ann.around(id); got != "Work starts [in March], before the storms." {
		t.Errorf("it is on %q", got)
	}
}

func TestARepeatedLineKeepsItsThreadWhenItsFunctionIsMoved(t *testing.T) {
	const a, b = "func a() {\n\tos.Exit(1)\n}\n", "func b() {\n\tos.Exit(1)\n}\n"
	ann, _, _ := team(t, a+b+"// end\n")
	thread, err := ann.Comment(len(a)+12, len(a)+22, "why?")
	ann.must(err)
	ann.replace(b, "")
	ann.replace("|"+a, b)
	if thread.Fit != threads.Here || thread.From != 12 {
		t.Errorf("it is at %d, and fits as %v", thread.From, thread.Fit)
	}
}

func TestTwoWhoAcceptedAtOnceUndoInTurn(t *testing.T) {
	for on, words := range map[string]string{"March": "April", "storms.|": " Be early.", " in all": ""} {
		ann, ben, cy := team(t, prose)
		earlier, id := cy.propose("present ", ""), cy.propose(on, words)
		meet(ann, ben, cy)
		ann.accept(earlier)
		meet(ann, ben)
		want := ann.text()
		ann.accept(id)
		ben.accept(id)
		meet(ann, ben)
		ben.undo()
		meet(ann, ben)
		ann.Steps().Undo(func([]piece.Edit, error) {}) // it may say that there was nothing left to do
		meet(ann, ben)
		ann.holds(want)
		ben.holds(want)
		if !ann.Get(id).Live() || ann.Get(earlier).IsOpen() {
			t.Errorf("%q: it is %s, and the earlier one %s", on, ann.Get(id).Status(), ann.Get(earlier).Status())
		}
		ann.undo()
		ann.holds(prose)
		if !ann.Get(earlier).Live() {
			t.Errorf("%q: the earlier one is %s", on, ann.Get(earlier).Status())
		}
	}
}
