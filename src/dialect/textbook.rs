//! The notation of formal language theory. It has no flags, classes or engine.

use super::characters::Characters;
use super::engine::Engine;
use super::flags::FlagLetters;
use super::grammar::Grammar;
use super::spec::{Limits, Parser, Spec};
use super::spelling::Spelling;

pub(super) static SPEC: Spec = Spec {
    name: "textbook",
    aliases: &[],
    parser: Parser::Textbook,
    flags: FlagLetters::NONE,
    grammar: |_| &Grammar::BASE,
    characters: Characters::BASE,
    spelling: Spelling { assertions: &[], nothing: "∅", ..Spelling::BASE },
    limits: Limits::NONE,
    engine: Engine { has_match_order: false, ..Engine::AUTOMATON },
    change: |_, _| None,
    hazards: &[],
};
