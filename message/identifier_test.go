package message_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/tenor/tenor/message"
)

func TestIdentifiersAreChecked(t *testing.T) {
	for fields, fault := range map[string]string{
		`"participant":"A","lei":"5493001KJTIIGC8Y1R12"`:               "",
		`"participant":"A","lei":"7LTWFZYICNSX8D621K86"`:               "",
		`"participant":"A","lei":"5493001KJTIIGC8Y1R21"`:               "check digits",
		`"participant":"A","lei":"5493001KJTIIGC8Y1S12"`:               "check digits",
		`"participant":"A","lei":"5493001kjtiigc8y1r12"`:               "18 capitals",
		`"participant":"A","lei":"5493001KJTIIGC8Y1R1"`:                "18 capitals",
		`"participant":"A","lei":"5493001KJTIIGC8Y1R1A"`:               "2 digits",
		`"market":"M","mic":"360T"`:                                    "",
		`"market":"M","mic":"X-UR"`:                                    "not a MIC",
		`"market":"M","mic":"XEURO"`:                                   "not a MIC",
		`"market":"M"`:                                                 "one pair",
		`"market":"M","isin":"DE000A0AE077"`:                           "one pair",
		`"market":"M","mic":"XEUR","basket":"B","isin":"DE000A0AE077"`: "one pair",
	} {
		_, _, err := message.ParseCommand([]byte(`{"type":"set_identifier",` + fields + `}`))
		if fault == "" {
			assert.NoError(t, err, fields)
		} else {
			assert.ErrorContains(t, err, fault, fields)
		}
	}
}
