#!/bin/sh
# Takes one program out of a Debian package into the cache folder, and prints the folder that holds it.
# The package is not installed, since that would add its service to the machine.
# Usage: unpack.sh PACKAGE PATH
set -eu

folder=${XDG_CACHE_HOME:-$HOME/.cache}/trigate/tools/$1
program=$folder/$(basename "$2")

if [ ! -x "$program" ]; then
	echo "Unpacking $2 from Debian's $1" >&2
	work=$(mktemp -d)
	trap 'rm -rf "$work"' EXIT
	cd "$work"
	# The package lists are this script's own, so it needs no root, and they are never stale.
	mkdir -p lists/partial "$folder"
	apt="apt-get -q -o Dir::State::Lists=$work/lists -o Dir::Cache=$work -o APT::Sandbox::User=$(id -un) -o Acquire::Retries=3"
	$apt update >&2 || echo "Some package lists could not be updated. Trying with the rest." >&2
	$apt download "$1" >&2
	dpkg-deb --extract ./*.deb files
	cp "files/$2" "$program.new"
	mv "$program.new" "$program"
fi
echo "$folder"
