package drill

import (
	"fmt"
	"math/rand/v2"
	"net"
	"sync/atomic"
)

// Ports lie below those that systems lend to outgoing connections, one of which
// could otherwise take a node's port while the node is down.
const firstPort, portCount = 20_000, 12_000

var (
	portOffset = rand.Uint32N(portCount) // keeps two processes apart
	portsTried atomic.Uint32
)

// FreeAddress returns an address on loopback for a server that will stop and start again.
// The ports come in turn, since one that is free may be that of a node that is down.
func FreeAddress() (address string, err error) {
	for range 100 {
		address = fmt.Sprint("127.0.0.1:", firstPort+(portOffset+portsTried.Add(1))%portCount)
		var listener net.Listener
		if listener, err = net.Listen("tcp", address); err == nil {
			return address, listener.Close()
		}
	}
	return "", fmt.Errorf("found no free port on loopback: %w", err)
}
