package fix

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/quickfixgo/quickfix"
)

const (
	maxBodyBytes  = 16 << 10
	frameStart    = "8=FIX.4.4\x019="
	trailerBytes  = len("10=000\x01")
	maxTagDigits  = 6
	tagXMLDataLen = 212
)

var errGarbled = errors.New("a garbled message")

func garbled(format string, values ...any) error {
	return fmt.Errorf("%w: %s", errGarbled, fmt.Sprintf(format, values...))
}

// readFrame reads one message, and no more than its stated length.
func readFrame(r *bufio.Reader, limit int) ([]byte, error) {
	frame := make([]byte, len(frameStart), 256)
	if _, err := io.ReadFull(r, frame); err != nil {
		return nil, err
	}
	if string(frame) != frameStart {
		return nil, garbled("it must begin with 8=FIX.4.4 and BodyLength (9)")
	}
	digits, err := r.ReadSlice(soh)
	if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
		return nil, err
	}
	length, err := strconv.ParseUint(string(digits[:len(digits)-1]), 10, 31)
	if err != nil || length == 0 || int(length) > limit {
		return nil, garbled("BodyLength (9) must be from 1 to %d", limit)
	}
	start := len(frame) + len(digits)
	frame = append(append(frame, digits...), make([]byte, int(length)+trailerBytes)...)
	if _, err := io.ReadFull(r, frame[start:]); err != nil {
		return nil, err
	}
	end := len(frame) - trailerBytes
	if frame[end-1] != soh || string(frame[end:]) != trailerOf(frame[:end]) {
		return nil, garbled("BodyLength (9) or CheckSum (10) is wrong")
	}
	return frame, checkFields(frame[start : end-1])
}

func trailerOf(frame []byte) string {
	var sum byte
	for _, b := range frame {
		sum += b
	}
	return fmt.Sprintf("10=%03d\x01", sum)
}

// typeOf takes a frame or its body, in which MsgType comes first.
func typeOf(text []byte) msgType {
	_, rest, _ := bytes.Cut(text, []byte("35="))
	kind, _, _ := bytes.Cut(rest, []byte{soh})
	return msgType(kind)
}

// checkFields keeps out what the engine's parser would misread or panic on.
func checkFields(text []byte) error {
	isAdmin := typeOf(text).isAdmin()
	for at, field := range bytes.Split(text, []byte{soh}) {
		name, value, _ := bytes.Cut(field, []byte("="))
		number, err := strconv.ParseUint(string(name), 10, 31)
		switch tag := quickfix.Tag(number); {
		case err != nil || len(name) > maxTagDigits:
			return garbled("field %d is not tag=value", at+3)
		// The engine rejects any other. To log out would bring the message back by resend, for ever.
		case len(value) == 0 && (isAdmin || tag.IsHeader() || tag.IsTrailer()):
			return garbled("tag %d has no value", tag)
		case tag == tagBeginString, tag == tagBodyLength, tag == tagCheckSum, tag == tagXMLDataLen, (tag == tagMsgType) != (at == 0):
			return garbled("tag %d cannot be field %d", tag, at+3)
		}
	}
	return nil
}

// validate holds a frame to the dictionary.
func validate(frame []byte) error {
	m := quickfix.NewMessage()
	if err := quickfix.ParseMessageWithDataDictionary(m, bytes.NewBuffer(frame), nil, dictionary()); err != nil {
		return errGarbled // its text could quote a password
	}
	strict := quickfix.ValidatorSettings{CheckFieldsOutOfOrder: true, RejectInvalidMessage: true, CheckUserDefinedFields: true}
	switch reject := quickfix.NewValidator(strict, dictionary(), nil).Validate(m); {
	case reject == nil:
		return nil
	case reject.RefTagID() != nil:
		return fmt.Errorf("tag %d: %w", *reject.RefTagID(), reject)
	default:
		return reject
	}
}
