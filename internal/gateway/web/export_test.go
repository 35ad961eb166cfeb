package web

import (
	"maps"
	"slices"
	"time"
)

// Paths lists all that is served but the console.
func Paths() []string { return slices.Collect(maps.Keys(new(Server).handlers())) }

// Parameters lists every query parameter that the server can read.
func Parameters() []string { return slices.Collect(maps.Keys(parameters)) }

// WithConnections lowers the cap on connections.
func (c Config) WithConnections(most int64) Config {
	c.limits = usualLimits
	c.limits.connections = most
	return c
}

// WithReadLimits shortens the time that a client has for its headers, its request and its next request.
func (c Config) WithReadLimits(d time.Duration) Config {
	c.limits = usualLimits
	c.limits.header, c.limits.read, c.limits.idle = d, d, d
	return c
}

// WithAnswerLimit shortens the time that the venue has to answer.
func (c Config) WithAnswerLimit(d time.Duration) Config {
	c.limits = usualLimits
	c.limits.answer = d
	return c
}

// WithWriteLimit shortens the time that a stream's reader has to take a write.
func (c Config) WithWriteLimit(d time.Duration) Config {
	c.limits = usualLimits
	c.limits.write = d
	return c
}
