package server

import (
	"cmp"
	"net"
	"net/url"

	"github.com/tenor/tenor/internal/gateway/listen"
	"github.com/tenor/tenor/internal/store/cluster"
)

// advertisedURL is where other nodes send HTTP clients, for a server that was asked to listen
// on an address and does at a URL. It is empty if their clients could not get there.
func advertisedURL(address, listening string, member cluster.Config) string {
	site, err := url.Parse(listening)
	if err != nil {
		return ""
	}
	host, known := cmp.Or(hostOf(address), site.Hostname()), hostOf(cmp.Or(member.Advertise, member.Listen))
	if net.ParseIP(host).IsUnspecified() {
		host = cmp.Or(hostOf(member.ClientAddress), known)
	}
	if listen.IsLoopback(host) && !listen.IsLoopback(known) {
		return ""
	}
	site.Host = net.JoinHostPort(host, site.Port())
	return site.String()
}

func hostOf(address string) string { return (&url.URL{Host: address}).Hostname() }
