//! Text files as people save them: reading any usual encoding, and replacing a file safely.

mod stream;

use std::io::{self, Read, Write};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
pub(crate) use stream::TextStream;

/// The largest file that is read whole.
const SIZE_LIMIT: u64 = 1 << 30;

/// How a file's text is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Storage {
    pub(crate) encoding: &'static Encoding,
    /// The length of the byte order mark.
    pub(crate) mark: usize,
}

impl Storage {
    /// What the first bytes of a file show: a byte order mark, or the zero bytes of UTF-16.
    pub(crate) fn declared(start: &[u8]) -> Option<Self> {
        if let Some((encoding, mark)) = Encoding::for_bom(start) {
            return Some(Self { encoding, mark });
        }
        let pairs = start[..start.len().min(512)].chunks_exact(2);
        let zeros = |side: usize| {
            pairs.clone().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count()
        };
        let found = [(UTF_16LE, 1), (UTF_16BE, 0)]
            .into_iter()
            .find(|&(_, side)| 2 * zeros(side) > pairs.len());
        found.map(|(encoding, _)| Self { encoding, mark: 0 })
    }
}

/// Why a file that starts so cannot be read as text.
fn unreadable_kind(start: &[u8]) -> Option<&'static str> {
    match start {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            Some("the file is UTF-32; save it as UTF-8")
        }
        [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..] => {
            Some("the file is a workbook or an archive; save it as CSV, or unpack it")
        }
        [0x1F, 0x8B, ..] | [0x28, 0xB5, 0x2F, 0xFD, ..] | [0xFD, b'7', b'z', b'X', ..] => {
            Some("the file is compressed; unpack it first")
        }
        _ => None,
    }
}

/// The text of a file without its byte order mark. What is neither marked, UTF-16 nor valid UTF-8
/// is Windows-1252.
pub(crate) fn decode(bytes: &[u8]) -> io::Result<(String, Storage)> {
    let invalid = |message: String| io::Error::new(io::ErrorKind::InvalidData, message);
    if let Some(message) = unreadable_kind(bytes) {
        return Err(invalid(message.to_owned()));
    }
    let storage = Storage::declared(bytes).unwrap_or_else(|| Storage {
        encoding: if str::from_utf8(bytes).is_ok() { UTF_8 } else { WINDOWS_1252 },
        mark: 0,
    });
    let (text, has_errors) = storage.encoding.decode_without_bom_handling(&bytes[storage.mark..]);
    if has_errors {
        let line =
            text.split('\u{FFFD}').next().map_or(0, |before| before.matches('\n').count()) + 1;
        return Err(invalid(format!("line {line} is not valid {}", storage.encoding.name())));
    }
    Ok((text.into_owned(), storage))
}

/// Opens a file, or standard input for `-`.
pub(crate) fn open(path: &Path) -> io::Result<Box<dyn Read + Send>> {
    Ok(if path == Path::new("-") {
        Box::new(io::stdin())
    } else {
        Box::new(std::fs::File::open(path)?)
    })
}

pub(crate) fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    open(path)?.take(SIZE_LIMIT + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > SIZE_LIMIT {
        return Err(io::Error::new(
            io::ErrorKind::InvalidData,
            "the file is larger than the limit of 1 GiB",
        ));
    }
    Ok(bytes)
}

pub(crate) fn read_text(path: &Path) -> io::Result<String> {
    Ok(decode(&read_bytes(path)?)?.0)
}

/// Replaces or creates a file in one step, so that a failure leaves the old one whole. It keeps
/// its permissions, and a symbolic link keeps pointing at it.
pub(crate) fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = std::fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let metadata = std::fs::metadata(&path).ok();
    if metadata.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return Err(io::Error::other("it is not a regular file"));
    }
    let permissions = metadata.map(|metadata| metadata.permissions());
    if permissions.as_ref().is_some_and(std::fs::Permissions::readonly) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    // `create_new` gives a new file the usual permissions, where a temporary one is private.
    let create = |name: &Path| std::fs::File::create_new(name);
    let mut file = tempfile::Builder::new().make_in(path.parent().unwrap_or(&path), create)?;
    if let Some(permissions) = permissions {
        file.as_file().set_permissions(permissions)?;
    }
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist(&path).map(drop).map_err(|failure| failure.error)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_usual_encoding_gives_the_same_text() {
        let text = "é+ €\n";
        let wide = |order: fn(u16) -> [u8; 2], text: &str| {
            text.encode_utf16().flat_map(order).collect::<Vec<_>>()
        };
        let marked = format!("\u{FEFF}{text}");
        for bytes in [
            text.into(),
            marked.clone().into(),
            b"\xE9+ \x80\n".into(),
            wide(u16::to_le_bytes, &marked),
            wide(u16::to_be_bytes, &marked),
            wide(u16::to_le_bytes, text),
            wide(u16::to_be_bytes, text),
        ] {
            assert_eq!(decode(&bytes).unwrap().0, text, "{bytes:?}");
        }
        let error = decode(b"\xEF\xBB\xBFa\nb\xFF").unwrap_err();
        assert_eq!(error.to_string(), "line 2 is not valid UTF-8");
    }

    #[cfg(unix)]
    #[test]
    fn only_a_regular_file_is_replaced() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("special");
        let _listener = std::os::unix::net::UnixListener::bind(&path).unwrap();
        assert!(write_atomically(&path, b"new").is_err() && !path.is_file());
    }

    #[cfg(unix)]
    #[test]
    fn replacing_keeps_permissions_and_links() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = tempfile::tempdir().unwrap();
        let (file, link) = (folder.path().join("file"), folder.path().join("link"));
        write_atomically(&file, b"old").unwrap();
        std::fs::set_permissions(&file, std::fs::Permissions::from_mode(0o751)).unwrap();
        symlink(&file, &link).unwrap();
        write_atomically(&link, b"new").unwrap();
        assert_eq!(std::fs::read(&file).unwrap(), b"new");
        assert_eq!(std::fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o751);
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 2);
    }
}
