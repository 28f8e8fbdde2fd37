#!/bin/sh
# Installs schemathesis in a virtual environment in the cache folder, and prints the path of its command.
# What it depends on is pinned too, since another version would draw other requests from the same seed.
set -eu

pins=$(dirname "$0")/schemathesis.txt
venv=${XDG_CACHE_HOME:-$HOME/.cache}/trigate/tools/schemathesis

if ! cmp -s "$pins" "$venv/pins" || ! "$venv/bin/python" -c '' 2>/dev/null; then
	echo "Installing schemathesis" >&2
	python3 -m venv --clear "$venv" >&2
	"$venv/bin/python" -m pip install --quiet --disable-pip-version-check --only-binary :all: --requirement "$pins" >&2
	cp "$pins" "$venv/pins"
fi
echo "$venv/bin/schemathesis"
