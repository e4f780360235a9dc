package feature_test

import (
	"flag"
	"os"
	"strings"
	"testing"

	"quire/ui/internal/feature/help"
)

var update = flag.Bool("update", false, "write the manual's page of keys and the golden screens again")

func TestManualListsEveryCommand(t *testing.T) {
	const path = "../../../docs/keys.md"
	page, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	opening, _, _ := strings.Cut(string(page), "\n## ")
	want := opening + help.Markdown(newBench(t, "a", "").Commands())
	if *update {
		err = os.WriteFile(path, []byte(want), 0o644)
	} else if string(page) != want {
		t.Error("docs/keys.md is out of date; run go test ./ui/internal/feature -update")
	}
	if err != nil {
		t.Fatal(err)
	}
}
