package api

import "trigate/internal/wire"

// Bounds on every request's JSON. Three bytes of JSON can decode to a struct of hundreds, so a limit on bytes is not
// enough. Each route refuses what is over its own, lower limits after decoding.
const (
	// maxValues is the most items and fields in all of a body's lists and objects. A body of the usual size cannot hold more.
	maxValues = usualBodyKiB << 10 / len("0,")
	maxDepth  = 16
	// maxStringKiB has room for a face template in base64.
	maxStringKiB = 128
	// maxWordBytes is the longest name of a field, and the longest run of digits. The parser copies those into its errors.
	maxWordBytes = 128
)

// checkBounds refuses valid JSON that would cost too much to decode. It allocates nothing.
func checkBounds(text []byte) error {
	var values, depth, digits, lastString int
	for i := 0; i < len(text); i++ {
		name := 0
		switch text[i] {
		case '"':
			lastString = stringLength(text[i+1:])
			i += lastString + 1
		case ':':
			name = lastString
		case '[', '{':
			values++
			depth++
		case ']', '}':
			depth--
		case ',':
			values++
		}
		if digits++; text[i] < '0' || text[i] > '9' {
			digits = 0
		}
		switch {
		case values > maxValues:
			return wire.Invalid("the body has over %d items and fields; send less at once", maxValues)
		case depth > maxDepth:
			return wire.Invalid("the body is nested over %d deep; see openapi.yaml", maxDepth)
		case lastString > maxStringKiB<<10:
			return wire.Invalid("a string in the body is over %d KiB; see openapi.yaml", maxStringKiB)
		case name > maxWordBytes || digits > maxWordBytes:
			return wire.Invalid("a name or a number in the body is over %d bytes; see openapi.yaml", maxWordBytes)
		}
	}
	return nil
}

// stringLength returns how many bytes come before the quote that closes a JSON string.
func stringLength(text []byte) int {
	length := 0
	for length < len(text) && text[length] != '"' {
		if text[length] == '\\' {
			length++
		}
		length++
	}
	return length
}
