#!/bin/sh
# Prints the packages whose tests use the bank's database, and so can run on PostgreSQL.
# They are those that import, directly or not, the test helper that reads TRIGATE_TEST_POSTGRES.
# The kiosk's and the screens' tests are left out: they are slow, and the database makes no difference to them.
# So are those of a failover, which start servers of their own.
set -eu
GO=${GO:-go}

helpers=$(grep -rl --include='*.go' '"TRIGATE_TEST_POSTGRES"' internal | sed 's|^|trigate/|; s|/[^/]*$||')
imports=$("$GO" list -test -f '{{range .Deps}}{{$.ImportPath}} {{.}}{{"\n"}}{{end}}' ./...)
packages=$(for helper in $helpers; do
	echo "$imports" | awk -v helper="$helper" '$2 == helper && sub(/\.test$/, "", $1) { print $1 }'
done | sed '\|^trigate/internal/test/e2e|d; \|^trigate/internal/test/failover|d; \|^trigate/tui/|d; \|^trigate/internal/kiosk/|d' | sort -u)

if [ -z "$packages" ]; then
	echo "No package's tests read TRIGATE_TEST_POSTGRES, so nothing would run on PostgreSQL." >&2
	exit 1
fi
echo "$packages"
