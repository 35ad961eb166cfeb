package client

import (
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strings"
)

// nodes says where the venue may be.
type nodes struct {
	listed []string // in the order in which to try them
	secure bool
}

func parseNodes(list string, secure bool) (nodes, error) {
	n := nodes{secure: secure}
	for address := range strings.SplitSeq(list, ",") {
		address = strings.TrimSpace(address)
		if _, port, err := net.SplitHostPort(address); err != nil || port == "" {
			return n, fmt.Errorf("%q is not a host and port, such as %s", address, defaultAddress)
		}
		if !slices.Contains(n.listed, address) {
			n.listed = append(n.listed, address)
		}
	}
	return n, nil
}

// settle puts the node in use last, since the next search will be for want of it.
func (n *nodes) settle(address string) {
	i := slices.Index(n.listed, address) + 1
	n.listed = slices.Concat(n.listed[i:], n.listed[:i])
}

// isOnly reports whether the client knows of no other address.
func (n *nodes) isOnly(address string) bool { return len(n.listed) == 1 && n.listed[0] == address }

// allow reports whether the secret may go to an address that a node has named.
// Without TLS anyone on the way could have named it.
func (n *nodes) allow(hint string) bool {
	host, _, err := net.SplitHostPort(hint)
	switch {
	case slices.Contains(n.listed, hint):
		return true
	case err != nil || host == "" || net.ParseIP(host).IsUnspecified():
		return false
	case n.secure:
		return true
	}
	return isLoopback(hint) && !slices.ContainsFunc(n.listed, func(a string) bool { return !isLoopback(a) })
}

func isLoopback(address string) bool {
	host, _, _ := net.SplitHostPort(address)
	ip, err := netip.ParseAddr(host)
	return host == "localhost" || err == nil && ip.IsLoopback()
}
