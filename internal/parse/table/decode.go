package table

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const sampleBytes = 1024

// byteOrderMarks maps each mark to its encoding. UTF-32 comes first, since its mark
// can begin like UTF-16's.
var byteOrderMarks = []struct {
	mark     string
	encoding encoding.Encoding
}{
	{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"\xfe\xff", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
	{"\xef\xbb\xbf", encoding.Nop},
}

// Unpack decompresses a gzip file, and converts the text to UTF-8. It does not validate the result.
func Unpack(r io.Reader, o Options) (io.Reader, error) {
	named, err := encodingNamed(o.Encoding)
	if err != nil {
		return nil, err
	}
	r, start, err := sample(r)
	if err == nil && strings.HasPrefix(start, "\x1f\x8b") {
		if r, err = gzip.NewReader(r); err == nil {
			r, start, err = sample(r)
		}
	}
	switch {
	case err != nil:
		return nil, unreadable(err)
	case strings.HasPrefix(start, zipMagic), strings.HasPrefix(start, compoundMagic):
		return nil, errors.New("the file is a workbook or a zip archive; save it as CSV, or unpack it")
	}
	if found := detect(start, named); found != encoding.Nop {
		r = found.NewDecoder().Reader(r)
	}
	return r, nil
}

// sample returns the first bytes of r, and a reader that still starts with them.
func sample(r io.Reader) (io.Reader, string, error) {
	buffered := bufio.NewReaderSize(r, sampleBytes)
	start, err := buffered.Peek(sampleBytes)
	if err == io.EOF {
		return bytes.NewReader(start), string(start), nil
	}
	return buffered, string(start), err
}

func encodingNamed(name string) (encoding.Encoding, error) {
	if name == "" {
		return encoding.Nop, nil
	}
	if found, err := htmlindex.Get(name); err == nil {
		return found, nil
	}
	if found, err := ianaindex.IANA.Encoding(name); err == nil && found != nil {
		return found, nil
	}
	return nil, fmt.Errorf("there is no encoding %s; give one such as utf-8, windows-1252 or shift_jis", Quote(name))
}

// detect returns the encoding that the start of the file shows, or else the named
// one. UTF-16 without a byte-order mark shows in the zero bytes of its digits and
// separators.
func detect(start string, named encoding.Encoding) encoding.Encoding {
	for _, known := range byteOrderMarks {
		if strings.HasPrefix(start, known.mark) {
			return known.encoding
		}
	}
	var zeros [2]int
	for i := range len(start) {
		if start[i] == 0 {
			zeros[i%2]++
		}
	}
	switch even, odd := zeros[0], zeros[1]; {
	case even+odd <= len(start)/16:
	case odd > 4*even:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case even > 4*odd:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return named
}

// ErrEncoding means that text did not decode. A command that sets Options.Encoding
// can test for it, and name its flag as a second remedy.
var ErrEncoding = errors.New("not in the expected encoding")

// CheckText refuses text that did not decode. Only what is used needs checking:
// an accent in a title or a comment does no harm.
func CheckText(text string) error {
	if strings.ContainsRune(text, utf8.RuneError) { // also finds invalid bytes
		return fmt.Errorf("%s is %w; save the file as UTF-8", Quote(text), ErrEncoding)
	}
	return nil
}

func unreadable(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, gzip.ErrChecksum) || errors.Is(err, gzip.ErrHeader) {
		return fmt.Errorf("the file is cut short or damaged (%w); fetch it again", err)
	}
	return fmt.Errorf("cannot read the file: %w", err)
}
