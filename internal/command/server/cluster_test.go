package server

import (
	"encoding/binary"
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/message"
)

func TestAFollowerThatHaltsStoresNoSnapshot(t *testing.T) {
	untrue := errors.New("at command 1 something is not true")
	follow := func(halt any) (snapshots []journal.Seq, err error) {
		config := node.Config{Dir: t.TempDir()}
		func() {
			store, failure := node.OpenStore(config)
			require.NoError(t, failure)
			defer func() { require.NoError(t, store.Close()) }()
			defer distrustOnPanic(store, &err)
			le, record := binary.LittleEndian, new(message.Tick).Append(message.Origin{}.Append(nil))
			const in2030 = 1_900_000_000e9
			batch := append(le.AppendUint64(le.AppendUint32(le.AppendUint64(nil, in2030), uint32(len(record))), in2030), record...)
			require.NoError(t, store.Journal().Append(1, 1, batch))
			require.NoError(t, store.CatchUp(t.Context()))
			if halt != nil {
				panic(halt)
			}
		}()
		j, failure := journal.Open(config.Dir, journal.Options{})
		require.NoError(t, failure)
		snapshots, failure = j.Snapshots()
		require.NoError(t, errors.Join(failure, j.Close()))
		return snapshots, err
	}
	snapshots, err := follow(nil)
	require.NoError(t, err)
	require.Len(t, snapshots, 1)

	snapshots, err = follow(untrue)
	assert.Equal(t, untrue, err)
	assert.Empty(t, snapshots)
	assert.PanicsWithValue(t, "oops", func() { _, _ = follow("oops") })
}
