package message

import "github.com/tenor/tenor/unit"

// PartNumber is a part's place in an import that takes several commands, from 1.
type PartNumber uint8

// ItemNumber is an item's place in an Import, from 1, counted through its lists in order.
type ItemNumber uint32

// Import applies all of its reference data or none, list by list. What the venue
// already has is left as it is. A dry run gets the same answer and changes nothing.
// One that is too large for a command is sent in numbered parts under one batch name.
// The venue holds them, and the last applies their joined lists.
//
//wire:command 73 import
type Import struct {
	DryRun        bool              `json:"dry_run,omitempty"`
	Participants  []AddParticipant  `json:"participants,omitempty"`
	Securities    []Security        `json:"securities,omitempty"`
	Prices        []ImportedPrice   `json:"prices,omitempty"`
	Baskets       []AddBasket       `json:"baskets,omitempty"`
	Credit        []SetCredit       `json:"credit,omitempty"`
	Holidays      []Holiday         `json:"holidays,omitempty"`
	Fixings       []SetFixing       `json:"fixings,omitempty"`
	Identifiers   []SetIdentifier   `json:"identifiers,omitempty" wire:"added=2"`
	ExchangeRates []SetExchangeRate `json:"exchange_rates,omitempty" wire:"added=2"`
	Correct       bool              `json:"correct,omitempty" wire:"added=2"`  // a security that has other terms is corrected, not refused
	Sketched      []ISIN            `json:"sketched,omitempty" wire:"added=2"` // securities of which only the currency, coupon, dates and name are known: one that is listed keeps its other terms
	Compare       bool              `json:"compare,omitempty" wire:"added=2"`  // asks for ImportCompared
	Calendars     []NamedCalendar   `json:"-"`                                 // those that the securities name
	Batch         Label             `json:"batch,omitempty"`
	Part          PartNumber        `json:"part,omitempty"`
	Parts         PartNumber        `json:"parts,omitempty"`
}

// Items returns how many items the lists hold.
func (c *Import) Items() int {
	return len(c.Participants) + len(c.Securities) + len(c.Prices) + len(c.Baskets) + len(c.Credit) + len(c.Holidays) + len(c.Fixings) + len(c.Identifiers) + len(c.ExchangeRates)
}

// ImportedPrice is a price. With IfListed it is skipped if the venue lacks the security.
type ImportedPrice struct {
	SetPrice
	IfListed bool `json:"if_listed,omitempty"`
}

// Holiday is a day on which a calendar is closed. One that has begun is skipped.
type Holiday struct {
	Calendar Calendar  `json:"calendar"`
	Date     unit.Date `json:"date"`
}

// Imported follows the events of an import's items. It names the items that the
// venue already had and those that it skipped. The rest were applied.
//
//wire:event 73 imported
type Imported struct {
	DryRun    bool         `json:"dry_run,omitempty"`
	Unchanged []ItemNumber `json:"unchanged,omitempty"`
	Skipped   []ItemNumber `json:"skipped,omitempty"`
}

// ImportCompared comes before Imported, for each item that alters something which the venue already has.
//
//wire:event 135 import_compared since=2
type ImportCompared struct {
	Item ItemNumber `json:"item"`
	Old  HeldItem   `json:"old"`
	New  HeldItem   `json:"new"`
}

// HeldItem is what a venue holds of the subject of an import's item. It has one of its fields.
type HeldItem struct {
	Participant Optional[AddParticipant] `json:"participant"`
	Security    Optional[Security]       `json:"security"`
	Price       Optional[SetPrice]       `json:"price"`
	Basket      Optional[AddBasket]      `json:"basket"`
	Credit      Optional[SetCredit]      `json:"credit"`
	Fixing      Optional[SetFixing]      `json:"fixing"`
	Identifier  Optional[SetIdentifier]  `json:"identifier"`
}

// ImportStaged answers each part of an import but the last. Nothing is applied yet.
//
//wire:event 74 import_staged
type ImportStaged struct {
	Batch Label      `json:"batch"`
	Part  PartNumber `json:"part"`
}
