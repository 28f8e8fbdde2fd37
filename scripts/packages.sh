#!/bin/sh
# Installs those of the named Debian packages that are missing, saying so first.
set -eu

if ! command -v dpkg-query >/dev/null; then
	echo "This is not Debian, so nothing is installed for you. Trigate needs the equivalents of: $*" >&2
	exit 0
fi

missing=
for package in "$@"; do
	if [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" != installed ]; then
		missing="$missing $package"
	fi
done
[ -n "$missing" ] || exit 0

as_root=
if [ "$(id -u)" != 0 ]; then
	if ! command -v sudo >/dev/null; then
		echo "Packages are missing. As root, run: apt-get update && apt-get install$missing" >&2
		exit 1
	fi
	as_root=sudo
fi

echo "Installing Debian packages:$missing" >&2
apt="$as_root env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=300 -o Acquire::Retries=3"
# One unreachable source fails the update, yet the others may hold all that is needed.
$apt update >&2 || echo "Some package lists could not be updated. Trying with the rest." >&2
# Debian starts a package's service as it installs it, unless this policy forbids that. A machine's own policy is left alone.
policy=/usr/sbin/policy-rc.d
if [ ! -e "$policy" ]; then
	trap '$as_root rm -f "$policy"' EXIT
	trap 'exit 130' INT TERM HUP
	printf '#!/bin/sh\nexit 101\n' | $as_root tee "$policy" >/dev/null
	$as_root chmod 755 "$policy"
fi
# shellcheck disable=SC2086 # $missing is a list
$apt install -y --no-install-recommends $missing >&2
