package main

import (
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
		dir := t.TempDir()
		func() {
			store, failure := node.OpenStore(node.Config{Dir: dir})
			require.NoError(t, failure)
			defer func() { require.NoError(t, store.Close()) }()
			defer distrustOnPanic(store, &err)
			require.NoError(t, appendCommand(store.Journal(), new(message.Tick).Append(nil)))
			require.NoError(t, store.CatchUp(t.Context()))
			if halt != nil {
				panic(halt)
			}
		}()
		laterInJournal(func(j *journal.Journal) (failure error) {
			snapshots, failure = j.Snapshots()
			return failure
		})(t, dir)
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
