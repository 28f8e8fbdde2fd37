package shell

import (
	"errors"
	"io"
	"time"

	tea "github.com/charmbracelet/bubbletea"
)

// keysArrived is a message that precedes the keys of one read from the terminal, and says when they came.
type keysArrived time.Time

// chunk is the result of one read.
type chunk struct {
	bytes []byte
	at    time.Time
	err   error
}

// readChunks reads the terminal in a goroutine of its own, so that a key is timed when it comes and not when the
// drawing loop gets round to it. One read is left waiting after done, so call it once in a process.
func readChunks(terminal io.Reader, done <-chan struct{}) <-chan chunk {
	const backlog, readBytes = 64, 256
	chunks := make(chan chunk, backlog)
	go func() {
		for {
			buffer := make([]byte, readBytes)
			n, err := terminal.Read(buffer)
			select {
			case chunks <- chunk{buffer[:n], time.Now(), err}:
			case <-done:
				return
			}
			if err != nil {
				return
			}
		}
	}()
	return chunks
}

// forwardKeys decodes chunks and sends their keys, until done or the end of the input. It returns a read's error.
func forwardKeys(chunks <-chan chunk, decoder *keyDecoder, done <-chan struct{}, send func(tea.Msg)) error {
	for {
		var overdue <-chan time.Time
		// A chunk that is already waiting may have come in time, however busy the drawing loop has been.
		if deadline, waiting := decoder.deadline(); waiting && len(chunks) == 0 {
			overdue = time.After(time.Until(deadline))
		}
		var keys []tea.KeyMsg
		select {
		case <-done:
			return nil
		case <-overdue:
			keys = decoder.giveUp()
		case c := <-chunks:
			if errors.Is(c.err, io.EOF) {
				return nil
			}
			if c.err != nil {
				return c.err
			}
			send(keysArrived(c.at))
			keys = decoder.decode(c.bytes, c.at)
		}
		for _, key := range keys {
			send(key)
		}
	}
}
