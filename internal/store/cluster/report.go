package cluster

import (
	"encoding/json"
	"slices"

	pb "go.etcd.io/raft/v3/raftpb"
	"google.golang.org/protobuf/encoding/protowire"

	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/journal"
)

// A report is pairs of sequence number and digest. No command has the number zero,
// so the first release passes over such pairs, and they hold the report's JSON.
//
// That needs no agreement beforehand, so even a node's first message says all.
const pairBytes, wordBytes = 16, 8

func appendReport(b []byte, report *replica.Report) ([]byte, error) {
	text, err := json.Marshal(report)
	for len(text)%wordBytes != 0 || len(text) <= wordBytes {
		text = append(text, ' ')
	}
	for word := range slices.Chunk(text, wordBytes) {
		b = append(le.AppendUint64(b, 0), word...)
	}
	for _, sample := range report.Samples {
		if sample.Seq != 0 {
			b = le.AppendUint64(le.AppendUint64(b, uint64(sample.Seq)), sample.Digest)
		}
	}
	return b, err
}

func parseReport(b []byte) (*replica.Report, error) {
	if len(b)%pairBytes != 0 {
		return nil, errMalformed
	}
	report := new(replica.Report)
	var text []byte
	for pair := range slices.Chunk(b, pairBytes) {
		if seq := journal.Seq(le.Uint64(pair)); seq != 0 {
			report.Samples = append(report.Samples, journal.Checkpoint{Seq: seq, Digest: le.Uint64(pair[wordBytes:])})
		} else {
			text = append(text, pair[wordBytes:]...)
		}
	}
	// One word alone is the first release's digest of a venue with no commands.
	if len(text) > wordBytes && json.Unmarshal(text, report) != nil {
		return nil, errMalformed
	}
	return report, nil
}

// riderField holds the JSON of a report that must arrive with a Raft message.
// Raft has no such field, so the first release passes over it.
const riderField protowire.Number = 1000

func appendRider(b []byte, report *replica.Report) ([]byte, error) {
	text, err := json.Marshal(report)
	return protowire.AppendBytes(protowire.AppendTag(b, riderField, protowire.BytesType), text), err
}

// takeRider returns nil if the message has none.
func takeRider(m *pb.Message) (report *replica.Report, err error) {
	unknown := m.ProtoReflect().GetUnknown()
	field, kind, tagBytes := protowire.ConsumeTag(unknown)
	if field != riderField || kind != protowire.BytesType {
		return nil, nil
	}
	m.ProtoReflect().SetUnknown(nil)
	text, _ := protowire.ConsumeBytes(unknown[tagBytes:]) // Unmarshal has checked its length
	if json.Unmarshal(text, &report) != nil {
		return nil, errMalformed
	}
	return report, nil
}
