name: xre
description: Validate XML, type-check programs and find breaking schema changes, with annotations on the pull request.
branding:
  icon: check-circle
  color: green

inputs:
  args:
    description: Arguments for xre, one on each line. The default checks everything in xre.yaml.
    default: check
  format:
    description: The report format, one of github, text, json, sarif, junit and markdown.
    default: github
  output:
    description: A file to write the report to, in place of the log.
    default: ""
  deny-warnings:
    description: Set it to true to fail on a warning.
    default: "false"
  working-directory:
    description: The folder to run in.
    default: .

runs:
  using: composite
  steps:
    - uses: actions/setup-go@v5
      with:
        go-version: "1.26"
        cache: false
    - name: Build xre
      shell: bash
      run: go build -C "$GITHUB_ACTION_PATH" -buildvcs=false -tags netgo -o "$RUNNER_TEMP/xre-bin/" ./cmd/xre
    - name: Run xre
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      # Inputs arrive as variables, so that the shell never reads them as code.
      env:
        XRE_ARGS: ${{ inputs.args }}
        XRE_FORMAT: ${{ inputs.format }}
        XRE_DENY_WARNINGS: ${{ inputs.deny-warnings }}
        XRE_OUTPUT: ${{ inputs.output }}
      run: |
        args=()
        while IFS= read -r arg; do [ -z "$arg" ] || args+=("$arg"); done <<< "$XRE_ARGS"
        [ -z "$XRE_OUTPUT" ] || exec > "$XRE_OUTPUT"
        "$RUNNER_TEMP/xre-bin/xre" --format "$XRE_FORMAT" --deny-warnings="${XRE_DENY_WARNINGS:-false}" "${args[@]}"
