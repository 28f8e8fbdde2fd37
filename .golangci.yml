version: "2"

run:
  timeout: 10m
  build-tags: [matprofile]
  allow-parallel-runners: true

linters:
  default: standard
  enable:
    - bodyclose
    - depguard
    - errorlint
    - exhaustive
    - gocritic
    - gosec
    - misspell
    - nilerr
    - nolintlint
    - revive
    - rowserrcheck
    - sqlclosecheck
    - unconvert
    - unparam
  settings:
    # The layers are drawn in docs/architecture.md. A package that is named nowhere below is a leaf, and can import no layer.
    depguard:
      rules:
        layer-1:
          files: ["**/internal/bank/*/**", "!$test", "!**/internal/bank/{accounts,audit,faces,monitor,notifications,staff,backup,bankkey,fraud,customers,passkey,payments,session,enrol,handoff,backoffice,fleet,web/dashboard,banktest}/*.go"]
          deny:
            - {pkg: trigate/internal/bank/txn$, desc: only a higher layer may import it}
        layer-2:
          files: ["**/internal/bank/*/**", "!$test", "!**/internal/bank/{backup,bankkey,fraud,customers,passkey,payments,session,enrol,handoff,backoffice,fleet,web/dashboard,banktest}/*.go"]
          deny:
            - {pkg: trigate/internal/bank/accounts$, desc: only a higher layer may import it}
            - {pkg: trigate/internal/bank/audit$, desc: only a higher layer may import it}
            - {pkg: trigate/internal/bank/faces$, desc: only a higher layer may import it}
            - {pkg: trigate/internal/bank/monitor$, desc: only a higher layer may import it}
            - {pkg: trigate/internal/bank/notifications$, desc: only a higher layer may import it}
            - {pkg: trigate/internal/bank/staff$, desc: only a higher layer may import it}
        layer-3:
          files: ["**/internal/bank/*/**", "!$test", "!**/internal/bank/{customers,passkey,payments,session,enrol,handoff,backoffice,fleet,web/dashboard,banktest}/*.go"]
          deny:
            - {pkg: trigate/internal/bank/backup$, desc: only a higher layer may import it}
            - {pkg: trigate/internal/bank/bankkey$, desc: only a higher layer may import it}
            - {pkg: trigate/internal/bank/fraud$, desc: only a higher layer may import it}
        layer-4:
          files: ["**/internal/bank/*/**", "!$test", "!**/internal/bank/{session,enrol,handoff,backoffice,fleet,web/dashboard,banktest}/*.go"]
          deny:
            - {pkg: trigate/internal/bank/customers$, desc: only a higher layer may import it}
            - {pkg: trigate/internal/bank/passkey$, desc: only a higher layer may import it}
            - {pkg: trigate/internal/bank/payments$, desc: only a higher layer may import it}
        layer-5:
          files: ["**/internal/bank/*/**", "!$test", "!**/internal/bank/{enrol,handoff,backoffice,fleet,web/dashboard,banktest}/*.go"]
          deny:
            - {pkg: trigate/internal/bank/session$, desc: only a higher layer may import it}
        layer-6:
          files: ["**/internal/bank/*/**", "!$test", "!**/internal/bank/{backoffice,fleet,web/dashboard,banktest}/*.go"]
          deny:
            - {pkg: trigate/internal/bank/enrol$, desc: only a higher layer may import it}
            - {pkg: trigate/internal/bank/handoff$, desc: only a higher layer may import it}
        layer-7:
          files: ["**/internal/bank/*/**", "!$test", "!**/internal/bank/{web/dashboard,banktest}/*.go"]
          deny:
            - {pkg: trigate/internal/bank/backoffice$, desc: only a higher layer may import it}
            - {pkg: trigate/internal/bank/fleet$, desc: only a higher layer may import it}
        layer-8:
          files: ["**/internal/bank/*/**", "!$test", "!**/internal/bank/{banktest}/*.go"]
          deny:
            - {pkg: trigate/internal/bank/web/dashboard$, desc: only a higher layer may import it}
        state-machines:
          files: ["**/internal/bank/{auth,otp,enrol/enrolstate,handoff/handoffstate,payments/paystate}/*.go", "!$test"]
          list-mode: strict
          allow: [bytes$, cmp$, io$, slices$, strings$, time$, trigate/internal/bank/auth$, trigate/internal/bank/otp$, trigate/internal/bank/secrets$,
            trigate/internal/money$, trigate/internal/parse/plain$, trigate/internal/wire$]
        kiosk:
          files: ["**/internal/{kiosk,wire,money,parse,process}/**", "**/tui/{kiosk,operator,internal}/**", "**/{camera,device,store}/**", "!$test", "!**/stationtest/*.go"]
          deny:
            - {pkg: trigate/internal/bank, desc: kiosk and bank share only package wire}
        bank:
          files: ["**/internal/bank/**", "!$test", "!**/internal/bank/banktest/*.go"]
          deny:
            - {pkg: trigate/internal/kiosk, desc: kiosk and bank share only package wire}
            - {pkg: trigate/internal/sim, desc: production code uses no simulator}
            - {pkg: trigate/models/face, desc: the bank builds without cgo}
    exhaustive:
      default-signifies-exhaustive: true
    misspell:
      locale: UK
      # Names from Go's own packages and from wire protocols.
      ignore-rules: [authorization, canceled, center, color, colors, dialog, factorize, gray, serialization, serialize, unauthorized]
    nolintlint:
      require-explanation: true
      require-specific: true
    gosec:
      excludes:
        - G104 # errcheck covers unhandled errors
        - G115 # flags every integer conversion, bounded or not
        - G304 # the programs open the files that their users name
        - G703 # the same
  exclusions:
    presets:
      - std-error-handling
    rules:
      # Tests use seeded randomness, sample passwords and programs that they built.
      - path: _test\.go
        linters: [gosec]
      # G602 cannot follow a bound that is checked against a constant.
      - path: depth/search\.go
        text: G602

formatters:
  enable:
    - gofmt
