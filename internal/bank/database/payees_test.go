package database_test

import (
	"slices"
	"strings"
	"testing"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/database"
)

func TestAPayeesListingsAreFoundWithoutReadingTheWholeList(t *testing.T) {
	if banktest.OnPostgres() {
		t.Skip("PostgreSQL plans by its statistics")
	}
	db := banktest.OpenDatabase(t, banktest.Source(t))
	plan, err := database.All(db.Read(t.Context()), func(row database.Row) (step string, err error) {
		var id, parent, unused int
		err = row.Scan(&id, &parent, &unused, &step)
		return step, err
	}, `EXPLAIN QUERY PLAN `+database.SelectPayees+`WHERE p.customer = 'c'`)
	if err != nil || !slices.ContainsFunc(plan, func(step string) bool { return strings.Contains(step, "threats_accounts (kind=? AND <expr>=?)") }) {
		t.Errorf("the plan is %q: %v", plan, err)
	}
}
