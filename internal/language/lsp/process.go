package lsp

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"log"
	"os"
	"sync"
	"time"

	"github.com/sourcegraph/jsonrpc2"

	"quire/internal/app/child"
)

const (
	largestMessage = 32 << 20
	longestWrite   = 10 * time.Second // a server that reads nothing for so long has hung
	longestExit    = 200 * time.Millisecond
)

// A process is one run of a server's program, and the connection to it.
type process struct {
	conn      *jsonrpc2.Conn
	kill      context.CancelFunc
	ended     chan struct{} // the program and all that it started have
	complaint complaint
}

func startProcess(argv []string, dir string, handler jsonrpc2.Handler) (*process, error) {
	theirs, ours, err := os.Pipe() // unlike the command's own, it takes a deadline
	if err != nil {
		return nil, err
	}
	defer func() { _ = theirs.Close() }()
	ctx, kill := context.WithCancel(context.Background())
	p := &process{kill: kill, ended: make(chan struct{})}
	cmd := child.Command(ctx, argv[0], argv[1:]...)
	cmd.Dir, cmd.Stdin, cmd.Stderr, cmd.WaitDelay = dir, theirs, &p.complaint, longestExit
	out, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		kill()
		return nil, errors.Join(err, ours.Close())
	}
	child.Yield(cmd)
	s := &stream{in: ours, kill: kill, limit: io.LimitedReader{R: out}}
	s.out = bufio.NewReader(&s.limit)
	p.conn = jsonrpc2.NewConn(ctx, s, handler, jsonrpc2.SetLogger(log.New(io.Discard, "", 0)))
	go func() {
		<-p.conn.DisconnectNotify()
		kill()
	}()
	go func() {
		_ = cmd.Wait() // its last words say more than its exit code
		child.EndRest(cmd)
		_ = p.conn.Close()
		close(p.ended)
	}()
	return p, nil
}

// stop asks the program to end, and soon makes it.
func (p *process) stop() {
	ctx, cancel := context.WithTimeout(context.Background(), longestExit)
	defer cancel()
	go func() {
		if p.conn.Call(ctx, "shutdown", nil, new(json.RawMessage)) == nil {
			_ = p.conn.Notify(ctx, "exit", nil) // it is killed otherwise
		}
	}()
	select {
	case <-p.ended:
	case <-ctx.Done():
	}
	p.kill()
	<-p.ended
}

// A stream frames messages, and bounds the size of what it reads and the time that a write takes.
type stream struct {
	in    *os.File
	out   *bufio.Reader
	limit io.LimitedReader
	kill  context.CancelFunc
}

func (s *stream) ReadObject(v any) error {
	s.limit.N = largestMessage
	return jsonrpc2.VSCodeObjectCodec{}.ReadObject(s.out, v)
}

func (s *stream) WriteObject(v any) error {
	_ = s.in.SetWriteDeadline(time.Now().Add(longestWrite)) // not every system's pipes have one
	if (jsonrpc2.VSCodeObjectCodec{}).WriteObject(s.in, v) != nil {
		s.kill() // one that has hung would never notice a closed pipe
		return jsonrpc2.ErrClosed
	}
	return nil
}

func (s *stream) Close() error { return s.in.Close() }

// A complaint keeps the last line that a program has written to standard error.
type complaint struct {
	mu   sync.Mutex
	last string
}

func (c *complaint) Write(p []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if lines := bytes.TrimSpace(p); len(lines) > 0 {
		c.last = brief(string(lines[bytes.LastIndexByte(lines, '\n')+1:]), longestWords)
	}
	return len(p), nil
}

func (c *complaint) String() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.last
}
