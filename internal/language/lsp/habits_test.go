package lsp

import (
	"bufio"
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/sourcegraph/jsonrpc2"

	"quire/internal/language"
)

// An actor is a server with a habit that a real one has.
type actor struct {
	in        *bufio.Reader
	uri, text string
	version   int
	m         cue // the latest
	options   string
}

type cue struct {
	ID     json.RawMessage
	Method string
	Params struct {
		Document documentItem    `json:"textDocument"`
		Changes  []contentChange `json:"contentChanges"`
		Range    span
		Options  json.RawMessage `json:"initializationOptions"`
	}
}

// until reads up to a message whose method ends so, and ends the program with its input.
func (a *actor) until(method string) {
	for {
		a.m = cue{}
		if (jsonrpc2.VSCodeObjectCodec{}).ReadObject(a.in, &a.m) != nil {
			os.Exit(0)
		}
		if d := a.m.Params.Document; d.Version != 0 {
			a.uri, a.version, a.text = d.URI, d.Version, d.Text
		}
		for _, c := range a.m.Params.Changes {
			a.text = c.Text
		}
		if strings.HasSuffix(a.m.Method, method) {
			return
		}
	}
}

// catchUp reads all that was sent before now, by way of a request of its own.
func (a *actor) catchUp() {
	defer func(asked cue) { a.m = asked }(a.m)
	a.send(`"id":"now","method":"workspace/workspaceFolders"`)
	for a.m = (cue{}); string(a.m.ID) != `"now"`; {
		a.until("")
	}
}

func (a *actor) send(fields string) {
	body := `{"jsonrpc":"2.0",` + fields + "}"
	fmt.Printf("Content-Length: %d\r\n\r\n%s", len(body), body)
}

func (a *actor) reply(result string) { a.send(`"id":` + string(a.m.ID) + `,"result":` + result) }

func (a *actor) refuse(code int, words string) {
	a.send(fmt.Sprintf(`"id":%s,"error":{"code":%d,"message":%q}`, a.m.ID, code, words))
}

func (a *actor) publish(version int, problems string) {
	a.send(fmt.Sprintf(`"method":"textDocument/publishDiagnostics","params":{"uri":%q,"version":%d,"diagnostics":[%s]}`, a.uri, version, problems))
}

// onB returns the range of the first b in a text of one line.
func (a *actor) onB() string {
	at := strings.Index(a.text, "b")
	return fmt.Sprintf(`"range":{"start":{"line":0,"character":%d},"end":{"line":0,"character":%d}}`, at, at+1)
}

func act(habit string) {
	a := &actor{in: bufio.NewReader(os.Stdin)}
	a.until("initialize")
	a.options = string(a.m.Params.Options)
	if habit == "unwilling" {
		a.refuse(jsonrpc2.CodeInternalError, "no compiler was found")
	} else {
		a.reply("{}")
		a.until("didOpen")
		habits()[habit](a)
	}
	a.until("exit")
}

func habits() map[string]func(*actor) {
	return map[string]func(*actor){
		"deaf": func(a *actor) {
			a.publish(a.version, `{"message":"started"}`)
			time.Sleep(2 * patience)
		},
		"talkative": func(a *actor) { // it asks and talks while it is being written to
			a.publish(a.version, `{"message":"started"}`)
			_, _ = a.in.Peek(1)
			a.send(`"id":1,"method":"window/workDoneProgress/create"`)
			a.send(`"method":"window/logMessage","params":{"message":"` + strings.Repeat("x", 1<<20) + `"}`)
			a.until("hover")
			a.reply(`{"contents":"heard"}`)
		},
		"busy": func(a *actor) { // as rust-analyzer is while it loads a project
			for _, code := range []int{-32801, -32802} {
				a.until("hover")
				a.refuse(code, "content modified")
			}
			a.until("hover")
			a.reply(`{"contents":"at last"}`)
		},
		"eager": (*actor).beEager,
		"terse": func(a *actor) { // it is a version behind, and never repeats itself
			version, place := a.version, a.onB()
			a.publish(version, `{"message":"first"}`)
			a.until("didChange")
			a.publish(version, `{"message":"late",`+place+`}`)
			a.until("codeAction")
			a.reply(fmt.Sprintf(`[{"title":"at %d"}]`, a.m.Params.Range.Start.Character))
			a.until("didChange")
			os.Exit(1)
		},
		"plain": func(a *actor) {
			a.publish(a.version, fmt.Sprintf(`{"message":"%d"}`, os.Getpid()))
		},
		"dotted": func(a *actor) { // as TypeScript's is
			a.until("completion")
			const dot = `"range":{"start":{"line":0,"character":1},"end":{"line":0,"character":2}}`
			a.reply(`[{"label":"x","filterText":".x","textEdit":{` + dot + `,"newText":".x"}},{"label":"y-z","textEdit":{` + dot + `,"newText":"['y-z']"}}]`)
		},
		"loading": func(a *actor) { // as rust-analyzer is at first
			for _, done := range []string{"false", "true"} {
				a.until("definition")
				a.send(`"method":"experimental/serverStatus","params":{"quiescent":` + done + `}`)
				a.reply("[]")
			}
		},
		"echo": func(a *actor) { a.publish(a.version, fmt.Sprintf(`{"message":%q}`, "options: "+a.options)) },
	}
}

