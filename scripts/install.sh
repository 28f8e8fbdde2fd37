#!/bin/sh
# Lays out what "make build" made, in bin/ or $BUILT. The Debian packages hold the same files.
# Usage: install.sh DESTDIR PREFIX PACKAGE...
set -eu
umask 022

built=${BUILT:-bin}
prefix=${2%/}
target=$1$prefix
case $2 in
/*[!A-Za-z0-9_./+-]* | [!/]* | '')
	echo "PREFIX must be a full path of letters, digits and _./+-, such as /usr/local or \$HOME/.local" >&2
	exit 1
	;;
esac
shift 2

stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
trap 'exit 130' INT TERM

put() {
	folder=$stage/$1
	shift
	install -D -m 644 -t "$folder" "$@"
}

for package in "$@"; do
	if [ "$package" = trigate ]; then
		programs="trigate trigate-sim"
		put share/trigate/models "$built"/models/*
		put share/trigate/scenarios internal/sim/examples/*.toml
		put lib/udev/rules.d packaging/78-trigate-modem.rules
		for unit in trigate-kiosk trigate-operator; do
			put lib/systemd/system "packaging/$unit.service" "packaging/$unit-x11.service"
			put "lib/systemd/system/$unit.service.d" packaging/console.conf
			put "lib/systemd/system/$unit-x11.service.d" packaging/console.conf packaging/x11.conf
		done
		put lib/trigate/x11 packaging/x11/*
		chmod 755 "$stage/lib/trigate/x11/start" "$stage/lib/trigate/x11/session"
	else
		programs=$package
		put lib/systemd/system packaging/trigate-bank.service
		put share/trigate-bank/prometheus packaging/prometheus/alerts.yml
	fi
	put lib/sysusers.d "packaging/$package.conf"
	# The manual keeps its folders, so that its links work.
	find docs -type f | while read -r file; do
		put "share/doc/$package/$(dirname "${file#docs/}")" "$file"
	done
	cat LICENSE docs/credits.md >"$stage/share/doc/$package/copyright"
	# shellcheck disable=SC2086 # $programs is a list
	scripts/notices.sh $programs >"$stage/share/doc/$package/NOTICES"

	zsh=share/zsh/site-functions
	[ "$prefix" != /usr ] || zsh=share/zsh/vendor-completions
	mkdir -p "$stage/share/bash-completion/completions" "$stage/$zsh" "$stage/share/fish/vendor_completions.d"
	for program in $programs; do
		install -D -t "$stage/bin" "$built/$program"
		"$built/$program" completion bash >"$stage/share/bash-completion/completions/$program"
		"$built/$program" completion zsh >"$stage/$zsh/_$program"
		"$built/$program" completion fish >"$stage/share/fish/vendor_completions.d/$program.fish"
	done
done
sed -i -E "/^ExecStart=/s|([= ])/usr/|\\1$prefix/|g" "$stage"/lib/systemd/system/*.service

as_root=
if ! mkdir -p "$target/bin" 2>/dev/null || [ ! -w "$target/bin" ]; then
	if ! command -v sudo >/dev/null; then
		echo "Cannot write to $target. Run this as root, or install for yourself alone: make install PREFIX=\$HOME/.local" >&2
		exit 1
	fi
	echo "Copying to $target through sudo" >&2
	as_root=sudo
fi
# A running program's file is replaced, not written over.
$as_root cp -R --remove-destination "$stage"/* "$target/"
echo "Installed $* in $target" >&2
