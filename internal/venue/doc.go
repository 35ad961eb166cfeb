// Package venue is the state machine: a pure function from its state and a
// command to events. It has no clock, I/O, goroutine, lock, randomness or
// floating point, so replaying the commands rebuilds the state exactly.
//
// # One way through
//
// [Venue.Apply] fires the timers that are due, checks the command's number on its
// link, decodes it, checks its sender's right, and calls its handler. The table in
// routes.go gives each command's right and handler, and is the place to start
// reading. A handler makes all of its checks first, and returns a refusal having
// changed nothing, or else changes the state and emits events. Each event has an
// [Audience], from which package view works out who sees it.
//
// There are three ways to trade: an order walks a book, a firm takes a quote, or
// it accepts an offer. Each ends in a deal, which match.go makes a trade, and from
// there all trades go the same way.
//
// Stored things refer to each other by id, and are found by name only as a command
// arrives. Timers and indexes are not stored: a function such as indexTrade or
// keepOffer derives them, and serves both the handler and [Restore].
//
// # Files
//
// The machine:
//
//	venue.go            the state, and Apply
//	routes.go           each command's right and handler
//	dispatch.go         from a record to its handler
//	permission.go       who may send what, and for which firm
//	refusal.go          how a check says no
//	output.go           events and their audiences
//	timers.go           what the passing of time causes
//	ledger.go           a numbered table that is read in order
//	snapshot.go         storing the state, with the codecs in wire_gen.go
//	restore.go          reading it back, and rebuilding the indexes
//
// Reference data:
//
//	market.go           a market; market_add.go, market_change.go and market_terms.go set its terms
//	hours.go            its phases through the day
//	halt.go             halting a market or an instrument
//	calendar.go         business days
//	security.go         bonds and their prices
//	basket.go           baskets; basket_pool.go has a seller's own
//	fixing.go           index fixings and exchange rates
//	admit.go            bringing firms and instruments into a market
//	import.go           many items, all or none; import_parts.go joins a large one
//
// Who may trade, and how much:
//
//	firm.go             participants, and their seats in markets
//	user.go             users; link.go has their links, and software.go their programs
//	entitlement.go      what a firm may do in a market
//	standing.go         suspension and the kill switch
//	counterparties.go   which two firms may trade with each other
//	credit.go           credit lines
//	limits.go           the operator's limits on an order
//	usage.go            order-to-trade counters; ratios.go has their limits
//	misuse.go           the alert for too many refusals
//
// Books:
//
//	instrument.go       from a book's name to its key
//	books.go            the table of books
//	entry_checks.go     what orders, quotes and offers must all pass, with dates.go
//	order.go            orders, with amend.go and cancel.go
//	spread.go           a spread's legs, priced from spread_reference.go
//	quote.go            quotes, which rest until take.go takes them
//	depth.go            what a book shows
//	routine.go          a short cut past the checks, for an order like the last
//	expect.go           a short cut that decodes and prefetches ahead
//
// Negotiation:
//
//	leg.go              a trade that is asked for or offered
//	rfq.go              requests for quote
//	offer.go            binding offers, answered in offer_accept.go
//
// From match to confirmation:
//
//	match.go            from a deal to a trade
//	trade.go            a trade and its life; trade_table.go holds them
//	unwind.go           rejecting a match
//	allocate.go         naming GC collateral
//	confirm.go          confirmations and their cash
//	clearing.go         approvals, and the clearing house's answer
//	novation.go         funding and releasing Select Invest trades
//
// After confirmation:
//
//	consent.go          changes that both parties agree
//	terminate.go        notice on an open repo, and loans that extend
//	revise.go           checking and pricing a change, which change.go carries out
//	interest.go         interest when the rate or the cash has moved
//	review.go           error trades, judged in survey.go
//	void.go             voiding a trade, or making its opposite
//	charge.go           fees and cash adjustments
//
// Looking in between commands:
//
//	inspect.go          what a gateway needs; inspect_orders.go has an operator's view of the books
//	reader.go           a user's queries, with reader_books.go, reader_deals.go, reader_risk.go and reader_preview.go
package venue
