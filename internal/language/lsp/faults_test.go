package lsp

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/sourcegraph/jsonrpc2"

	"quire/internal/language"
)

func TestMain(m *testing.M) {
	if len(os.Args) == 3 && os.Args[1] == "serve" {
		playServer(os.Args[2])
		return
	}
	if len(os.Args) == 3 && os.Args[1] == "act" {
		act(os.Args[2])
		return
	}
	os.Exit(m.Run())
}

// playServer is a server with one fault, which shows when it is asked a question.
func playServer(fault string) {
	send := func(format string, args ...string) {
		body := `{"jsonrpc":"2.0",` + strings.NewReplacer(args...).Replace(format) + "}"
		fmt.Printf("Content-Length: %d\r\n\r\n%s", len(body), body)
	}
	if starts, err := os.OpenFile("starts", os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o600); err == nil {
		_, _ = starts.WriteString("x")
	}
	var uri string
	for in := bufio.NewReader(os.Stdin); ; {
		var m struct {
			ID     json.RawMessage
			Method string
			Params openParams
			Result struct{ Applied bool }
		}
		if (jsonrpc2.VSCodeObjectCodec{}).ReadObject(in, &m) != nil || m.Result.Applied {
			return
		}
		reply := func(result string) { send(`"id":ID,"result":`+result, "ID", string(m.ID), "URI", uri) }
		const edits = `[{"range":{"start":{"line":0,"character":0},"end":{"line":0,"character":1}},"newText":"b"}]`
		switch {
		case fault == "crash":
			fmt.Fprintln(os.Stderr, "out of luck")
			os.Exit(2)
		case fault == "nonsense":
			fmt.Print("Content-Length: 3\r\n\r\n{{{")
		case fault == "endless":
			fmt.Print("Content-Length: 4000000000\r\n\r\n\"", strings.Repeat("x", largestMessage))
		case m.Method == "initialize":
			reply("{}")
		case m.Method == "textDocument/didOpen":
			uri = m.Params.Document.URI
			send(`"id":"e","method":"workspace/applyEdit","params":{"edit":{"changes":{"URI":`+edits+`}}}`, "URI", uri)
			for i := range map[string]int{"flood": 3000}[fault] {
				send(`"method":"textDocument/publishDiagnostics","params":{"uri":"URI","diagnostics":[{"message":"N","range":{"end":{"line":99}}}]}`, "URI", uri, "N", fmt.Sprint(i))
			}
		case m.ID == nil || m.Method == "":
		case fault == "hang":
			time.Sleep(patience)
		case fault == "once":
			if starts, _ := os.ReadFile("starts"); len(starts) == 1 {
				return
			}
			reply(`{"contents":"back"}`)
		case fault == "outside":
			reply(`{"changes":{"URI/../../outside.x":` + edits + `}}`)
		default:
			reply(`[1, "two"]`)
		}
	}
}

// scripted returns a rig whose server is this program.
func scripted(t *testing.T, args ...string) *rig {
	t.Parallel()
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	return newRig(t, language.Servers{"x": {Command: append([]string{self}, args...), Extensions: []string{"x"}}}, nil)
}

func faulty(t *testing.T, fault string) *rig {
	r := scripted(t, "serve", fault)
	r.edit("a.x", "a\n")
	return r
}

func (r *rig) starts() int {
	starts, _ := os.ReadFile(filepath.Join(r.dir, "starts"))
	return len(starts)
}

func TestAFailingServerIsRestartedAndThenReported(t *testing.T) {
	for _, fault := range []string{"crash", "nonsense", "endless"} {
		t.Run(fault, func(t *testing.T) {
			r := faulty(t, fault)
			failure := r.await(func(report language.Report) bool { return report.Failure != "" }).Failure
			if _, err := r.try(language.Help, "", ""); err == nil || err.Error() != failure || r.starts() != maxStarts {
				t.Errorf("after %d starts and %q, a question gives %v", r.starts(), failure, err)
			}
			if fault == "crash" && !strings.HasSuffix(failure, "out of luck") {
				t.Errorf("%q lacks its last words", failure)
			}
		})
	}
}

func TestAServerComesBack(t *testing.T) {
	r := faulty(t, "once")
	if _, err := r.try(language.Help, "", ""); err == nil || !strings.Contains(err.Error(), "stopped before it answered") {
		t.Fatal(err)
	}
	for limit := time.Now().Add(patience); time.Now().Before(limit); {
		if a, err := r.try(language.Help, "", ""); err == nil && a.Lines[0] == "back" {
			return
		}
	}
	t.Error("it never answered")
}

func TestAHungServerHoldsNothingUp(t *testing.T) {
	r := faulty(t, "hang")
	ctx, cancel := context.WithCancel(t.Context())
	defer time.AfterFunc(200*time.Millisecond, cancel).Stop()
	if _, err := r.Ask(ctx, language.Question{Open: r.open, Buffer: 1}); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
	r.edit("a.x", strings.Repeat("more than a pipe holds\n", 100_000))
	r.Offer(r.open)
	r.Close()
}

func TestAFloodOfProblemsEndsInItsLast(t *testing.T) {
	r, n := faulty(t, "flood"), 0
	last := r.await(func(report language.Report) bool { n++; return report.Problems[0].Words == "2999" })
	if last.Problems[0].To != len(r.text()) || n == 3000 {
		t.Errorf("report %d is %+v", n, last)
	}
}

// The server would end if the edit that it asks for unasked were made.
func TestAnswersOfTheWrongShapeAreErrors(t *testing.T) {
	r := faulty(t, "shape")
	for kind := language.Definition; kind <= language.Fix; kind++ {
		if a, err := r.try(kind, "", ""); err == nil || !strings.Contains(err.Error(), "makes no sense") || len(a.Changes) > 0 {
			t.Errorf("kind %d gives %+v, %v", kind, a, err)
		}
	}
}

func TestAnEditOutsideTheProjectIsMarked(t *testing.T) {
	r := faulty(t, "outside")
	r.write("../outside.x", "a")
	if a := r.ask(language.Rename, "", "b"); len(a.Changes) != 1 || !a.Changes[0].Outside {
		t.Errorf("%+v", a)
	}
}

func TestASharedProjectIsAskedAboutOnce(t *testing.T) {
	r := faulty(t, "flood")
	r.Shared = func(string) bool { return true }
	if a := r.ask(language.Help, "", ""); a.Untrusted == nil || a.Untrusted.Root != r.dir || r.starts() > 0 {
		t.Fatalf("%+v, after %d starts", a, r.starts())
	}
	_, _ = r.Ask(t.Context(), language.Question{Open: r.open, Buffer: 1, Trust: true})
	r.Close()
	next := newRig(t, r.Servers, nil)
	next.Shared, next.TrustDir, next.open = r.Shared, r.TrustDir, r.open
	next.await(func(report language.Report) bool { return len(report.Problems) > 0 })
}

func TestAMissingServerIsNamed(t *testing.T) {
	t.Setenv("PATH", "")
	r := newRig(t, language.Servers{"rust": {Command: []string{}}}, nil)
	for name, want := range map[string]string{"a.go": "go install golang.org/x/tools/gopls", "a.rs": "no language server"} {
		r.edit(name, "")
		if _, err := r.try(language.Help, "", ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", name, err)
		}
	}
}
