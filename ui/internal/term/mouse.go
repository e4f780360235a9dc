package term

import "quire/ui/internal/input"

// sgrMouse returns the report for ESC [ < body last, or nil.
func sgrMouse(body string, last byte) *input.Mouse {
	p, ok := parseParams(body)
	if !ok || last != 'M' && last != 'm' {
		return nil
	}
	return mouse(p[0][0], p[1][0], p[2][0], last == 'm')
}

// x10Mouse returns the report of a terminal that lacks the SGR form, or nil.
// Such a terminal does not say which button was released.
func x10Mouse(code, x, y byte) *input.Mouse {
	code -= ' '
	return mouse(int(code), int(x-' '), int(y-' '), code&(3|32|64) == 3)
}

// mouse reads xterm's button code, at a column and row that count from 1.
func mouse(code, column, row int, released bool) *input.Mouse {
	const shift, alt, ctrl, moved, wheel, extraButton = 4, 8, 16, 32, 64, 128
	m := &input.Mouse{
		X: max(column-1, 0), Y: max(row-1, 0),
		Button: [...]input.Button{input.LeftButton, input.MiddleButton, input.RightButton, input.NoButton}[code&3],
		Shift:  code&shift != 0, Alt: code&alt != 0, Ctrl: code&ctrl != 0,
	}
	switch {
	case code >= extraButton, code&wheel != 0 && released:
		return nil
	case code&wheel != 0:
		m.Action = [...]input.Action{input.WheelUp, input.WheelDown, input.WheelLeft, input.WheelRight}[code&3]
		m.Button = input.NoButton
	case released:
		m.Action = input.Release
	case m.Button == input.NoButton:
		return nil
	case code&moved != 0:
		m.Action = input.Drag
	default:
		m.Action = input.Press
	}
	return m
}
