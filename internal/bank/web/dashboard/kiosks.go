package dashboard

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"trigate/internal/bank/database"
)

// kioskStates is in the order of the list: what needs a look comes first.
var kioskStates = []database.KioskState{database.Failing, database.Silent, database.InService, database.NotSeenYet, database.Invited, database.Revoked}

// shownKiosk is a kiosk with its present state.
type shownKiosk struct {
	database.Kiosk
	State database.KioskState
}

func (r *request) readKiosk(id database.KioskID) (*shownKiosk, error) {
	kiosk, err := r.db.Kiosk(id)
	return &shownKiosk{kiosk, kiosk.State(r.Now())}, err
}

func (r *request) kiosks() error {
	f := r.filter()
	name, state := f.typed("name", "Kiosk or branch", "text"), choose(f, "state", "State", "Any", kioskStates...)
	if f.fault != nil {
		return f.fault
	}
	skip, err := strconv.ParseUint(cmp.Or(r.Form.Get("after"), "0"), 10, 31)
	if err != nil {
		return errCursor
	}
	kiosks, err := r.db.Kiosks()
	if err != nil {
		return err
	}
	var rows []shownKiosk
	for _, k := range kiosks {
		if is := k.State(r.Now()); (state == "" || is == state) && strings.Contains(strings.ToLower(k.Name+"\n"+k.Branch), strings.ToLower(name)) {
			rows = append(rows, shownKiosk{k, is})
		}
	}
	slices.SortStableFunc(rows, func(a, b shownKiosk) int {
		return slices.Index(kioskStates, a.State) - slices.Index(kioskStates, b.State)
	})
	next := ""
	if rows = rows[min(int(skip), len(rows)):]; len(rows) > pageSize {
		rows, next = rows[:pageSize], strconv.FormatUint(skip+pageSize, 10)
	}
	return r.show("kiosks", "Kiosks", struct {
		Filter *filter
		Kiosks []shownKiosk
		Paging paging
	}{f, rows, r.paging(next)})
}