// beEager takes in all that has come before it answers a rename. Its fix is a command that is bound to one text.
func (a *actor) beEager() {
	edit := func() string { return fmt.Sprintf(`{"changes":{%q:[{%s,"newText":"c"}]}}`, a.uri, a.onB()) }
	a.until("rename")
	a.catchUp()
	a.reply(edit())
	a.until("codeAction")
	bound := edit()
	a.reply(`[{"title":"mend","command":"mend"}]`)
	a.until("executeCommand")
	a.send(`"id":"e","method":"workspace/applyEdit","params":{"edit":` + bound + `}`)
	a.reply("null")
}

func acting(t *testing.T, habit string) *rig {
	r := scripted(t, "act", habit)
	r.edit("a.x", "a b\n")
	return r
}

func anyProblem(report language.Report) bool { return len(report.Problems) > 0 }
func noProblem(report language.Report) bool  { return len(report.Problems) == 0 }

func TestAServerThatReadsNothingIsRestarted(t *testing.T) {
	r := acting(t, "deaf")
	r.await(anyProblem)
	r.edit("a.x", strings.Repeat("more than a pipe holds\n", 100_000))
	r.await(func(report language.Report) bool {
		return anyProblem(report) && report.Version == r.open.Texts[0].Version
	})
}

func TestAServerIsHeardWhileItIsWrittenTo(t *testing.T) {
	r := acting(t, "talkative")
	r.await(anyProblem)
	r.edit("a.x", strings.Repeat("more than a pipe holds\n", 100_000))
	r.ask(language.Help, "", "")
}

func TestARefusalToStartIsPassedOn(t *testing.T) {
	r := acting(t, "unwilling")
	if _, err := r.try(language.Help, "", ""); err == nil || !strings.HasSuffix(err.Error(), "no compiler was found") {
		t.Error(err)
	}
}

func TestABusyServerIsAskedAgain(t *testing.T) {
	if a := acting(t, "busy").ask(language.Help, "", ""); a.Lines[0] != "at last" {
		t.Error(a.Lines)
	}
}

func TestAnEditIsForTheTextThatWasAskedAbout(t *testing.T) {
	r := acting(t, "eager")
	asked := r.open
	r.edit("a.x", "typed a b\n")
	r.Offer(r.open)
	for _, kind := range []language.Kind{language.Rename, language.Fix} {
		a, err := r.Ask(t.Context(), language.Question{Kind: kind, Open: asked, Buffer: 1, Name: "mend"})
		if err != nil {
			t.Fatal(err)
		}
		if got, _ := applied("a b\n", a.Changes[0].Hunks); got != "a c\n" || a.Changes[0].Version != asked.Texts[0].Version {
			t.Errorf("kind %d gives %q by %+v", kind, got, a.Changes)
		}
	}
}

func TestLateProblemsAreKeptUntilTheServerEnds(t *testing.T) {
	r := acting(t, "terse")
	first := r.await(anyProblem).Version
	r.edit("a.x", "a b, and more\n")
	if late := r.await(anyProblem); late.Version != first || late.Problems[0].Words != "late" || late.Problems[0].From != 2 {
		t.Errorf("%+v", late)
	}
	if a := r.ask(language.Fixes, "", ""); a.Lines[0] != "at 2" {
		t.Errorf("a fix was looked for %s", a.Lines[0])
	}
	r.edit("a.x", "the end\n")
	r.await(noProblem)
}

func TestAServerEndsAfterItsLastFileAndStartsAgain(t *testing.T) {
	r := acting(t, "plain")
	r.linger = time.Millisecond
	first := r.await(anyProblem).Problems[0].Words
	r.open = language.Open{Seq: r.open.Seq + 1}
	r.Offer(r.open)
	r.running.Wait()
	r.edit("a.x", "b")
	if r.await(anyProblem).Problems[0].Words == first {
		t.Error("the same one runs")
	}
}

func TestACompletionLeavesTheDotBeforeIt(t *testing.T) {
	r := acting(t, "dotted")
	r.edit("a.x", "o.")
	if items := r.ask(language.Completion, "o.", "").Items; len(items) != 2 || items[0].From != 2 || items[0].Text != "x" || items[1].From != 1 {
		t.Errorf("%+v", items)
	}
}

func TestFindingNothingWhileLoadingIsNoAnswer(t *testing.T) {
	r := acting(t, "loading")
	if _, err := r.try(language.Definition, "", ""); err == nil || !strings.Contains(err.Error(), "still loading") {
		t.Error(err)
	}
	r.ask(language.Definition, "", "")
}

func TestTypeScriptIsToldToWaitForTheWholeProject(t *testing.T) {
	r := acting(t, "echo")
	r.Servers = language.Servers{"typescript": r.Servers["x"]}
	if words := r.await(anyProblem).Problems[0].Words; !strings.Contains(words, `"useSyntaxServer":"never"`) {
		t.Error(words)
	}
}
