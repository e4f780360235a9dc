// Package lineends tells how a text ends its lines. It has no state.
package lineends

import "strings"

// Of returns the commonest line end in the start of a text: "\n", "\r\n"
// or "\r", the earlier on a tie. It also says whether more than one occurs.
func Of(sample string) (usual string, mixed bool) {
	crlf := strings.Count(sample, "\r\n")
	if crlf > 0 {
		sample = strings.TrimSuffix(sample, "\r") // the sample may end inside a CRLF
	}
	lf, cr := strings.Count(sample, "\n")-crlf, strings.Count(sample, "\r")-crlf
	most := max(lf, crlf, cr)
	switch most {
	case lf:
		usual = "\n"
	case crlf:
		usual = "\r\n"
	default:
		usual = "\r"
	}
	return usual, most < lf+crlf+cr
}
