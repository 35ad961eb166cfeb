package replica

import (
	"encoding/binary"

	pb "go.etcd.io/raft/v3/raftpb"

	"github.com/tenor/tenor/journal"
)

// A Raft entry with commands is their count and then the batch's data. The number
// of its first command follows from the entries before it. Any other entry is
// stored as a control entry: its Raft type in one byte, and then its own data.
const countBytes = 4

func entryData(b journal.Batch) []byte {
	return append(binary.LittleEndian.AppendUint32(make([]byte, 0, countBytes+len(b.Data)), uint32(b.Count)), b.Data...)
}

// batchOf returns an entry as the journal stores it, given the last command before it.
func batchOf(e *pb.Entry, before journal.Seq) journal.Batch {
	b := journal.Batch{Term: e.GetTerm(), Index: e.GetIndex(), First: before + 1}
	if data := e.GetData(); e.GetType() == pb.EntryType_EntryNormal && len(data) > countBytes {
		b.Count, b.Data = int(binary.LittleEndian.Uint32(data)), data[countBytes:]
	} else {
		b.Data = append([]byte{byte(e.GetType())}, data...)
	}
	return b
}

// entryOf copies the batch's data.
func entryOf(b journal.Batch) *pb.Entry {
	e := &pb.Entry{Term: &b.Term, Index: &b.Index}
	if b.Count != 0 {
		e.Data = entryData(b)
	} else if len(b.Data) != 0 {
		e.Type, e.Data = pb.EntryType(b.Data[0]).Enum(), append([]byte(nil), b.Data[1:]...)
	}
	return e
}
