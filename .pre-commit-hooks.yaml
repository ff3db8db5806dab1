- id: starheight
  name: starheight
  description: Checks regexes for exponential backtracking and needless nesting.
  entry: starheight lint --force-exclude
  language: rust
  files: '\.([cm]?[jt]s|[jt]sx|py[iw]?|rs|go|java|php|phtml|x?html?|vue|svelte|ya?ml|schema\.json|regex|regexes|patterns)$'
  require_serial: true
