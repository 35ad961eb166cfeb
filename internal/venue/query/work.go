package query

import "github.com/tenor/tenor/internal/venue/orders"

// Crowd says where a command could take long.
type Crowd = orders.Crowd

// FirmMask says whose orders a Crowd may have.
type FirmMask = orders.FirmMask

// Crowds lists the sides of books that have many orders.
func (v *View) Crowds() []Crowd { return v.orders.Crowds() }

// Work returns a running count of the orders that have been gone through, or the like.
func (v *View) Work() uint64 { return v.orders.Work() }

// HasUntold reports whether the events of a mass ending are still to come, on later ticks.
func (v *View) HasUntold() bool { return v.orders.HasUntold() }
