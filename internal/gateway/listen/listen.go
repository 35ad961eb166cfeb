// Package listen says where a gateway may listen, and accepts its connections.
package listen

import (
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"time"
)

// acceptPause lets a shortage of file descriptors pass.
const acceptPause = 50 * time.Millisecond

// CheckAddress refuses an address beyond loopback, unless that is allowed. It touches no network.
func CheckAddress(address, example string, beyondLoopback bool) error {
	host, _, err := net.SplitHostPort(address)
	switch {
	case err != nil:
		return fmt.Errorf("%q is not a host and port, such as %s", address, example)
	case !IsLoopback(host) && !beyondLoopback:
		return fmt.Errorf("%q is not a loopback address, so secrets and orders would cross the network unencrypted: "+
			"give --tls-cert and --tls-key, or --allow-plaintext", address)
	}
	return nil
}

// IsLoopback reports whether a host is this machine, without looking it up.
func IsLoopback(host string) bool {
	ip, err := netip.ParseAddr(host)
	return host == "localhost" || err == nil && ip.IsLoopback()
}

// Accept hands each connection to take, until the listener is closed.
func Accept(listener net.Listener, log *slog.Logger, take func(net.Conn)) {
	for {
		socket, err := listener.Accept()
		switch {
		case errors.Is(err, net.ErrClosed):
			return
		case err != nil:
			log.Error("could not accept a connection", "address", listener.Addr().String(), "cause", err)
			time.Sleep(acceptPause)
		default:
			take(socket)
		}
	}
}
