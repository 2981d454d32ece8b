// Playground builds the pages on which xre runs in a browser, and serves them to this machine alone.
//
//	go run ./internal/cmd/playground           # serves them
//	go run ./internal/cmd/playground -o DIR    # writes them, for any static host
package main

import (
	"embed"
	"flag"
	"fmt"
	"io/fs"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/xre/xre/internal/cmd/internal/script"
)

//go:embed site
var site embed.FS

func main() {
	out := flag.String("o", "", "write the files to `DIR`, and do not serve them")
	port := flag.Int("port", 8080, "serve on this `PORT`; 0 takes any that is free")
	flag.Parse()
	script.Run(func() {
		if *out != "" {
			build(*out)
			return
		}
		dir := filepath.Join(script.Must(os.UserCacheDir()), "xre-playground")
		build(dir)
		listener := script.Must(net.Listen("tcp", fmt.Sprint("127.0.0.1:", *port)))
		fmt.Printf("The playground is at http://%s/\n", listener.Addr())
		server := http.Server{Handler: http.FileServer(http.Dir(dir)), ReadHeaderTimeout: time.Minute}
		script.Check(server.Serve(listener))
	})
}

// build writes the pages, the engine, and the loader that comes with the Go that has compiled it.
func build(dir string) {
	script.Check(os.MkdirAll(dir, 0o777))
	write := func(name string, data []byte) { script.Check(os.WriteFile(filepath.Join(dir, name), data, 0o666)) }
	for _, entry := range script.Must(fs.ReadDir(site, "site")) {
		write(entry.Name(), script.Must(site.ReadFile("site/"+entry.Name())))
	}
	root := strings.TrimSpace(string(script.Output(exec.Command("go", "env", "GOROOT"))))
	write("wasm_exec.js", script.Must(os.ReadFile(filepath.Join(root, "lib", "wasm", "wasm_exec.js"))))
	const engine = "github.com/xre/xre/internal/cmd/playground/wasm"
	compile := exec.Command("go", "build", "-trimpath", "-ldflags=-s -w", "-o", filepath.Join(dir, "xre.wasm"), engine)
	compile.Env = append(os.Environ(), "GOOS=js", "GOARCH=wasm")
	script.Output(compile)
}
