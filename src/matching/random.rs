//! Small random patterns over `a`, `b` and the line feed, with every kind of part.

use fastrand::Rng;

use crate::dialect::Features;
use crate::syntax::{Dialect, Flags, Pattern, parse};

pub(crate) const LETTERS: [char; 4] = ['a', 'b', '\n', '-'];

pub(crate) fn pattern(rng: &mut Rng, dialect: Dialect) -> (Pattern, &'static str) {
    loop {
        let depth = rng.u32(2..5);
        let text = Writer { rng, dialect, groups: 0 }.part(depth);
        let text = format!("{}{text}{}", pick(rng, &["", "^"]), pick(rng, &["", "$", "b"]));
        let flags = pick(rng, &["", "", "m", "s"]);
        if let Ok(pattern) = parse(&text, Some(dialect), flags) {
            return (pattern, flags);
        }
    }
}

/// Every word over [`LETTERS`] up to this length, shortest first.
pub(crate) fn all_words(length: usize) -> Vec<Vec<u32>> {
    let (mut words, mut next) = (vec![Vec::new()], 0);
    while words[next].len() < length {
        let longer = LETTERS.map(|letter| [&words[next][..], &[letter.into()]].concat());
        words.extend(longer);
        next += 1;
    }
    words
}

pub(crate) fn word(rng: &mut Rng, lengths: std::ops::RangeInclusive<usize>) -> Vec<u32> {
    let letters = &LETTERS[..rng.usize(1..=LETTERS.len())];
    (0..rng.usize(lengths)).map(|_| letters[rng.usize(..letters.len())].into()).collect()
}

fn pick(rng: &mut Rng, options: &[&'static str]) -> &'static str {
    options[rng.usize(..options.len())]
}

struct Writer<'a> {
    rng: &'a mut Rng,
    dialect: Dialect,
    groups: u32,
}

impl Writer<'_> {
    fn part(&mut self, depth: u32) -> String {
        let grammar = (self.dialect.spec().grammar)(Flags::NONE);
        let has_atomic = grammar.has(Features::ATOMIC);
        match if depth == 0 { 0 } else { self.rng.u32(..20) } {
            0..2 => self.leaf(),
            2..7 => self.part(depth - 1) + &self.part(depth - 1),
            7..10 => format!("(?:{}|{})", self.part(depth - 1), self.part(depth - 1)),
            10..16 => {
                let counts =
                    ["*", "*", "*", "+", "+", "+", "?", "{2}", "{0,2}", "{2,}", "{0,33}", "{9}"];
                let count = pick(self.rng, &counts);
                let greed = pick(self.rng, &["", "", "", "?", if has_atomic { "+" } else { "" }]);
                format!("(?:{}){count}{greed}", self.part(depth - 1))
            }
            16 | 17 => {
                let openings =
                    ["(?=", "(?!", "(?<=", "(?<!", if has_atomic { "(?>" } else { "(?=" }];
                format!("{}{})", pick(self.rng, &openings), self.part(depth - 1))
            }
            19 if self.groups > 0 && grammar.has(Features::CONDITIONALS) => {
                let group = self.rng.u32(1..=self.groups);
                format!("(?({group}){}|{})", self.part(depth - 1), self.part(depth - 1))
            }
            _ => {
                self.groups += 1;
                format!("({}){}", self.part(depth - 1), self.part(depth - 1))
            }
        }
    }

    fn leaf(&mut self) -> String {
        match self.rng.u32(..16) {
            0..4 if self.groups > 0 => format!("\\{}", self.rng.u32(1..=self.groups)),
            4 if self.groups > 0 && matches!(self.dialect, Dialect::Pcre | Dialect::Php) => {
                format!("[ab](?{})", self.rng.u32(..=self.groups))
            }
            5 | 6 => pick(self.rng, &["", "^", "$", r"\b", r"\B"]).to_owned(),
            _ => pick(self.rng, &["a", "a", "a", "b", "[ab]", ".", "[^a]", "a*", r"\n"]).to_owned(),
        }
    }
}
