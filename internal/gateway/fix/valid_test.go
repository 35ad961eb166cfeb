package fix

import (
	"bytes"
	"go/build"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/quickfix/datadictionary"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/gateway/fix/session"
	"github.com/tenor/tenor/internal/gateway/fix/tag"
	"github.com/tenor/tenor/internal/gateway/fix/tagvalue"
)

// Every message that any test reads is held to two dictionaries by an independent engine:
// to Tenor's as it is, and to the standard's as a session that asked for that would get it.

var (
	ownDictionary = sync.OnceValues(func() (*datadictionary.DataDictionary, error) {
		return datadictionary.ParseSrc(strings.NewReader(Dictionary))
	})
	firstDictionary = sync.OnceValues(func() (*datadictionary.DataDictionary, error) {
		return datadictionary.Parse("testdata/first-dictionary.xml")
	})
	stockPath = sync.OnceValues(func() (string, error) {
		module, err := build.Import("github.com/quickfixgo/quickfix", ".", build.FindOnly)
		return filepath.Join(module.Dir, "spec", "FIX44.xml"), err
	})
	stockDictionary = sync.OnceValues(func() (*datadictionary.DataDictionary, error) {
		path, err := stockPath()
		if err != nil {
			return nil, err
		}
		return datadictionary.Parse(path)
	})
)

func requireIn(t *testing.T, read func() (*datadictionary.DataDictionary, error), frame []byte) {
	t.Helper()
	d, err := read()
	require.NoError(t, err)
	m, text := quickfix.NewMessage(), strings.ReplaceAll(string(frame), "\x01", "|")
	require.NoError(t, quickfix.ParseMessageWithDataDictionary(m, bytes.NewBuffer(bytes.Clone(frame)), nil, d), text)
	strict := quickfix.ValidatorSettings{CheckFieldsOutOfOrder: true, RejectInvalidMessage: true, CheckUserDefinedFields: true}
	if reject := quickfix.NewValidator(strict, d, nil).Validate(m); reject != nil {
		require.Fail(t, reject.Error(), "tag %v in %s", reject.RefTagID(), text)
	}
}

func requireValid(t *testing.T, frame []byte, d dialect) {
	t.Helper()
	if d != ownDialect {
		requireIn(t, map[dialect]func() (*datadictionary.DataDictionary, error){stockDialect: stockDictionary, firstDialect: firstDictionary}[d], frame)
		return
	}
	requireIn(t, ownDictionary, frame)
	m, err := dictionary().Parse(frame)
	require.NoError(t, err)
	writer := session.Writer{Dictionary: dictionary(), Sender: CompID, Target: "PEER"}
	written, err := dictionary().Reopen(frame)
	require.NoError(t, err)
	for at := range written.Header {
		delete(m.Fields, at)
	}
	for count := range m.Groups {
		delete(m.Fields, count)
	}
	sent, _ := written.Header.Time(tag.SendingTime)
	requireIn(t, stockDictionary, writer.Frame(1, stock(m.Body), nil, sent))
}

func TestTheDictionaryAgreesWithTheStandard(t *testing.T) {
	own, err := ownDictionary()
	require.NoError(t, err)
	standard, err := stockDictionary()
	require.NoError(t, err)
	for number := range 2000 {
		require.Equal(t, standard.FieldTypeByTag[number] != nil, tagvalue.IsStandard(tag.Tag(number)), number)
	}
	for number, field := range own.FieldTypeByTag {
		if known := standard.FieldTypeByTag[number]; known != nil {
			require.Equal(t, known.Name(), field.Name())
		}
	}
	p := &peer{rig: &rig{T: t}, firm: "ALPHA", target: CompID}
	parse := func(text string) *tagvalue.Message {
		m, err := dictionary().Parse(p.frame(1, text, ""))
		require.NoError(t, err)
		return m
	}
	for kind := range standard.Messages {
		fault := parse("35=" + kind).Fault
		require.True(t, fault == nil || fault.Reason == tagvalue.MissingTag, kind)
	}
	// No value of the standard's may get a session Reject.
	for _, at := range []int{18, 21, 40, 54, 59, 167, 423, 528, 529} {
		for value := range standard.FieldTypeByTag[at].Enums {
			rest := strings.NewReplacer("|"+decimal(at)+"=", "|"+map[int]string{40: "1", 54: "1"}[at]+"=").Replace("|11=a|40=2|54=1")
			require.Nil(t, parse("35=D|"+decimal(at)+"="+value+rest).Fault, "%d=%s", at, value)
		}
	}
}
