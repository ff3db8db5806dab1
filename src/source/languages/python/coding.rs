//! The `# coding: NAME` line, by which a Python file names its encoding.

use encoding_rs::Encoding;

/// An error is the cause, in words. The name does not matter to a file that is all ASCII.
pub(super) fn declared(bytes: &[u8]) -> Result<Option<&'static Encoding>, String> {
    let Some(label) = coding_line(bytes).filter(|_| !bytes.is_ascii()) else { return Ok(None) };
    let unknown = || format!("the file declares the encoding {label}, which is not known");
    python_encoding(&label).map(Some).ok_or_else(unknown)
}

/// The name in a `# coding: NAME` on one of the first two lines.
fn coding_line(bytes: &[u8]) -> Option<String> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(512)]);
    start.lines().take(2).filter(|line| line.trim_start().starts_with('#')).find_map(|line| {
        let after = line.split_once("coding")?.1.strip_prefix([':', '='])?.trim_start();
        let is_outside = |c: char| !c.is_ascii_alphanumeric() && !matches!(c, '-' | '_' | '.');
        after.split(is_outside).next().map(str::to_ascii_lowercase)
    })
}

fn python_encoding(label: &str) -> Option<&'static Encoding> {
    let label = match label {
        "cp932" => "sjis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        _ if label.starts_with("utf") => "utf-8",
        _ => label,
    };
    let spellings = [label.to_owned(), label.replace('_', "-"), label.replace(['_', '-'], "")];
    spellings.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()))
}
