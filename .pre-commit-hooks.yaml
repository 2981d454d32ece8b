- id: xre
  name: xre check
  description: Check everything that xre.yaml lists.
  entry: xre check
  language: golang
  pass_filenames: false
  always_run: true

- id: xre-validate
  name: xre check (changed documents)
  description: Validate changed documents against the schema they name, or the one given as args [--schema, FILE].
  entry: xre check
  language: golang
  files: \.xml(\.gz)?$
  require_serial: true

- id: xre-well-formed
  name: xre check --well-formed
  description: Check that changed XML files are well-formed.
  entry: xre check --well-formed
  language: golang
  types: [xml]
  require_serial: true
