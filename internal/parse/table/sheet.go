package table

import (
	"encoding/xml"
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// maxColumns is how far to the right a sheet is read.
const maxColumns = 1000

// sheetScanner reads a sheet's cells from its XML. excelize's own iterator will not
// do: it does not tell a number from text, and takes damaged XML for the end of the
// sheet.
type sheetScanner struct {
	book     *workbook
	tokens   *xml.Decoder
	row      int
	onHidden func(row int) // called once at most
}

// next returns the next row that has a value.
func (w *sheetScanner) next() (record, error) {
	var row record
	column, hidden := 0, false
	for {
		token, err := w.tokens.RawToken()
		if err != nil {
			return record{}, errDamaged
		}
		switch t := token.(type) {
		case xml.StartElement:
			switch t.Name.Local {
			case "row":
				number, _ := strconv.Atoi(attribute(t, "r")) // rows need not be numbered
				w.row, column = max(number, w.row+1), 0
				hidden, _ = strconv.ParseBool(attribute(t, "hidden"))
			case "c":
				if column, err = w.addCell(&row, t, column); err != nil {
					return record{}, err
				}
			}
		case xml.EndElement:
			if t.Name.Local == "sheetData" {
				return record{}, errEnd
			}
			if t.Name.Local == "row" && len(row.cells) > 0 {
				row.line = w.row
				if hidden && w.onHidden != nil {
					w.onHidden(w.row)
					w.onHidden = nil
				}
				return row, nil
			}
		}
	}
}

// addCell reads one cell into row, and returns its column, counting from 1.
func (w *sheetScanner) addCell(row *record, start xml.StartElement, previous int) (column int, err error) {
	column = previous + 1
	if name := attribute(start, "r"); name != "" {
		column, _, err = excelize.CellNameToCoordinates(name)
	}
	if err != nil || column <= previous {
		return 0, errDamaged
	}
	cell, err := readContent(w.tokens, "c")
	if err != nil {
		return 0, err
	}
	text, t, err := w.book.valueOf(cell, start)
	if text = Trim(text); text != "" && column <= maxColumns {
		gap := column - 1 - len(row.cells)
		row.cells = append(append(row.cells, make([]string, gap)...), text)
		row.types = append(append(row.types, make([]cellType, gap)...), t)
	}
	return column, err
}

var quotedText = regexp.MustCompile(`^"[^"]*"$`)

func (b *workbook) valueOf(cell content, start xml.StartElement) (string, cellType, error) {
	// XlsxWriter saves 0 for every formula, and asks for all to be worked out on opening.
	if b.recalculates && cell.hasFormula && cell.value == "0" {
		cell.value, cell.hasValue = "", false
	}
	switch kind := attribute(start, "t"); {
	case cell.value == "" && quotedText.MatchString(cell.formula):
		return strings.Trim(cell.formula, `"`), cellType{kind: Literal}, nil
	case cell.value == "" && cell.hasFormula && (kind != "str" || !cell.hasValue):
		return "=" + cell.formula, cellType{kind: Uncalculated}, nil
	case cell.value == "":
		return "", cellType{}, nil
	case kind == "s":
		index, err := strconv.Atoi(strings.TrimSpace(cell.value))
		if err != nil || index < 0 || index >= len(b.strings) {
			return "", cellType{}, errDamaged
		}
		return b.strings[index], cellType{kind: Literal}, nil
	case kind == "b":
		return strings.ToUpper(strconv.FormatBool(cell.value == "1")), cellType{kind: Literal}, nil
	case kind == "d":
		return cell.value, cellType{kind: Date}, nil
	case kind != "" && kind != "n":
		return cell.value, cellType{kind: Literal}, nil
	}
	number, err := strconv.ParseFloat(strings.TrimSpace(cell.value), 64)
	if err != nil {
		return cell.value, cellType{}, nil //nolint:nilerr // some programs leave text unmarked
	}
	t := cellType{kind: Numeric}
	if style, _ := strconv.Atoi(attribute(start, "s")); style > 0 && style < len(b.types) {
		t = b.types[style]
	}
	return strconv.FormatFloat(number, 'f', -1, 64), t, nil
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// content is what a cell or a shared string holds.
type content struct {
	value, formula       string
	hasValue, hasFormula bool
}

// escaped matches the escape with which a workbook writes a character that XML cannot hold.
var escaped = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

// readContent reads to the end of the named element. It joins runs of rich text, and leaves out their phonetic guides.
func readContent(tokens *xml.Decoder, element string) (c content, err error) {
	var value, formula strings.Builder
	inside, phonetic := "", false
	for {
		token, err := tokens.RawToken()
		if err != nil {
			return c, errDamaged
		}
		switch t := token.(type) {
		case xml.StartElement:
			inside = t.Name.Local
			phonetic = phonetic || inside == "rPh"
			c.hasValue = c.hasValue || inside == "v"
			c.hasFormula = c.hasFormula || inside == "f"
		case xml.CharData:
			if inside == "f" {
				formula.Write(t)
			} else if inside == "v" || inside == "t" && !phonetic {
				value.Write(t)
			}
		case xml.EndElement:
			inside = ""
			if t.Name.Local == element {
				c.value, c.formula = unescape(value.String()), formula.String()
				return c, nil
			}
		}
	}
}

func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escaped.ReplaceAllStringFunc(text, func(code string) string {
		r, _ := strconv.ParseUint(strings.Trim(code, "_x"), 16, 16) // four hex digits
		return string(rune(r))
	})
}

// sharedStrings reads a workbook's table of shared strings. It stops at any damage,
// which is then reported by the cells that refer to later strings.
func sharedStrings(part []byte) (texts []string, err error) {
	tokens := newXMLDecoder(part)
	for token, _ := tokens.RawToken(); token != nil; token, _ = tokens.RawToken() {
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == "si" {
			item, err := readContent(tokens, "si")
			if err != nil {
				return nil, err
			}
			texts = append(texts, item.value)
		}
	}
	return texts, nil
}
