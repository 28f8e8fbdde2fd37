package main

import (
	"errors"
	"io"
	"strings"
	"testing"

	"trigate/internal/bank/audit"
	"trigate/internal/bank/database"
)

func TestVerifyAlwaysSaysWhatWasArchivedAndNotChecked(t *testing.T) {
	link := func(number int64) database.AuditLink { return database.AuditLink{Number: number} }
	last := database.Archiving{AuditSpan: database.AuditSpan{After: link(10), Last: link(25)}, Count: 2, Breaks: 1}
	first, second := audit.CheckedArchive{Path: "first.gz"}, audit.CheckedArchive{Path: "second.gz"}
	first.Last, second.AuditSpan = link(10), last.AuditSpan
	for _, c := range []struct {
		archives []audit.CheckedArchive
		ending   string
	}{
		{nil, "Entries up to 25 were not checked. To check them, name their archives.\n"},
		{[]audit.CheckedArchive{second}, "Entries up to 10 were not checked. To check them, name their archives.\n"},
		{[]audit.CheckedArchive{first, second}, "second.gz is intact, and holds entries 11 to 25.\n"},
	} {
		var out strings.Builder
		err := printArchives(&out, c.archives, last)
		if text := out.String(); err != nil || !strings.HasPrefix(text, "Entries up to 25 have been archived") || !strings.HasSuffix(text, c.ending) {
			t.Errorf("got %q and %v, want the ending %q", text, err, c.ending)
		}
	}
	second.Faults = errors.New("a fault")
	if err := printArchives(io.Discard, []audit.CheckedArchive{second}, last); !errors.Is(err, second.Faults) {
		t.Errorf("got %v", err)
	}
}
