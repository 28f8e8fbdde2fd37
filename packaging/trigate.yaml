# The kiosk's package, for nfpm. scripts/debs.sh lays out the files and sets the variables.
name: trigate
description: |
  bank kiosk in a terminal
  The customer's screen, the operator's console, the face models, a simulated
  modem, and a demo that needs no hardware.
depends:
  - ${LIBRARIES}
  - kbd
  - opencv-data
  - systemd-standalone-sysusers | systemd-sysusers
recommends: [espeak-ng, alsa-utils]
# For the services that draw Hindi.
suggests: [mlterm, xserver-xorg-core, xserver-xorg-input-libinput, xinit, x11-utils, numlockx, fontconfig, fonts-dejavu-core, fonts-noto-core]
arch: ${ARCH}
version: ${VERSION}
version_schema: none
maintainer: ${MAINTAINER}
section: misc
license: Apache-2.0
contents:
  - {src: usr, dst: /usr, type: tree}
scripts: {postinstall: postinst, preremove: prerm, postremove: postrm}
