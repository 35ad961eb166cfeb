package message

// Taken tells a firm which of its people or programs took a quote or accepted an
// offer. The match follows, unless a broker's offer still waits for the other firm.
//
//wire:event 123 taken since=2
type Taken struct {
	Participant Participant `json:"participant"`
	Order       OrderNumber `json:"order"` // of the quote or offer
	Author
}
