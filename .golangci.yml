version: "2"
linters:
  default: standard
  enable:
    - depguard
    - errorlint
    - exhaustive
    - gocyclo
    - misspell
    - nolintlint
    - unconvert
    - unparam
  settings:
    depguard:
      rules:
        start-up:
          files: ["!$test", "!**/internal/tools/**"]
          deny:
            - {pkg: html/template, desc: it keeps the linker from dropping unused methods and slows every start}
            - {pkg: runtime/metrics, desc: its initialisation slows every start; use internal/memory}
            - {pkg: text/template, desc: it keeps the linker from dropping unused methods and slows every start}
    exhaustive:
      default-signifies-exhaustive: true
    gocyclo:
      min-complexity: 22
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
