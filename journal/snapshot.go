package journal

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"slices"

	"github.com/cockroachdb/pebble/v2"
)

const (
	snapshotsKept = 4
	// chunkBytes bounds how much of a snapshot an Append can find ahead of it in the log.
	chunkBytes = 256 << 10
	// reservedSnapshotBytes bounds what is allocated on the word of a header alone.
	reservedSnapshotBytes = 1 << 30
)

// snapshotHeader makes a run of chunks a snapshot.
//
// It is written last, so a crash leaves a whole snapshot or none. Chunks are keyed by generation
// rather than by command, so replacing a snapshot does not touch the old one until then. An
// abandoned attempt leaves no header, so the next takes the same generation and clears it first.
type snapshotHeader struct {
	seq        Seq
	generation uint64
	size       uint64
	checksum   uint32 // of the whole state
}

// PutSnapshot durably stores the state as of command seq, all or nothing: an error from the reader
// stores none of it. Only the base's snapshot and the four later ones with the highest numbers are kept.
func (j *Journal) PutSnapshot(seq Seq, state io.Reader) error {
	if err := j.requireCommitted("snapshot", seq); err != nil {
		return err
	}
	return j.stageSnapshot(seq, state, func(h snapshotHeader, existing []snapshotHeader) error {
		j.noting.Lock()
		err := j.store.apply(j.unhurried, j.current().noteCommit)
		j.noting.Unlock()
		if err != nil {
			return err
		}
		return j.store.apply(pebble.Sync, func(b *pebble.Batch) error { return h.publish(b, existing, j.Base()) })
	})
}

// stageSnapshot writes the chunks of state, and leaves it to finish to publish their header.
func (j *Journal) stageSnapshot(seq Seq, state io.Reader, finish func(h snapshotHeader, existing []snapshotHeader) error) error {
	j.snapshot.Lock()
	defer j.snapshot.Unlock()
	existing, err := j.store.snapshotHeaders()
	if err != nil {
		return err
	}
	h := snapshotHeader{seq: seq, generation: 1}
	for _, old := range existing {
		h.generation = max(h.generation, old.generation+1)
	}
	if err := j.store.writeChunks(&h, state, j.unhurried); err != nil {
		return err
	}
	return finish(h, existing)
}

// writeChunks gives h its size and checksum.
func (s *store) writeChunks(h *snapshotHeader, state io.Reader, clearing *pebble.WriteOptions) error {
	if err := s.apply(clearing, h.deleteChunks); err != nil {
		return err
	}
	var chunk bytes.Buffer
	for number := uint64(0); ; number++ {
		chunk.Reset()
		if size, err := chunk.ReadFrom(io.LimitReader(state, chunkBytes)); err != nil || size == 0 {
			return err
		}
		h.size, h.checksum = h.size+uint64(chunk.Len()), crc32.Update(h.checksum, castagnoli, chunk.Bytes())
		err := s.apply(pebble.Sync, func(b *pebble.Batch) error {
			key := chunkSpace.key(h.generation, number)
			op := b.SetDeferred(len(key), checksumSize+chunk.Len())
			copy(op.Key, key)
			be.PutUint32(op.Value, checksum(key, chunk.Bytes()))
			copy(op.Value[checksumSize:], chunk.Bytes())
			return op.Finish()
		})
		if err != nil {
			return err
		}
	}
}

func (h snapshotHeader) deleteChunks(b *pebble.Batch) error {
	return b.DeleteRange(chunkSpace.key(h.generation), chunkSpace.key(h.generation+1), nil)
}

// publish adds h, and removes the snapshots that it replaces or pushes out, and those before base.
func (h snapshotHeader) publish(b *pebble.Batch, existing []snapshotHeader, base Point) error {
	key, value := h.encode()
	err := b.Set(key, value, nil)
	all := []snapshotHeader{h}
	for _, old := range existing {
		if old.seq == h.seq {
			err = errors.Join(err, old.deleteChunks(b))
		} else {
			all = append(all, old)
		}
	}
	slices.SortFunc(all, func(a, b snapshotHeader) int { return cmp.Compare(a.seq, b.seq) })
	for i, old := range all {
		isBase := base.Index > 0 && old.seq == base.Last
		if isBase || old.seq >= base.Last && i >= len(all)-snapshotsKept {
			continue
		}
		err = errors.Join(err, b.Delete(snapshotSpace.key(uint64(old.seq)), nil), old.deleteChunks(b))
	}
	return err
}

// Snapshots lists the commands at which there is a snapshot, oldest first.
func (j *Journal) Snapshots() ([]Seq, error) {
	headers, err := j.store.snapshotHeaders()
	if err != nil {
		return nil, err
	}
	var seqs []Seq
	for _, h := range headers {
		seqs = append(seqs, h.seq)
	}
	return seqs, nil
}

// Snapshot returns the state stored at command seq, or ErrNoSnapshot.
func (j *Journal) Snapshot(seq Seq) ([]byte, error) {
	j.snapshot.Lock()
	defer j.snapshot.Unlock()
	headers, err := j.store.snapshotHeaders()
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(headers, func(h snapshotHeader) bool { return h.seq == seq })
	if i < 0 {
		return nil, fmt.Errorf("%w: none at command %d", ErrNoSnapshot, seq)
	}
	state, err := j.store.readChunks(headers[i])
	if err != nil {
		return nil, j.store.blame(seq, fmt.Errorf("reading the snapshot: %w", err))
	}
	return state, nil
}

func (s *store) readChunks(h snapshotHeader) ([]byte, error) {
	state := make([]byte, 0, min(h.size, reservedSnapshotBytes))
	err := s.scan(chunkSpace.key(h.generation), chunkSpace.key(h.generation+1), func(key, value []byte) (bool, error) {
		chunk, err := unseal(key, value)
		state = append(state, chunk...)
		return true, err
	})
	switch {
	case err != nil:
		return nil, err
	case uint64(len(state)) != h.size:
		return nil, fmt.Errorf("found %d of its %d bytes", len(state), h.size)
	case checksum(nil, state) != h.checksum:
		return nil, errChecksum
	}
	return state, nil
}

func (s *store) snapshotHeaders() ([]snapshotHeader, error) {
	var headers []snapshotHeader
	next := origin.first
	err := s.scan(snapshotSpace.key(), snapshotSpace.end(), func(key, value []byte) (bool, error) {
		h, err := decodeSnapshotHeader(key, value)
		if err != nil {
			return false, err
		}
		headers, next = append(headers, h), h.seq+1
		return true, nil
	})
	if err != nil {
		return nil, s.blame(next, fmt.Errorf("listing snapshots: %w", err))
	}
	return headers, nil
}

func (h snapshotHeader) encode() (key, value []byte) {
	key = snapshotSpace.key(uint64(h.seq))
	body := be.AppendUint64(be.AppendUint64(nil, h.generation), h.size)
	return key, seal(key, be.AppendUint32(body, h.checksum))
}

func decodeSnapshotHeader(key, value []byte) (snapshotHeader, error) {
	body, err := unseal(key, value)
	if err != nil {
		return snapshotHeader{}, err
	}
	if !snapshotSpace.holds(key, singleKeySize) || len(body) != 8+8+4 {
		return snapshotHeader{}, errMalformed
	}
	return snapshotHeader{Seq(be.Uint64(key[1:])), be.Uint64(body), be.Uint64(body[8:]), be.Uint32(body[16:])}, nil
}
