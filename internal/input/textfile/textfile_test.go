package textfile

import (
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEncodingsReadAlike(t *testing.T) {
	for name, raw := range map[string]string{
		"UTF-8":             "{€\n",
		"UTF-8 with mark":   "\xef\xbb\xbf{€\n",
		"UTF-16LE":          "{\x00\xac\x20\n\x00",
		"UTF-16LE and mark": "\xff\xfe{\x00\xac\x20\n\x00",
		"UTF-16BE":          "\x00{\x20\xac\x00\n",
		"UTF-16BE and mark": "\xfe\xff\x00{\x20\xac\x00\n",
	} {
		text, err := io.ReadAll(NewReader(iotest.OneByteReader(strings.NewReader(raw))))
		require.NoError(t, err, name)
		assert.Equal(t, "{€\n", string(text), name)
	}
}

func TestUTF32IsNamed(t *testing.T) {
	_, err := io.ReadAll(NewReader(strings.NewReader("\xff\xfe\x00\x00{\x00\x00\x00")))
	assert.ErrorContains(t, err, "UTF-32")
}
