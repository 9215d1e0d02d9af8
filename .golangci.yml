version: "2"

linters:
  default: standard
  enable:
    - copyloopvar
    - depguard
    - durationcheck
    - errname
    - errorlint
    - gocheckcompilerdirectives
    - gocritic
    - intrange
    - misspell
    - nilerr
    - nolintlint
    - revive
    - thelper
    - unconvert
    - unparam
    - usetesting
    - wastedassign
  settings:
    depguard:
      rules:
        helpers:
          files: ["${base-path}/internal/**", "!$test"]
          deny:
            - { pkg: github.com/sdfs-big/sdfs-big/binfmt, desc: &helper "the library imports the helpers, and not the other way" }
            - { pkg: github.com/sdfs-big/sdfs-big/convert, desc: *helper }
            - { pkg: github.com/sdfs-big/sdfs-big/core, desc: *helper }
            - { pkg: github.com/sdfs-big/sdfs-big/scan, desc: *helper }
    nolintlint:
      require-explanation: true
      require-specific: true
    thelper:
      test: { begin: false }
      benchmark: { begin: false }
      tb: { begin: false, name: false }
  exclusions:
    # Lets the Close of a file that was only read, and prints, go unchecked.
    presets: [std-error-handling]

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
