//! Text files as people save them: reading any usual encoding, and replacing a file safely.

mod encoding;
mod read;
mod stream;
mod write;

pub(crate) use encoding::{Storage, decode};
pub(crate) use read::{open, read_bytes, read_text, shown};
pub(crate) use stream::TextStream;
pub(crate) use write::write_atomically;
