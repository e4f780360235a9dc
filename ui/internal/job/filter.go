package job

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"
)

const mostOutput = 128 << 20

// capped is a buffer that refuses to grow past its limit.
type capped struct {
	data []byte
	most int
	over func()
}

func (c *capped) Write(p []byte) (int, error) {
	room := c.most - len(c.data)
	if c.data = append(c.data, p[:min(room, len(p))]...); room < len(p) {
		c.over()
	}
	return len(p), nil
}

func filterAll(ctx context.Context, t Filter) (outputs [][]byte, err error) {
	for _, input := range t.Inputs {
		output, err := filter(ctx, t.Command, io.NewSectionReader(input, 0, int64(input.Len())))
		if err != nil {
			return nil, err
		}
		outputs = append(outputs, output)
	}
	return outputs, nil
}

func filter(ctx context.Context, command string, input io.Reader) ([]byte, error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	output := &capped{most: mostOutput, over: func() { cancel(errors.New("it wrote more than 128 MiB")) }}
	complaint := &capped{most: 300, over: func() {}}
	cmd := shellCommand(ctx, command)
	cmd.Stdin, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = input, output, complaint, time.Second
	if err := cmp.Or(cmd.Run(), context.Cause(ctx)); err != nil {
		line, _, _ := bytes.Cut(bytes.TrimSpace(complaint.data), []byte{'\n'})
		return nil, fmt.Errorf("the command failed, so nothing was changed: %s", cmp.Or(strings.ToValidUTF8(string(line), ""), cmp.Or(context.Cause(ctx), err).Error()))
	}
	return output.data, nil
}
