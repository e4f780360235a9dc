package term

import (
	"bytes"
	"encoding/base64"
	"os"
	"slices"
	"strings"
)

// A clipboardRoute is how a copy reaches the terminal. tcell offers one only to
// the family of xterm, though most terminals take it and the rest ignore it.
type clipboardRoute int

const (
	direct clipboardRoute = iota
	throughScreen
	noRoute
)

func routeFor(kind string) clipboardRoute {
	for _, console := range []string{"linux", "vt1", "vt2", "vt3", "vt4", "vt5", "cons", "ansi", "pcansi", "sun", "wsvt"} {
		if strings.HasPrefix(kind, console) { // it may print the request
			return noRoute
		}
	}
	if strings.HasPrefix(kind, "screen") && os.Getenv("STY") != "" && os.Getenv("TMUX") == "" {
		return throughScreen
	}
	return direct
}

// write writes the OSC 52 that sets the clipboard.
func (r clipboardRoute) write(out *bytes.Buffer, text []byte) {
	request := base64.StdEncoding.AppendEncode([]byte("\x1b]52;c;"), text)
	switch r {
	case direct:
		out.Write(request)
		out.WriteString("\x1b\\")
	case throughScreen: // GNU Screen passes on only what is in a DCS string, and keeps those short.
		for part := range slices.Chunk(append(request, '\a'), 200) {
			out.WriteString("\x1bP" + string(part) + "\x1b\\")
		}
	case noRoute:
	}
}
