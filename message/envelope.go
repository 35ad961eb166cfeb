package message

import (
	"encoding/binary"

	"github.com/tenor/tenor/internal/encoding/founding"
	"github.com/tenor/tenor/internal/encoding/wire"
)

// LinkID is the venue's number for a link, from 1. See [LinkName].
type LinkID uint32

// Number is a command's place on its link, from 1.
type Number uint64

// Origin says where a journaled command came from. The zero Origin is the venue
// itself or a scenario file, which may do anything.
type Origin struct {
	Link   LinkID
	Number Number
}

const originBytes = 12

// Append appends the origin, which comes before its command in the journal.
func (o Origin) Append(b []byte) []byte {
	b = binary.LittleEndian.AppendUint32(b, uint32(o.Link))
	return binary.LittleEndian.AppendUint64(b, uint64(o.Number))
}

// SplitOrigin splits a record of a venue's journal into its origin and its command,
// which [DecodeCommand] reads. The command shares record's bytes.
func SplitOrigin(record []byte) (Origin, []byte, error) {
	_, record = founding.Split(record)
	if len(record) < originBytes {
		return Origin{}, nil, wire.ErrShort
	}
	origin := Origin{LinkID(binary.LittleEndian.Uint32(record)), Number(binary.LittleEndian.Uint64(record[4:]))}
	return origin, record[originBytes:], nil
}
