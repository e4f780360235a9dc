package main

import (
	"crypto/rand"
	"errors"

	"github.com/spf13/cobra"

	"quire/collab/wire"
	"quire/internal/protocol/frame"
	"quire/internal/protocol/seal"
)

type idleResult struct {
	Connections     int     `json:"connections"`
	RSSIdleMB       float64 `json:"rssIdleMB"`
	RSSMB           float64 `json:"rssMB"`
	KBPerConnection float64 `json:"kbPerConnection"`
}

func idleCommand() *cobra.Command {
	var connections int
	cmd := &cobra.Command{Use: "idle", Short: "Measure the memory of connections that have written once, five to a document"}
	cmd.Flags().IntVar(&connections, "connections", 10_000, "connections")
	return withSite(cmd, func(s site) error {
		if connections < 1 {
			return errors.New("--connections must be at least 1")
		}
		result, err := measureIdle(s, connections)
		if err != nil {
			return err
		}
		return printJSON(result)
	})
}

func measureIdle(s site, connections int) (r idleResult, err error) {
	relay, err := s.serve("")
	if err != nil {
		return r, err
	}
	defer relay.kill()
	before, err := usageOf(relay.cmd.Process.Pid)
	if err != nil {
		return r, err
	}
	var link wire.Link
	sockets := make([]*socket, connections)
	records := make([][]byte, connections)
	for i := range sockets {
		if i%5 == 0 {
			link, err = wire.NewLink("http://" + relay.address)
			if err != nil {
				return r, err
			}
		}
		sockets[i], records[i], err = joinWithRecord(relay.address, link)
		if err != nil {
			return r, err
		}
	}
	for i, s := range sockets { // only now, or each join would wait for a commit
		if err := s.send(records[i]); err != nil {
			return r, err
		}
	}
	for _, s := range sockets { // an answer shows that the relay still holds it, and has its record
		err = s.send(frame.Frame{Kind: frame.Ping}.Append(nil))
		for answers := 0; err == nil && answers < 2; {
			err = s.receive(func(f frame.Frame) {
				if f.Kind == frame.Ping || f.Kind == frame.Ack || f.Kind == frame.Later {
					answers++
				}
			})
		}
		if err != nil {
			return r, err
		}
	}
	after, err := usageOf(relay.cmd.Process.Pid)
	for _, s := range sockets {
		_ = s.Close()
	}
	return idleResult{connections, before.rssMB, after.rssMB, round((after.rssMB - before.rssMB) * (1 << 20) / 1000 / float64(connections))}, err
}

// joinWithRecord also returns a message that writes to the document.
func joinWithRecord(address string, link wire.Link) (*socket, []byte, error) {
	keys, err := seal.KeysOf(link, rand.Reader)
	if err != nil {
		return nil, nil, err
	}
	sealed, err := keys.Seal(seal.Header{Purpose: seal.Change}, make([]byte, changeSize))
	if err != nil {
		return nil, nil, err
	}
	s, err := join(address, link.ID(), new(traffic))
	if err != nil {
		return nil, nil, err
	}
	return s, frame.Frame{Kind: frame.Record, N: 1, Data: sealed}.Append(nil), nil
}
