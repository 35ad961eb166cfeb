package message

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/require"
)

// One byte from 0x80 up is never valid UTF-8 among ASCII.
func TestEveryByteOfANameIsChecked(t *testing.T) {
	for size := 1; size <= 20; size++ {
		for at := range size {
			for value := range 256 {
				name := bytes.Repeat([]byte{" ~a"[value%3]}, size)
				name[at] = byte(value)
				if printable := value >= ' ' && value <= '~'; printable != (checkName(string(name)) == nil) {
					require.Failf(t, "wrong answer", "for %q", name)
				}
			}
		}
	}
}
