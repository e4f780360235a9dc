package folder

import (
	"strings"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestWhyAPathIsLeftOut(t *testing.T) {
	rules := NewRules(noGit{}, func(name string) []byte {
		return []byte(map[string]string{
			".gitignore":        "*.log\nbuild/\n",
			".quireignore":      "drafts/\n!keep.log\n!demo.pem\n!.git\n!.*.swp\n",
			"open/.quireignore": "!.env\n",
		}[name])
	})
	for want, names := range map[Reason]string{
		"":             "a.txt keep.log demo.pem open/.env .env.example id_rsa.pub key a.swp .github/",
		IgnoredByGit:   "a.log build/ build/a sub/build/a",
		IgnoredByQuire: "drafts/ drafts/a drafts/keep.log",
		VersionControl: ".git .git/ sub/.GIT/ .hg/",
		BadName:        `.git/config ../a a\b`,
		Temporary:      ".a.txt.swp",
		Secret:         ".env sub/.ENV .env.local prod.env a.pem a.key id_ed25519 .ssh/config home/.aws/credentials .netrc",
	} {
		for name := range strings.FieldsSeq(names) {
			if got := rules.Excludes(strings.CutSuffix(name, "/")); got != want {
				t.Errorf("%s: got %q, want %q", name, got, want)
			}
		}
	}
}
