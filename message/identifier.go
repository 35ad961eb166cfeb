package message

import (
	"errors"
	"fmt"
	"strings"
)

const capitalsAndDigits = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"

// LEI is a firm's legal entity identifier, of ISO 17442.
type LEI string

// Check reports an LEI whose form or check digits are wrong.
func (l LEI) Check() error {
	if len(l) != 20 || strings.Trim(string(l), capitalsAndDigits) != "" || strings.Trim(string(l[18:]), capitalsAndDigits[:10]) != "" {
		return fmt.Errorf("%.40q is not an LEI, which is 18 capitals or digits and then 2 digits", string(l))
	}
	remainder := 0
	for _, c := range l {
		value, shift := strings.IndexRune(capitalsAndDigits, c), 10
		if value >= 10 {
			shift = 100
		}
		remainder = (remainder*shift + value) % 97
	}
	if remainder != 1 {
		return fmt.Errorf("%q is not an LEI: its check digits are wrong", string(l))
	}
	return nil
}

// MIC is a market identifier code, of ISO 10383.
type MIC string

// Check reports a MIC whose form is wrong.
func (m MIC) Check() error {
	if len(m) != 4 || strings.Trim(string(m), capitalsAndDigits) != "" {
		return fmt.Errorf("%.40q is not a MIC, which is 4 capitals or digits", string(m))
	}
	return nil
}

// SetIdentifier gives a firm its LEI, a market its MIC or a basket its ISIN, in place
// of any that it had. It changes nothing else.
//
//wire:command 140 set_identifier since=2
type SetIdentifier struct {
	Participant Participant `json:"participant,omitempty"`
	LEI         LEI         `json:"lei,omitempty"`
	Market      Market      `json:"market,omitempty"`
	MIC         MIC         `json:"mic,omitempty"`
	Basket      Basket      `json:"basket,omitempty"`
	ISIN        ISIN        `json:"isin,omitempty"` // the basket's own
}

func (m *SetIdentifier) consistent() error {
	switch *m {
	case SetIdentifier{Participant: m.Participant, LEI: m.LEI}, SetIdentifier{Market: m.Market, MIC: m.MIC}, SetIdentifier{Basket: m.Basket, ISIN: m.ISIN}:
		if m.Participant != "" && m.LEI != "" || m.Market != "" && m.MIC != "" || m.Basket != "" && m.ISIN != "" {
			return nil
		}
	}
	return errors.New(`give one pair: "participant" and "lei", "market" and "mic", or "basket" and "isin"`)
}

// IdentifierSet repeats SetIdentifier. An LEI is told only to its firm and the operator.
//
//wire:event 140 identifier_set since=2
type IdentifierSet struct{ SetIdentifier }
