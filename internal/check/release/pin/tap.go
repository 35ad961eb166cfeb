package main

import (
	"bytes"
	"fmt"
	"io"
	"net"
	"sync"

	"github.com/tenor/tenor/internal/check/release"
)

// tap passes connections on to a venue, one at a time, and writes down their frames.
type tap struct {
	listener net.Listener
	done     chan struct{}
	mutex    sync.Mutex
	text     bytes.Buffer
}

func startTap(venue string) *tap {
	t := &tap{listener: got(net.Listen("tcp", "127.0.0.1:0")), done: make(chan struct{})}
	t.text.WriteString("# Each paragraph is a connection. > is a frame from the client, and < one from the venue.\n")
	go func() {
		defer close(t.done)
		for client, err := t.listener.Accept(); err == nil; client, err = t.listener.Accept() {
			t.text.WriteString("\n")
			server := got(net.Dial("tcp", venue))
			var both sync.WaitGroup
			both.Go(func() { t.pass(">", client, server) })
			both.Go(func() { t.pass("<", server, client) })
			both.Wait()
		}
	}()
	return t
}

func (t *tap) address() string { return t.listener.Addr().String() }

func (t *tap) pass(direction string, from io.Reader, to io.WriteCloser) {
	defer func() { _ = to.Close() }()
	for {
		whole, err := release.ReadFrame(from)
		if err != nil {
			return
		}
		if !release.IsHeartbeat(whole) {
			t.mutex.Lock()
			fmt.Fprintf(&t.text, "%s %x\n", direction, whole)
			t.mutex.Unlock()
		}
		if _, err := to.Write(whole); err != nil {
			return
		}
	}
}

func (t *tap) stop() []byte {
	must(t.listener.Close())
	<-t.done
	return t.text.Bytes()
}
