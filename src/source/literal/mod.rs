//! A pattern as it is written in a file: its text, and where each character comes from.

mod decode;
mod encode;
mod quoting;
mod text;

pub(crate) use encode::LiteralWriter;
pub(crate) use quoting::{
    CarriageReturn, Closer, Quoting, StringRules, UnicodeEscape, UnknownEscape,
};
pub(crate) use text::{Literal, Piece, PieceOrigin, QuotedText, SpelledCharacter};
