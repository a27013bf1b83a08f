# A GitHub workflow for the repository that holds these folders. Copy it to .github/workflows/.
name: Plan
on: pull_request
permissions:
  contents: read
jobs:
  plan:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
        with: {fetch-depth: 0}
      - uses: actions/setup-java@v4
        with: {distribution: temurin, java-version: 17}
      - name: Install Stowage from the archive at the repository variable STOWAGE_ARCHIVE_URL
        env:
          URL: ${{ vars.STOWAGE_ARCHIVE_URL }}
        run: |
          curl -fsSL "$URL" | tar -xz -C "$RUNNER_TEMP"
          echo "$RUNNER_TEMP/stowage/bin" >> "$GITHUB_PATH"
      - name: Plan
        shell: bash
        run: ./plan-change "origin/$GITHUB_BASE_REF" | tee -a "$GITHUB_STEP_SUMMARY"
