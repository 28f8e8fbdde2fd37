#!/bin/sh
# Checks that a Debian package of Trigate holds what it should, and that its programs run. It installs nothing.
# Usage: check-deb.sh FILE
set -eu

deb=$1
root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT
trap 'exit 130' INT TERM

fail() {
	echo "$deb $*" >&2
	exit 1
}

dpkg-deb --raw-extract "$deb" "$root"
package=$(dpkg-deb --field "$deb" Package)
version=$(dpkg-deb --field "$deb" Version)
depends=$(dpkg-deb --field "$deb" Depends)

case $package in
trigate)
	programs="trigate trigate-sim"
	units="trigate-kiosk trigate-operator"
	needs="libopencv-core libdlib kbd opencv-data systemd-sysusers"
	files="share/trigate/models/dlib_face_recognition_resnet_model_v1.dat
		share/trigate/models/shape_predictor_5_face_landmarks.dat
		lib/udev/rules.d/78-trigate-modem.rules
		lib/systemd/system/trigate-kiosk.service.d/console.conf
		lib/systemd/system/trigate-operator.service.d/console.conf
		lib/trigate/x11/xorg.conf lib/trigate/x11/mlterm.conf lib/trigate/x11/mlterm.keys"
	for unit in $units; do
		files="$files lib/systemd/system/$unit-x11.service"
		files="$files lib/systemd/system/$unit-x11.service.d/console.conf lib/systemd/system/$unit-x11.service.d/x11.conf"
	done
	for script in start session; do
		[ -x "$root/usr/lib/trigate/x11/$script" ] || fail "cannot run /usr/lib/trigate/x11/$script"
	done
	[ -s "$root/usr/share/trigate/models/face_recognition_sface_2021dec.onnx" ] ||
		echo "Warning: $deb lacks SFace, so its kiosks will use dlib's weaker network. Install SFace with make setup, and build it again." >&2
	;;
trigate-bank)
	programs=trigate-bank
	units=trigate-bank
	needs="ca-certificates systemd-sysusers"
	files=
	;;
*) fail "is not one of Trigate's packages" ;;
esac

doc=share/doc/$package
files="$files lib/sysusers.d/$package.conf $doc/copyright $doc/NOTICES $doc/openapi.yaml"
for page in $(find docs -name '*.md'); do
	files="$files $doc/${page#docs/}"
done
for program in $programs; do
	files="$files bin/$program share/bash-completion/completions/$program"
	files="$files share/zsh/vendor-completions/_$program share/fish/vendor_completions.d/$program.fish"
done
for file in $files; do
	[ -s "$root/usr/$file" ] || fail "lacks /usr/$file"
done

for program in $programs; do
	"$root/usr/bin/$program" --version | grep -qwF "$version" || fail "has a $program that does not report version $version"
done
for unit in $units; do
	grep -q "^ExecStart=/usr/bin/$package " "$root/usr/lib/systemd/system/$unit.service" ||
		fail "has no $unit.service that starts /usr/bin/$package"
done
for need in $needs; do
	echo "$depends" | grep -qF "$need" || fail "does not depend on $need"
done
for script in postinst prerm postrm; do
	[ -x "$root/DEBIAN/$script" ] || fail "has no $script"
	! grep -q '@[A-Z]*@' "$root/DEBIAN/$script" || fail "has a $script with a name left to fill in"
done

contents=$(dpkg-deb --contents "$deb")
unsafe=$(echo "$contents" | awk '$2 != "root/root" || $1 ~ /^.....w|^........w/ { print $6 }')
[ -z "$unsafe" ] || fail "has files that others than root could change: $unsafe"

echo "Checked $deb" >&2
