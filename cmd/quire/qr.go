package main

import (
	"fmt"
	"net"
	"net/url"
	"strings"

	"github.com/spf13/cobra"
	"rsc.io/qr"

	"quire/collab/wire"
)

func printCode(cmd *cobra.Command, link wire.Link) error {
	code, err := qr.Encode(link.String(), qr.L)
	if err != nil {
		return fmt.Errorf("cannot draw the link: %w", err)
	}
	if relay, err := url.Parse(link.Relay()); err == nil && (relay.Hostname() == "localhost" || net.ParseIP(relay.Hostname()).IsLoopback()) {
		fmt.Fprintf(cmd.ErrOrStderr(), "quire: only this machine can reach this link, since its relay is at %s; "+
			"for a phone, stop sharing, and share again with --lan or with a relay's address on the network\n", relay.Hostname())
	}
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "%s%s\n", drawCode(code), link)
	return err
}

// drawCode puts two squares in each cell, in black on white whatever the terminal's colours.
func drawCode(code *qr.Code) string {
	const border = 4 // as the standard asks
	var b strings.Builder
	for y := -border; y < code.Size+border; y += 2 {
		b.WriteString("\x1b[30;107m")
		for x := -border; x < code.Size+border; x++ {
			switch top, bottom := code.Black(x, y), code.Black(x, y+1); {
			case top && bottom:
				b.WriteRune('█')
			case top:
				b.WriteRune('▀')
			case bottom:
				b.WriteRune('▄')
			default:
				b.WriteRune(' ')
			}
		}
		b.WriteString("\x1b[0m\n")
	}
	return b.String()
}
