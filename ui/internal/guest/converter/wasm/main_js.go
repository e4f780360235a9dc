// Command wasm is package converter, as WebAssembly. It gives the page the global object quireConverter, which converter.ts describes.
package main

import (
	"syscall/js"

	"quire/ui/internal/guest/browser"
	"quire/ui/internal/guest/converter"
)

func main() {
	browser.Export("quireConverter", map[string]browser.Func{
		"export": func(args []js.Value) js.Value {
			return answer(converter.Export(args[0].String(), args[1].String(), browser.Bytes(args[2])))
		},
		"fromHTML": func(args []js.Value) js.Value { return answer(converter.FromHTML(args[0].String())) },
		"fromPicture": func(args []js.Value) js.Value {
			file, err := converter.FromPicture(browser.Bytes(args[0]), args[1].String())
			return answer(file, "", err)
		},
	})
}

func answer(data []byte, loss string, err error) js.Value {
	if err != nil {
		return browser.Object(browser.Fields{"problem": js.ValueOf(err.Error())})
	}
	return browser.Object(browser.Fields{"data": browser.Array(append([]byte{}, data...)), "loss": js.ValueOf(loss)})
}
