package table_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"

	"trigate/internal/parse/table"
)

const sheetHeader = `<row><c t="s"><v>0</v></c><c t="inlineStr"><is><t>amount</t></is></c></row>`

// workbook takes each sheet as its attributes, a bar and its rows. Its styles are 1 for 00000 and 2 for a date.
func workbook(sheets ...string) string {
	const schemas = "http://schemas.openxmlformats.org/"
	const spaces, types = ` xmlns="` + schemas + `spreadsheetml/2006/main"`, schemas + "officeDocument/2006/relationships"
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	add := func(name, content string) {
		part, _ := archive.CreateHeader(&zip.FileHeader{Name: name})
		fmt.Fprint(part, content)
	}
	link := func(id any, kind, target string) string {
		return fmt.Sprintf(`<Relationship Id="r%v" Type="%s/%s" Target="%s"/>`, id, types, kind, target)
	}
	addLinks := func(name, links string) {
		add(name, `<Relationships xmlns="`+schemas+`package/2006/relationships">`+links+`</Relationships>`)
	}
	list, links := "", link("s", "sharedStrings", "/xl/sharedStrings.xml")+link("t", "styles", "styles.xml")
	for i, sheet := range sheets {
		attributes, rows, _ := strings.Cut(sheet, "|")
		list += fmt.Sprintf(`<sheet %s sheetId="%d" r:id="r%d"/>`, attributes, i+1, i)
		links += link(i, "worksheet", fmt.Sprintf("worksheets/sheet%d.xml", i+1))
		add(fmt.Sprintf("xl/worksheets/sheet%d.xml", i+1), `<worksheet`+spaces+`><sheetData>`+rows+`</sheetData></worksheet>`)
	}
	addLinks("_rels/.rels", link("w", "officeDocument", "xl/workbook.xml"))
	addLinks("xl/_rels/workbook.xml.rels", links)
	add("xl/workbook.xml", `<workbook`+spaces+` xmlns:r="`+types+`"><sheets>`+list+`</sheets><calcPr fullCalcOnLoad="1"/></workbook>`)
	add("xl/sharedStrings.xml", `<sst`+spaces+`><si><t>from</t></si><si><r><t>Zo</t></r><r><t>_x00EB_ </t></r><rPh><t>zoe</t></rPh></si></sst>`)
	add("xl/styles.xml", `<styleSheet`+spaces+`><numFmts><numFmt numFmtId="164" formatCode="00000"/></numFmts>`+
		`<cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="14"/></cellXfs></styleSheet>`)
	_ = archive.Close()
	return file.String()
}

// load gives the number, and the first value, kind and shown form, of each row, and then the notes.
func load(file string, o table.Options) string {
	reader, err := table.Load(strings.NewReader(file), columns, o)
	if err != nil {
		return err.Error()
	}
	var got string
	for row, err := range reader.Each() {
		if err != nil {
			got += err.Error() + "; "
			continue
		}
		got += fmt.Sprintf("%d %s %s %s; ", row.Line, row.Values[0], []string{"unmarked", "literal", "numeric", "date", "uncalculated"}[row.Kind(0)], row.Shown(0))
	}
	return got + strings.Join(reader.Notes(), "; ")
}

func TestCells(t *testing.T) {
	for cell, want := range map[string]string{
		`<c t="s"><v>1</v></c>`:                         "Zoë literal Zoë",
		`<c t="inlineStr"><is><t>007</t></is></c>`:      "007 literal 007",
		`<c><v>9.19876543210E+11</v></c>`:               "919876543210 numeric 919876543210",
		`<c><v>1234.5599999999999</v></c>`:              "1234.56 numeric 1234.56",
		`<c s="1"><v>7</v></c>`:                         "7 numeric 00007",
		`<c s="2"><v>46000</v></c>`:                     "46000 date 46000",
		`<c s="99"><v>7</v></c>`:                        "7 numeric 7",
		`<c><f>3+4</f><v>7</v></c>`:                     "7 numeric 7",
		`<c><f>3+4</f><v/></c>`:                         "=3+4 uncalculated =3+4",
		`<c><f>3+4</f><v>0</v></c>`:                     "=3+4 uncalculated =3+4",
		`<c t="str"><f>"007"</f></c>`:                   "007 literal 007",
		`<c t="e"><f>1/0</f><v>#DIV/0!</v></c>`:         "#DIV/0! literal #DIV/0!",
		`<c t="b"><v>1</v></c>`:                         "TRUE literal TRUE",
		`<c t="str"><f>T(1)</f><v/></c><c><v>1</v></c>`: " unmarked ",
		`<c r="H7"><v>1</v></c>`:                        " unmarked ",
	} {
		if got := load(workbook(`name="A"|`+sheetHeader+`<row r="4"/><row r="7">`+cell+`</row>`), table.Options{}); got != "7 "+want+"; " {
			t.Errorf("%s: got %q", cell, got)
		}
	}
}

