//go:build js && wasm

// Wasm is the playground's engine. It gives its worker one function, from a question in JSON to an answer.
package main

import (
	"syscall/js"

	"github.com/xre/xre/internal/cmd/playground/answer"
)

func main() {
	js.Global().Set("ask", js.FuncOf(func(_ js.Value, args []js.Value) any { return answer.JSON(args[0].String()) }))
	select {}
}
