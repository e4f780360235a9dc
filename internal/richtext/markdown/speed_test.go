package markdown

import (
	"fmt"
	"strings"
	"testing"
)

// report returns a source of about size bytes, with the blocks of an ordinary report.
func report(size int) []byte {
	const section = "## Part %[1]d\n\nThe tide at **Dover** turns *late* in spring, as the `almanac` says,\nand [the log](https://example.org/%[1]d) agrees.[^%[1]d] " +
		"Nobody who has waited on the quay for it would think of doubting that.\n\nA second paragraph has only plain words, and runs on for about a line.\n\n" +
		"- one thing\n- [x] another\n  1. and a third\n\n> Quoted words.\n\n| Port | Height |\n| --- | --: |\n| Dover | **6.7** |\n\n```go\nx := 1\n```\n\n[^%[1]d]: Ibid.\n\n"
	var source []byte
	for i := 0; len(source) < size; i++ {
		source = fmt.Appendf(source, section, i)
	}
	return source
}

func TestALongDocumentIsWrittenAsAShortOneIs(t *testing.T) {
	for _, source := range tidySources()[:9] {
		if strings.Contains(source, "[^") {
			continue
		}
		long := strings.Repeat(source+"\nBetween.\n\n", 300) + "End.\n"
		if got, _ := Write(Read([]byte(long))); string(got) != long {
			t.Errorf("300 copies of %q came back changed", source)
		}
	}
}

// The rates should not fall as the size grows.
func BenchmarkReport(b *testing.B) {
	for _, megabytes := range []int{1, 8} {
		source := report(megabytes << 20)
		d := Read(source)
		for _, step := range []struct {
			name string
			run  func()
		}{{"Read", func() { Read(source) }}, {"Page", func() { Page(d) }}, {"Write", func() { Write(d) }}} {
			b.Run(fmt.Sprintf("%s/%dMiB", step.name, megabytes), func(b *testing.B) {
				b.SetBytes(int64(len(source)))
				b.ReportAllocs()
				for b.Loop() {
					step.run()
				}
			})
		}
	}
}
