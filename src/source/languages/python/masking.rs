//! Valid syntax that tree-sitter's grammar refuses, and stand-ins of the same length that it takes.

/// `source` as the parser should see it. The text of each node is still read from the original.
pub(super) fn masked(source: &str) -> Vec<u8> {
    let mut masked = source.as_bytes().to_vec();
    // A type parameter with a default, as in `class A[T = int]`, is refused. None is needed here.
    for keyword in ["class ", "def ", "type "] {
        for (at, _) in source.match_indices(keyword) {
            let is_first = matches!(
                source[..at].trim_end_matches("async ").bytes().rfind(|it| !b" \t".contains(it)),
                None | Some(b'\n' | b'\r')
            );
            let after = source[at + keyword.len()..]
                .trim_start_matches(|it: char| it.is_alphanumeric() || it == '_');
            if let Some(length) = bracketed(after).filter(|_| is_first) {
                let start = source.len() - after.len();
                masked[start + 1..start + length - 1].fill(b' ');
                masked[start + 1] = b'T';
            }
        }
    }
    masked
}

/// The length of the `[…]` that `text` starts with, if that has something in it.
fn bracketed(text: &str) -> Option<usize> {
    const MOST_LENGTH: usize = 2000;
    let mut depth = 0;
    let is_last = |byte| {
        depth += i32::from(byte == b'[') - i32::from(byte == b']');
        depth == 0
    };
    text.bytes().take(MOST_LENGTH).position(is_last).filter(|&last| last > 1).map(|last| last + 1)
}
