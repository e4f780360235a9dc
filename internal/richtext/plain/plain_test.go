package plain

import (
	"strings"
	"testing"

	"quire/internal/richtext/internal/formattest"
)

func TestWrite(t *testing.T) {
	got, lost := Write(formattest.Page(formattest.Sample))
	formattest.WantAll(t, string(got), "Tides\n", "a firm link <https://example.org/?a=1&b=2>.\n",
		"1. one\n    - inner\n        1. deep\n    - again\n2. two\nBetween.\n1. afresh\n", "> Quoted.\n", "# Dover\t6.7\n")
	formattest.WantAll(t, strings.Join(lost, ", "), "styles, bold, italic")
}
