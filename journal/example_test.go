package journal_test

import (
	"fmt"
	"log"
	"os"

	"github.com/tenor/tenor/journal"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// A reader sees all that was acknowledged before it opened, even beside the writer.
func Example() {
	dir, err := os.MkdirTemp("", "journal")
	check(err)
	defer func() { check(os.RemoveAll(dir)) }()

	writer, err := journal.Open(dir, journal.Options{})
	check(err)
	check(writer.Append(1, 2, []byte("buy, sell")))
	check(writer.Append(3, 1, []byte("cancel")))

	reader, err := journal.Open(dir, journal.Options{ReadOnly: true})
	check(err)
	check(writer.Append(4, 1, []byte("too late for the reader")))
	for batch, err := range reader.Batches(1) {
		check(err)
		fmt.Printf("%d from command %d: %s\n", batch.Count, batch.First, batch.Data)
	}
	check(reader.Close())
	check(writer.Close())
	// Output:
	// 2 from command 1: buy, sell
	// 1 from command 3: cancel
}
