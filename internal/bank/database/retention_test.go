package database_test

import (
	"bytes"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/database"
)

// A row of the page's tables names database tables in its first cell, and states their retention in its last.
var (
	retentionRow = regexp.MustCompile("(?m)^\\| (`[a-z_]+`(?:, `[a-z_]+`)*) \\|.*\\| [^|]+ \\|$")
	quotedName   = regexp.MustCompile("[a-z_]+")
)

func TestEveryTableHasAStatedRetention(t *testing.T) {
	const page = "docs/reference/retention.md"
	text, err := os.ReadFile("../../../" + page)
	must(t, err)
	bankTables, _, _ := strings.Cut(string(text), "\n## Archive")
	stated := map[string]bool{}
	for _, row := range retentionRow.FindAllStringSubmatch(bankTables, -1) {
		for _, name := range quotedName.FindAllString(row[1], -1) {
			stated[name] = true
		}
	}
	var copied bytes.Buffer
	must(t, banktest.Database(t).WriteDump(t.Context(), &copied, time.Now()))
	dump, err := database.CheckDump(&copied)
	must(t, err)
	for _, table := range dump.Tables {
		if !stated[table.Name] {
			t.Errorf("%s does not say how long the rows of %s are kept; add it there, and an Expiry if it would grow for ever", page, table.Name)
		}
		delete(stated, table.Name)
	}
	for name := range stated {
		t.Errorf("%s names the table %s, which does not exist", page, name)
	}
}
