package tagvalue

import (
	"bytes"
	"slices"
	"strconv"

	"github.com/tenor/tenor/internal/gateway/fix/tag"
	"github.com/tenor/tenor/message"
)

// AppendField is the one way out for a value, so that no text can carry a delimiter. It leaves out an empty one.
func AppendField(b []byte, t tag.Tag, value string) []byte {
	if value == "" {
		return b
	}
	for at := range len(value) {
		if value[at]-' ' > '~'-' ' {
			value = string(message.NoteOf(value))
			break
		}
	}
	b = append(strconv.AppendInt(b, int64(t), 10), '=')
	return append(append(b, value...), SOH)
}

// AppendBody writes the fields in the order of their tags, and those of a group in the dictionary's.
func (d *Dictionary) AppendBody(b []byte, body Body) []byte {
	var room [40]tag.Tag
	tags := room[:0]
	for t := range body.Fields {
		tags = append(tags, t)
	}
	for count := range body.Groups {
		tags = append(tags, count)
	}
	slices.Sort(tags)
	for _, t := range tags {
		entries, isGroup := body.Groups[t]
		if !isGroup {
			b = AppendField(b, t, body.Fields[t])
			continue
		}
		b = AppendField(b, t, strconv.Itoa(len(entries)))
		order := d.messages[body.Type].members[t].group.order
		for _, entry := range entries {
			for _, member := range order {
				b = AppendField(b, member, entry[member])
			}
		}
	}
	return b
}

// Written is a frame that this package wrote, taken apart so that it can be sent again.
type Written struct {
	Header Fields
	Body   []byte
}

// Type returns its MsgType.
func (w Written) Type() Type { return Type(w.Header[tag.MsgType]) }

// Reopen is for a frame that has been kept.
func (d *Dictionary) Reopen(frame []byte) (Written, error) {
	body, end, err := unseal(frame)
	w, rest := Written{Header: Fields{}}, string(frame[body:end])
	for rest != "" {
		f, after := cutField(rest, field{})
		if d.header.members[f.tag] == nil {
			break
		}
		w.Header[f.tag], rest = f.value, after
	}
	w.Body = frame[end-len(rest) : end]
	return w, err
}

// Masked returns a frame with asterisks for each secret.
func Masked(frame []byte) []byte {
	mayHave := func(end string) bool { return bytes.Contains(frame, []byte(end)) }
	if !mayHave("554=") && !mayHave("925=") && !mayHave("96=") && !mayHave("91=") {
		return frame
	}
	var masked []byte
	var f field
	for rest := string(frame); rest != ""; {
		before := rest
		switch f, rest = cutField(rest, f); f.tag {
		case tag.Password, tag.NewPassword, tag.RawData, tag.SecureData:
			masked = AppendField(masked, f.tag, "***")
		default:
			masked = append(masked, before[:len(before)-len(rest)]...)
		}
	}
	return masked
}
