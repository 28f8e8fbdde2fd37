package table

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

var (
	formatLiterals   = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].`)
	literalOrGeneral = regexp.MustCompile(formatLiterals.String() + `|(?i:general)`)
	dateCodes        = regexp.MustCompile(`(?i)yy|dd|mm|h:|[dm][-/. ]+[dmy]`)
)

// stylesPart is the part of a workbook that gives each cell style its number format.
type stylesPart struct {
	Formats []struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	} `xml:"numFmts>numFmt"`
	Styles []struct {
		Format int `xml:"numFmtId,attr"`
	} `xml:"cellXfs>xf"`
}

// readFormats records, for each cell style, whether it shows a number as a date or in a custom format.
func (b *workbook) readFormats(name string) error {
	var part stylesPart
	if err := b.parts.decode(name, &part); err != nil {
		return err
	}
	defined := map[int]cellType{}
	for _, format := range part.Formats {
		switch code := formatLiterals.ReplaceAllString(format.Code, ""); {
		case dateCodes.MatchString(code):
			defined[format.ID] = cellType{kind: Date}
		case format.Code == "" || strings.EqualFold(format.Code, "General"):
			defined[format.ID] = cellType{kind: Numeric}
		default:
			b.formats.codes = append(b.formats.codes, withoutGeneral(format.Code))
			defined[format.ID] = cellType{kind: Numeric, format: int32(len(b.formats.codes))}
		}
	}
	for _, style := range part.Styles {
		t, own := defined[style.Format]
		switch {
		case own:
		case isBuiltInDate(style.Format):
			t.kind = Date
		default:
			t.kind = Numeric
		}
		b.types = append(b.types, t)
	}
	return nil
}

// withoutGeneral writes "General" in a format as digits. excelize would drop the words beside it, as in General" Dr".
func withoutGeneral(code string) string {
	return literalOrGeneral.ReplaceAllStringFunc(code, func(part string) string {
		if strings.EqualFold(part, "General") {
			return "0.00"
		}
		return part
	})
}

// isBuiltInDate reports whether a built-in number format is a date or a time
// (ECMA-376, part 1, 18.8.30).
func isBuiltInDate(id int) bool {
	return id >= 14 && id <= 22 || id >= 27 && id <= 36 || id >= 45 && id <= 47 || id >= 50 && id <= 58
}

// numberFormats applies the formats that a workbook defines. excelize can format only what is in a cell,
// so each number passes through the one cell of a scratch workbook.
type numberFormats struct {
	codes   []string
	scratch *excelize.File
}

const scratchSheet, scratchCell = "Sheet1", "A1"

// apply shows a number in a format, which counts from 1. It returns the number itself if that fails.
func (f *numberFormats) apply(number string, format int32) (shown string) {
	defer func() {
		if recover() != nil { // excelize trusts a format to be well formed
			shown = number
		}
	}()
	if f.scratch == nil && f.makeScratch() != nil {
		return number
	}
	f.scratch.Styles.NumFmts.NumFmt[0].FormatCode = sectionFor(number, f.codes[format-1])
	if f.scratch.SetCellDefault(scratchSheet, scratchCell, number) != nil {
		return number
	}
	shown, err := f.scratch.GetCellValue(scratchSheet, scratchCell)
	if err != nil {
		return number
	}
	return Trim(shown)
}

var (
	formatSection = regexp.MustCompile(`(?:"[^"]*"|\\.|[^;])+`)
	condition     = regexp.MustCompile(`\[([<>=]{1,2}) ?(-?[\d.]+)\]`)
)

// sectionFor returns the section of a format such as [>0]0" Dr";0" Cr" that applies to a number, since excelize
// does not test conditions. It returns any other format whole.
func sectionFor(number, code string) string {
	if !condition.MatchString(code) {
		return code
	}
	value, _ := strconv.ParseFloat(number, 64) // the cell is numeric
	for _, section := range formatSection.FindAllString(code, -1) {
		test := condition.FindStringSubmatch(section)
		if test == nil {
			return section
		}
		bound, _ := strconv.ParseFloat(test[2], 64) // a broken bound counts as zero
		relation := [...]string{"<", "=", ">"}[1+cmp.Compare(value, bound)]
		if strings.Contains(test[1], relation) {
			return strings.Replace(section, test[0], "", 1)
		}
	}
	return "General"
}

func (f *numberFormats) makeScratch() error {
	file := excelize.NewFile()
	style, err := file.NewStyle(&excelize.Style{CustomNumFmt: new("000")})
	if err != nil {
		return err
	}
	if err := file.SetCellStyle(scratchSheet, scratchCell, scratchCell, style); err != nil {
		return err
	}
	f.scratch = file
	return nil
}
