# Publishes the book once Pages is set to "GitHub Actions" in the repository's settings.
# Colab opens notebooks only from a repository, so they go to the branch `handout` as well.
name: Book
on:
  push:
    branches: [main]
  workflow_dispatch:
permissions:
  contents: write
  pages: write
  id-token: write
concurrency:
  group: pages
jobs:
  publish:
    runs-on: ubuntu-latest
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: python run.py book --output site --repository "$GITHUB_SERVER_URL/$GITHUB_REPOSITORY"
      - name: Publish the handout
        working-directory: site/handout
        run: |
          export GIT_DIR="$GITHUB_WORKSPACE/.git" GIT_WORK_TREE=. GIT_INDEX_FILE="$RUNNER_TEMP/handout"
          parent=
          if git fetch --depth 1 origin refs/heads/handout; then
            if ! git cat-file -e FETCH_HEAD:.volcourse-handout; then
              echo "The branch handout holds something else. Rename it, and run this again."
              exit 1
            fi
            parent=$(git rev-parse FETCH_HEAD)
          fi
          git add --all --force .
          tree=$(git write-tree)
          if [ -z "$parent" ] || [ "$tree" != "$(git rev-parse "$parent^{tree}")" ]; then
            commit=$(git -c user.name="$GITHUB_WORKFLOW workflow" -c user.email= \
              commit-tree "$tree" ${parent:+-p "$parent"} -m "Publish the handout of $GITHUB_SHA")
            git push origin "$commit:refs/heads/handout"
          fi
      - uses: actions/upload-pages-artifact@v3
        with:
          path: site
      - id: deployment
        uses: actions/deploy-pages@v4
