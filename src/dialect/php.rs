//! PCRE2 as the `preg_*` functions of PHP 8.5 call it.
//!
//! Without `u`, both the pattern and the text are bytes: `ä+` repeats the second byte of `ä`. With
//! `u`, they are UTF-8, and `\w` and its like follow Unicode.

use super::engine::Engine;
use super::flags::{FlagLetters, Flags};
use super::pcre::PCRE;
use super::spec::Spec;
use super::spelling::{Delimiters, Spelling};

pub(super) static SPEC: Spec = Spec {
    name: "php",
    aliases: &[],
    flags: FlagLetters {
        given: &[
            ('i', Flags::IGNORE_CASE),
            ('m', Flags::MULTILINE),
            ('s', Flags::DOT_ALL),
            ('x', Flags::VERBOSE),
            ('A', Flags::STICKY),
            ('D', Flags::DOLLAR_END_ONLY),
            ('U', Flags::SWAP_GREED),
            ('J', Flags::DUPLICATE_NAMES),
            ('u', Flags::UNICODE),
            ('n', Flags::NO_AUTO_CAPTURE),
            ('r', Flags::RESTRICTED_CASE),
            // PHP takes these, and they do nothing.
            ('S', Flags::NONE),
            ('X', Flags::NONE),
            (' ', Flags::NONE),
            ('\n', Flags::NONE),
            ('\r', Flags::NONE),
        ],
        complete: |_, flags| flags.with(Flags::BYTES, !flags.has(Flags::UNICODE)),
        ..PCRE.flags
    },
    spelling: Spelling { delimiters: Delimiters::Any, ..PCRE.spelling },
    engine: Engine { has_small_stack: true, ..PCRE.engine },
    ..PCRE
};
