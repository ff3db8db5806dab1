//! Valid syntax that tree-sitter's grammars refuse, and stand-ins of the same length that they take.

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
    masked
}
