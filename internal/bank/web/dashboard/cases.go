package dashboard

import (
	"net/url"
	"slices"

	"trigate/internal/bank/database"
	"trigate/internal/wire"
)

const (
	// maxCounted is where the count of open cases stops. It is shown as "999+".
	maxCounted = 1000
	// briefList is the length of a list that shares its page.
	briefList = 4
)

func (r *request) countOpenCases() (int, error) {
	if !slices.Contains(analysts, r.member.Role) {
		return 0, nil
	}
	return r.db.CountOpenCases(maxCounted)
}

// live answers the script on a page that lists no cases. It holds only the number that are open.
func (r *request) live() error { return r.show("live", "", nil) }

func (r *request) caseFilter() (*filter, database.CaseFilter) {
	f := r.filter()
	return f, database.CaseFilter{
		Mark: choose(f, "mark", "Status", "Open", database.Fraud, database.FalseAlarm),
		Kind: choose(f, "kind", "Kind", "Any", database.CaseBlock, database.CaseLock, database.CaseLookalike, database.CaseClone,
			database.CaseFaceClosed, database.CaseFaceRestored, database.CaseKioskSlowed),
		Period: f.period(),
	}
}

type caseList struct {
	Filter *filter
	Alerts []listedCase
	Paging paging
	// Live is where the script fetches it anew.
	Live string
}

func (r *request) cases() error { return r.listCases("alerts") }

// liveList answers the script with the list of cases alone. Its links lead to the full page.
func (r *request) liveList() error {
	r.URL = &url.URL{Path: Root + "alerts", RawQuery: r.URL.RawQuery}
	return r.listCases("live")
}

func (r *request) listCases(page string) error {
	f, wanted := r.caseFilter()
	if f.fault != nil {
		return f.fault
	}
	after, err := r.cursor()
	if err != nil {
		return err
	}
	alerts, next, err := r.readCases(wanted, after, pageSize)
	if err != nil {
		return err
	}
	return r.show(page, "Alerts", caseList{f, alerts, r.paging(cursorText(next)), Root + "live/alerts?" + r.URL.RawQuery})
}

// latestCases returns the short list on the overview.
func (r *request) latestCases() (caseList, error) {
	alerts, _, err := r.readCases(database.CaseFilter{}, database.Cursor{}, briefList)
	return caseList{Alerts: alerts, Live: Root + "live/latest"}, err
}

func (r *request) liveLatest() error {
	latest, err := r.latestCases()
	if err != nil {
		return err
	}
	return r.show("live", "", latest)
}

// listedCase is a case in a list. Decision is nil if it has none of its own.
type listedCase struct {
	database.Case
	Decision *shownDecision
}

func (r *request) readCases(wanted database.CaseFilter, after database.Cursor, count int) (list []listedCase, next database.Cursor, err error) {
	cases, next, err := r.db.Cases(wanted, after, count)
	if err != nil {
		return nil, next, err
	}
	ids := make([]wire.AssessmentID, len(cases))
	for i, c := range cases {
		ids[i] = c.Assessment
	}
	decisions, err := r.db.DecisionsWithIDs(ids...)
	for _, c := range cases {
		listed := listedCase{Case: c}
		if d, found := decisions[c.Assessment]; found {
			listed.Decision = &shownDecision{Decision: d}
		}
		list = append(list, listed)
	}
	return list, next, err
}
