// Package lsp is a server for the Language Server Protocol, version 3.17.
package lsp

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"
	"sync"
)

// A message is a request, a notification or a response of JSON-RPC 2.0.
type message struct {
	Version string          `json:"jsonrpc"`
	ID      json.RawMessage `json:"id,omitempty"`
	Method  string          `json:"method,omitempty"`
	Params  json.RawMessage `json:"params,omitempty"`
	Result  json.RawMessage `json:"result,omitempty"`
	Error   *failure        `json:"error,omitempty"`
}

type failure struct {
	Code    int    `json:"code"`
	Message string `json:"message"`
}

// The codes of failures.
const (
	parseError       = -32700
	methodNotFound   = -32601
	invalidParams    = -32602
	internalError    = -32603
	requestCancelled = -32800
)

type connection struct {
	in  *bufio.Reader
	mu  sync.Mutex
	out io.Writer
}

// read returns the body of the next message. It passes over lines that are no headers, and headers with no length.
func (c *connection) read() ([]byte, error) {
	for length := -1; ; {
		line, err := c.in.ReadString('\n')
		if err != nil {
			return nil, err
		}
		line = strings.ToLower(strings.TrimSpace(line))
		if _, value, has := strings.Cut(line, "content-length:"); has {
			length, err = strconv.Atoi(strings.TrimSpace(value))
		}
		switch {
		case err != nil:
			length = -1
		case line == "" && length >= 0:
			return io.ReadAll(io.LimitReader(c.in, int64(length))) // it grows only with what does come
		}
	}
}

// write drops its errors: if the client has gone, the next read says so.
func (c *connection) write(m message) {
	m.Version = "2.0"
	body := encode(m)
	c.mu.Lock()
	defer c.mu.Unlock()
	fmt.Fprintf(c.out, "Content-Length: %d\r\n\r\n%s", len(body), body)
}

func encode[T any](value T) json.RawMessage {
	text, _ := json.Marshal(value) // none of the protocol's types can fail
	return text
}
