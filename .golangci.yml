version: "2"
linters:
  default: standard
  enable:
    - errorlint
    - exhaustive
    - gocyclo
    - misspell
    - nolintlint
    - unconvert
    - unparam
  settings:
    exhaustive:
      default-signifies-exhaustive: true
    gocyclo:
      min-complexity: 22
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
