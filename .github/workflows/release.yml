name: release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable --no-self-update
      - name: Build the archive
        run: |
          name="counts-$GITHUB_REF_NAME-$(rustc +stable --print host-tuple)"
          cargo +stable install --locked --path . --root "$name" --no-track
          cp -R README.md LICENSE docs "$name"
          "$name/bin/counts" --generate man > "$name/counts.1"
          for shell in bash zsh fish powershell; do
            "$name/bin/counts" --generate "$shell" > "$name/completions.$shell"
          done
          tar czf "$name.tar.gz" "$name"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.os }}
          path: counts-*.tar.gz

  publish:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" ./*.tar.gz --draft --generate-notes --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}
