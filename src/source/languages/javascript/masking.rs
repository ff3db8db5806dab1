//! Valid syntax that tree-sitter's grammars refuse, and stand-ins of the same length that they take.

/// Variance of type parameters, the export of all types, and imports of a phase.
const STAND_INS: [(&str, &str); 13] = [
    ("<in out ", "<       "),
    ("<in ", "<   "),
    ("<out ", "<    "),
    (" in out ", "        "),
    (", in ", ",    "),
    (", out ", ",     "),
    ("]-? :", "]   :"),
    ("export type *", "export      *"),
    ("import defer *", "import       *"),
    ("import.defer(", "import_defer("),
    ("import.source(", "import_source("),
    ("import source ", "import        "),
    ("await using ", "const       "),
];

/// `source` as the parser should see it. The text of each node is still read from the original.
pub(super) fn masked(source: &str) -> Vec<u8> {
    let (bytes, mut masked) = (source.as_bytes(), source.as_bytes().to_vec());
    // In JSX a `&` that starts no entity is refused. In code, `|` stands wherever `&` can.
    for (at, _) in source.match_indices('&') {
        if bytes[..at].last() != Some(&b'&') && bytes.get(at + 1) != Some(&b'&') {
            masked[at] = b'|';
        }
    }
    // `import('a')` is refused in most types. A name stands wherever it can.
    for (at, call) in source.match_indices("import(") {
        let is_plain = |byte: &&u8| byte.is_ascii_alphanumeric() || b"@./_-~#:".contains(byte);
        let [quote @ (b'\'' | b'"'), rest @ ..] = &bytes[at + call.len()..] else { continue };
        let length = rest.iter().take_while(is_plain).count();
        if rest[length..].starts_with(&[*quote, b')']) {
            masked[at..at + call.len() + length + 3].fill(b'_');
        }
    }
    // The attributes of an import are refused after `export … from`.
    for (at, _) in
        source.match_indices(" with {").filter(|it| source[..it.0].ends_with(['"', '\'']))
    {
        let length = bytes[at..].iter().take(200).position(|&byte| byte == b'}');
        masked[at..at + length.map_or(0, |last| last + 1)].fill(b' ');
    }
    for (refused, accepted) in STAND_INS {
        for (at, _) in source.match_indices(refused) {
            masked[at..at + refused.len()].copy_from_slice(accepted.as_bytes());
        }
    }
    masked
}
