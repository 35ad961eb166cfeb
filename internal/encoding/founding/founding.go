// Package founding marks the first record of a journal with the rule version at which
// its venue starts. A command of its own would move every other's sequence number.
//
// The mark reads, to a release that does not know it, as a command of the venue's own
// with an unknown code, which that release refuses as a later one's.
package founding

import "encoding/binary"

// A mark is four zero bytes, the version in eight, and the code. No version is zero, so
// a command of the venue's own, which has no number, is never taken for one.
const (
	markBytes = 13
	code      = 0xff
)

var le = binary.LittleEndian

// AppendMark appends a mark, which the record then follows.
func AppendMark(b []byte, version uint16) []byte {
	return append(le.AppendUint64(le.AppendUint32(b, 0), uint64(version)), code)
}

// Split returns a record's version, or zero if it has no mark, and the rest of it.
func Split(record []byte) (version uint16, rest []byte) {
	if len(record) < markBytes || record[markBytes-1] != code || le.Uint32(record) != 0 || le.Uint16(record[4:]) == 0 {
		return 0, record
	}
	return le.Uint16(record[4:]), record[markBytes:]
}
