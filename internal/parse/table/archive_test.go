package table_test

import (
	"archive/zip"
	"bytes"
	"io"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"trigate/internal/parse/table"
)

// repacked rewrites the name and the content of each part of a workbook.
func repacked(t *testing.T, file string, names *strings.Replacer, content func(string) string) string {
	t.Helper()
	old, err := zip.NewReader(strings.NewReader(file), int64(len(file)))
	if err != nil {
		t.Fatal(err)
	}
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for _, part := range old.File {
		from, _ := part.Open()
		text, _ := io.ReadAll(from)
		to, _ := archive.Create(names.Replace(part.Name))
		_, _ = io.WriteString(to, content(string(text)))
	}
	_ = archive.Close()
	return packed.String()
}

func TestPartsAreFoundByTheirRelationships(t *testing.T) {
	const whole = "2 Zoë literal Zoë; 3 7 numeric 00007; "
	file := workbook(`name="A"|` + sheetHeader + `<row><c t="s"><v>1</v></c></row><row><c s="1"><v>7</v></c></row>`)
	swap := strings.NewReplacer
	inUTF16 := func(text string) string {
		return encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), `<?xml version="1.0" encoding="UTF-16"?>`+text)
	}
	for name, c := range map[string]struct {
		names   *strings.Replacer
		content func(string) string
		want    string
	}{
		"at the root":   {swap("xl/", ""), swap("xl/", "").Replace, whole},
		"other names":   {swap("workbook.", "My Book.", "xl/styles", "look/s"), swap("xl/workbook.", "/xl/my%20book.", `"styles`, `"../look/s`).Replace, whole},
		"backslashes":   {swap("/", `\`), swap("worksheets/", `.\worksheets\`).Replace, whole},
		"strict":        {swap(), swap("schemas.openxmlformats.org/officeDocument/2006", "purl.oclc.org/ooxml/officeDocument").Replace, whole},
		"UTF-16":        {swap(), inUTF16, whole},
		"a document":    {swap(), swap("<workbook", "<document", "</workbook", "</document").Replace, "of another kind"},
		"binary":        {swap("workbook.xml", "workbook.bin"), swap("workbook.xml", "workbook.bin").Replace, "of another kind"},
		"missing sheet": {swap("sheet1", "sheet9"), swap().Replace, "damaged"},
	} {
		if got := load(repacked(t, file, c.names, c.content), table.Options{}); !strings.Contains(got, c.want) {
			t.Errorf("%s: got %q", name, got)
		}
	}
}
