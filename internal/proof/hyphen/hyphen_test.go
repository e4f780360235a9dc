package hyphen

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"quire/internal/proof"
)

func check(t *testing.T, p *Patterns, broken string) {
	t.Helper()
	for want := range strings.FieldsSeq(broken) {
		got := strings.ReplaceAll(want, "-", "")
		for _, at := range slices.Backward(p.Breaks(got)) {
			got = got[:at] + "-" + got[at:]
		}
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestTheSystemsEnglish(t *testing.T) {
	p := (&Library{Folders: SystemFolders()}).For(proof.ParseLanguage("en-US"))
	if p == nil {
		t.Skip("hyphen-en-us is not installed")
	}
	check(t, p, "hy-phen-ation Al-go-rithm com-puter type-set-ting the word")
}

func TestFiles(t *testing.T) {
	for file, want := range map[string]string{
		"UTF-8\n1b\n": "aa-b-bb ab aa-bb’aa-bb",
		"UTF-8\r\nLEFTHYPHENMIN 3\r\nRIGHTHYPHENMIN 1\r\n% 1a\r\n1b\r\n": "aab-b-b aaaaa",
		"UTF-8\n1b\nc2b\n.dd3d\nx1x/y=y,1,2\n":                           "accbb dd-ddd addddd xxxxx",
		"ISO8859-1\n\xe91t\n":                                            "RÉPÉ-TER",
		"KOI8-R\n\xc11\n":                                                "ма-ма",
		"microsoft-cp1251\n\xe01\n":                                      "ма-ма",
		"UTF-8\ne1\n":                                                    "se-e\u0301ss",
		"UTF-8\nCOMPOUNDLEFTHYPHENMIN 3\nNOHYPHEN ',’\nx1y\nNEXTLEVEL\n1b\n": "aa-bax-yab-baa",
	} {
		p, err := Parse([]byte(file))
		if err != nil {
			t.Fatal(err)
		}
		check(t, p, want)
	}
}

func TestAnotherRegionStandsInForADamagedFile(t *testing.T) {
	l := &Library{Folders: []string{t.TempDir()}}
	for name, text := range map[string]string{"hyph_sv.dic": "\x00\x01", "hyph_sv_SE.dic": "UTF-8\n1b\n"} {
		if err := os.WriteFile(filepath.Join(l.Folders[0], name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	check(t, l.For(proof.ParseLanguage("sv-FI")), "aa-bb")
	if l.For(proof.ParseLanguage("fi")) != nil {
		t.Error("Finnish has patterns")
	}
}
