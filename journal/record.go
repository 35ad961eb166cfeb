package journal

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"hash"
	"hash/crc32"
	"math"

	"github.com/cockroachdb/pebble/v2"
)

// A keyspace is the first byte of a key. Each grows only at its end and has tables of its own.
type keyspace byte

const (
	batchSpace      keyspace = 'b' // first command, index
	checkpointSpace keyspace = 'c' // command
	statusSpace     keyspace = 'm' // 0 for the status, 1 for a later commit
	snapshotSpace   keyspace = 's' // command
	chunkSpace      keyspace = 'x' // generation, chunk number
)

const (
	singleKeySize    = 1 + 8
	pairKeySize      = 1 + 8 + 8
	checksumSize     = 4
	recordHeaderSize = checksumSize + 8 + 4 + sha256.Size
)

var (
	be         = binary.BigEndian
	castagnoli = crc32.MakeTable(crc32.Castagnoli)

	errChecksum  = errors.New("checksum does not match")
	errMalformed = errors.New("record is malformed")
)

func (s keyspace) key(parts ...uint64) []byte {
	key := append(make([]byte, 0, pairKeySize+1), byte(s))
	for _, part := range parts {
		key = be.AppendUint64(key, part)
	}
	return key
}

func (s keyspace) end() []byte { return []byte{byte(s) + 1} }

func (s keyspace) holds(key []byte, size int) bool { return len(key) == size && key[0] == byte(s) }

// checksum covers the key too, so that a value under the wrong key is caught.
func checksum(key, body []byte) uint32 {
	return crc32.Update(crc32.Checksum(key, castagnoli), castagnoli, body)
}

// seal returns body with its checksum in front.
func seal(key, body []byte) []byte {
	value := make([]byte, 0, checksumSize+len(body))
	return append(be.AppendUint32(value, checksum(key, body)), body...)
}

func unseal(key, value []byte) ([]byte, error) {
	if len(value) < checksumSize || be.Uint32(value) != checksum(key, value[checksumSize:]) {
		return nil, errChecksum
	}
	return value[checksumSize:], nil
}

// position is where a batch lies. Each batch gives the position of the next.
type position struct {
	first Seq
	index uint64
}

var origin = position{first: 1, index: 1}

func (p position) key() []byte { return batchSpace.key(uint64(p.first), p.index) }

func decodePosition(key []byte) (position, error) {
	if !batchSpace.holds(key, pairKeySize) {
		return position{}, errMalformed
	}
	return position{Seq(be.Uint64(key[1:])), be.Uint64(key[9:])}, nil
}

type chainHash = [sha256.Size]byte

// record is a batch as stored. It carries the hash of the history before it, not its own, so
// that writing need not wait for hashing. The high-water mark holds the last hash.
type record struct {
	Batch
	previous chainHash
}

func (r record) position() position { return position{r.First, r.Index} }
func (r record) next() position     { return position{r.First + Seq(r.Count), r.Index + 1} }

func (r record) encodeHeader(key, fields []byte) {
	key[0] = byte(batchSpace)
	be.PutUint64(key[1:], uint64(r.First))
	be.PutUint64(key[9:], r.Index)
	be.PutUint64(fields, r.Term)
	be.PutUint32(fields[8:], uint32(r.Count))
	copy(fields[12:], r.previous[:])
}

// encode fills key and value, which must have exactly the right lengths.
func (r record) encode(key, value []byte) {
	r.encodeHeader(key, value[checksumSize:])
	copy(value[recordHeaderSize:], r.Data)
	be.PutUint32(value, checksum(key, value[checksumSize:]))
}

// addTo encodes r straight into Pebble's buffer.
func (r record) addTo(b *pebble.Batch) error {
	op := b.SetDeferred(pairKeySize, recordHeaderSize+len(r.Data))
	r.encode(op.Key, op.Value)
	return op.Finish()
}

// decodeRecord returns a record whose Data points into value.
func decodeRecord(key, value []byte) (record, error) {
	at, err := decodePosition(key)
	if err != nil {
		return record{}, err
	}
	body, err := unseal(key, value)
	if err != nil {
		return record{}, err
	}
	if len(value) < recordHeaderSize {
		return record{}, errMalformed
	}
	count := be.Uint32(body[8:])
	if at.first == 0 || at.index == 0 || count > math.MaxInt32 || at.first > math.MaxUint64-Seq(count) {
		return record{}, errMalformed
	}
	batch := Batch{be.Uint64(body), at.index, at.first, int(count), value[recordHeaderSize:]}
	return record{batch, chainHash(body[12:])}, nil
}

// hasher extends the chain without allocating.
type hasher struct {
	sha     hash.Hash
	scratch [pairKeySize + recordHeaderSize - checksumSize]byte
}

func (h *hasher) endOf(r record) Point {
	if h.sha == nil {
		h.sha = sha256.New()
	}
	r.encodeHeader(h.scratch[:pairKeySize], h.scratch[pairKeySize:])
	h.sha.Reset()
	h.sha.Write(h.scratch[:])
	h.sha.Write(r.Data)
	return Point{r.Index, r.Term, r.next().first - 1, chainHash(h.sha.Sum(h.scratch[:0]))}
}
