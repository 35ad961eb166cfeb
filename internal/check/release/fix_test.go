package release

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/quickfixgo/quickfix/datadictionary"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/check/release/recorded"
)

func TestTheFIXDictionaryIsAsRecorded(t *testing.T) {
	dictionary, err := datadictionary.Parse(moduleRoot + "/internal/gateway/fix/tenor-fix44.xml")
	require.NoError(t, err)
	var features []string
	for _, m := range dictionary.Messages {
		features = append(features, fmt.Sprintf("message %s is %s and needs %v", m.Name, m.MsgType, slices.Sorted(maps.Keys(m.RequiredTags))))
		for tag := range m.Tags {
			features = append(features, fmt.Sprintf("message %s has %d", m.Name, tag))
		}
	}
	for tag, field := range dictionary.FieldTypeByTag {
		features = append(features, fmt.Sprintf("tag %d is %s %s", tag, field.Name(), field.Type))
		for value := range field.Enums {
			features = append(features, fmt.Sprintf("tag %d can be %s", tag, value))
		}
	}
	require.NoError(t, recorded.Hold("testdata/fix.txt", features))
}
