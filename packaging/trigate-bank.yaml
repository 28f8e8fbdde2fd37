# The bank's package, for nfpm. scripts/debs.sh lays out the files and sets the variables.
name: trigate-bank
description: |
  bank behind Trigate's kiosks
  Scores the risk, decides each step of a transfer and keeps the ledger, on
  SQLite or PostgreSQL.
depends:
  - ca-certificates
  - systemd-standalone-sysusers | systemd-sysusers
  - tzdata
suggests: [postgresql]
arch: ${ARCH}
version: ${VERSION}
version_schema: none
maintainer: ${MAINTAINER}
section: misc
license: Apache-2.0
contents:
  - {src: usr, dst: /usr, type: tree}
scripts: {postinstall: postinst, preremove: prerm, postremove: postrm}
