version: "2"
linters:
  default: standard
  enable:
    - errorlint
    - exhaustive
    - gocyclo
    - lll
    - misspell
    - nolintlint
    - unconvert
    - unparam
  settings:
    errcheck:
      check-blank: true
    exhaustive:
      default-signifies-exhaustive: true
    gocyclo:
      min-complexity: 22
    lll:
      line-length: 110
      tab-width: 4
    nolintlint:
      require-explanation: true
      require-specific: true
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