func TestLoad(t *testing.T) {
	const filled = sheetHeader + `<row><c><v>7</v></c></row>`
	one, two := workbook(`name="A"|`+filled), workbook(`name="A"|`+filled, `name="B"|<row/>`+filled)
	for name, c := range map[string]struct {
		file    string
		options table.Options
		want    string
	}{
		"other sheets": {file: workbook(`name="Notes"|`, `name="Blank"|`+sheetHeader, `name="Old" state="hidden"|`+filled, `name="A"|<row/>`+filled),
			want: `3 7 numeric 7; only the sheet "A" was read`},
		"two sheets":      {file: two, want: `the sheets "A", "B" each have`},
		"named sheet":     {two, table.Options{Sheet: "b"}, "3 7 numeric"},
		"unknown sheet":   {two, table.Options{Sheet: "C"}, `there is no sheet "C", only "A", "B"`},
		"hidden sheet":    {file: workbook(`name="A"|`, `name="B" state="veryHidden"|`+filled), want: `only in the hidden sheet "B"`},
		"hidden row":      {file: workbook(`name="A"|` + filled + `<row hidden="1"><c><v>8</v></c></row>`), want: "3 8 numeric 8; hidden rows were read too, such as row 3"},
		"half a header":   {file: workbook(`name="A"|<row r="2"><c t="s"><v>0</v></c></row>`, `name="B"|`), want: `line 2: no header was found: "from" lacks amount`},
		"broken XML":      {file: workbook(`name="A"|` + filled + `<row <`), want: "2 7 numeric 7; the workbook is cut short or damaged"},
		"unknown string":  {file: workbook(`name="A"|` + filled + `<row><c t="s"><v>9</v></c></row>`), want: "damaged"},
		"changed byte":    {file: strings.Replace(one, "<v>7", "<v>8", 1), want: "damaged"},
		"cut short":       {file: one[:len(one)/2], want: "damaged"},
		"large":           {one, table.Options{MaxBytes: 100}, "the file is over"},
		"old workbook":    {file: "\xd0\xcf\x11\xe0rest", want: "save it as .xlsx with no password"},
		"web page":        {file: "\n<html><table>", want: "web page"},
		"sheet of CSV":    {clean, table.Options{Sheet: "A"}, "has no sheets"},
		"faults in a row": {file: "from,amount\nAsha,1,50\nRavi\n=\"007\",1\n\"", want: "separator; line 3, amount: the row ends before this column; complete the row or remove it; 4 007 literal 007; line 5: a quote"},
		"Windows-1252":    {file: encoded(charmap.Windows1252, "March – “new”\n"+clean), want: "3 Zoë unmarked Zoë; 4 Ravi unmarked Ravi; the file is not in UTF-8"},
		"Macintosh":       {file: encoded(charmap.Macintosh, clean), want: "not in the expected encoding"},
		"DOS":             {file: encoded(charmap.CodePage850, clean), want: "not in the expected encoding"},
		"Cyrillic":        {file: encoded(charmap.Windows1251, clean[:18]+"Иван,5"), want: "not in the expected encoding"},
		"Japanese":        {file: encoded(japanese.ShiftJIS, clean[:18]+"山田太郎,5"), want: "not in the expected encoding"},
		"mixed":           {file: clean + "Jos\xe9,5", want: "2 Zoë unmarked Zoë; 3 Ravi unmarked Ravi; line 4, payer_name"},
	} {
		if got := load(c.file, c.options); !strings.Contains(got, c.want) {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func TestArchivesThatAreRefused(t *testing.T) {
	for size, want := range map[int]string{10: "zip archive", 2 << 20: "over 1 MiB when unpacked"} {
		var file bytes.Buffer
		archive := zip.NewWriter(&file)
		part, _ := archive.Create("content.xml")
		_, _ = part.Write(make([]byte, size))
		_ = archive.Close()
		if got := load(file.String(), table.Options{MaxBytes: 1 << 20}); !strings.Contains(got, want) {
			t.Errorf("%d bytes: got %q", size, got)
		}
	}
}
