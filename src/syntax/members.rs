//! The characters that a leaf matches, as its engine has them.

use std::collections::BTreeSet;
use std::sync::{LazyLock, PoisonError, RwLock};

use rustc_hash::FxHashMap;

use super::class::{Item, Named, Operator};
use super::fold::Folding;
use super::property::{self, SURROGATES};
use super::{CharSet, Dialect, Flags, Kind, Node, Pattern};

impl Pattern {
    /// Every character of the dialect.
    pub(crate) fn universe(&self) -> CharSet {
        self.mode(self.flags).universe()
    }

    /// The text that `characters` spell, if a Rust string can hold it.
    pub(crate) fn spell_text(&self, characters: &[u32]) -> Option<String> {
        if self.mode(self.flags).is_legacy_js() {
            let units = characters.iter().map(|&unit| unit as u16);
            return char::decode_utf16(units).map(Result::ok).collect();
        }
        characters.iter().copied().map(char::from_u32).collect()
    }

    /// What a `Literal`, `Class` or `Set` matches. Other nodes match no single character.
    pub(crate) fn characters(&self, leaf: &Node) -> CharSet {
        match &leaf.kind {
            Kind::Literal(character) => self.fold(*character, leaf.flags),
            Kind::Class(class) => self.mode(leaf.flags).class(&class.item),
            Kind::Set(set) => set.clone(),
            _ => CharSet::default(),
        }
    }

    /// Whether `leaf` is a `Literal`, `Class` or `Set` that nothing matches.
    pub(crate) fn matches_no_character(&self, leaf: &Node) -> bool {
        let mode = self.mode(leaf.flags);
        match &leaf.kind {
            Kind::Literal(character) => !mode.has(*character),
            Kind::Class(class) => {
                !mode.is_plainly_inhabited(&class.item) && mode.class(&class.item).is_empty()
            }
            Kind::Set(set) => set.is_empty(),
            _ => false,
        }
    }

    /// The characters that `\b` counts as part of a word.
    pub(crate) fn word_characters(&self, flags: Flags) -> CharSet {
        // Only JavaScript lets case folding widen the boundary's idea of a word.
        let flags =
            if self.dialect == Dialect::Js { flags } else { flags.with(Flags::IGNORE_CASE, false) };
        self.mode(flags).named(Named::Word, false).clone()
    }

    /// The characters that end a line. Under [`Flags::NEWLINES`] the pair CR LF may count as one.
    pub(crate) fn line_terminators(&self, flags: Flags) -> CharSet {
        self.mode(flags).line_terminators()
    }

    /// The characters that `character` matches under `flags`.
    pub(crate) fn fold(&self, character: u32, flags: Flags) -> CharSet {
        let mode = self.mode(flags);
        if mode.has(character) { mode.fold(CharSet::single(character)) } else { CharSet::default() }
    }

    pub(super) fn mode(&self, flags: Flags) -> Mode {
        // JavaScript's flags hold for the whole pattern, whatever a built node carries.
        let flags = if self.dialect == Dialect::Js { self.flags } else { flags };
        Mode { dialect: self.dialect, flags }
    }
}

/// All that decides what a piece of text means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Mode {
    pub(super) dialect: Dialect,
    pub(super) flags: Flags,
}

impl Mode {
    /// JavaScript without `u` or `v`: Annex B's syntax, over UTF-16 units.
    pub(super) fn is_legacy_js(self) -> bool {
        self.dialect == Dialect::Js && !self.flags.has(Flags::UNICODE)
    }

    /// Rust with `-u`, where a class is a set of bytes and must stay within ASCII.
    pub(super) fn is_bytes(self) -> bool {
        self.dialect == Dialect::Rust && self.flags.has(Flags::ASCII)
    }

    pub(super) fn has_surrogates(self) -> bool {
        matches!(self.dialect, Dialect::Js | Dialect::Python)
    }

    fn has(self, character: u32) -> bool {
        self.has_surrogates() || char::from_u32(character).is_some()
    }

    pub(super) fn universe(self) -> CharSet {
        if self.is_legacy_js() {
            CharSet::from_ranges([(0, 0xFFFF)])
        } else if self.has_surrogates() {
            CharSet::from_ranges([(0, 0x10FFFF)])
        } else {
            CharSet::from_ranges([(0, SURROGATES.0 - 1), (SURROGATES.1 + 1, 0x10FFFF)])
        }
    }

    pub(super) fn fold(self, set: CharSet) -> CharSet {
        Folding::of(self.dialect, self.flags).close(set)
    }

    pub(super) fn line_terminators(self) -> CharSet {
        let ranges: &[_] = match self.flags {
            _ if self.dialect == Dialect::Js => &[(0xA, 0xA), (0xD, 0xD), (0x2028, 0x2029)],
            flags if flags.has(Flags::ANY_CRLF | Flags::NEWLINE_CRLF) => &[(0xA, 0xA), (0xD, 0xD)],
            flags if flags.has(Flags::NEWLINE_CR) => &[(0xD, 0xD)],
            flags if flags.has(Flags::NEWLINE_NUL) => &[(0, 0)],
            flags if flags.has(Flags::NEWLINE_ANY) => &[(0xA, 0xD), (0x85, 0x85), (0x2028, 0x2029)],
            _ => &[(0xA, 0xA)],
        };
        CharSet::from_ranges(ranges.iter().copied())
    }

    pub(super) fn class(self, item: &Item) -> CharSet {
        let set = self.members(item);
        if self.is_bytes() { set.intersection(&CharSet::from_ranges([(0, 0x7F)])) } else { set }
    }

    fn members(self, item: &Item) -> CharSet {
        match item {
            Item::Dot if self.flags.has(Flags::DOT_ALL) => self.universe(),
            Item::Dot | Item::NotNewline => self.universe().difference(&self.line_terminators()),
            Item::Named { name, negated, .. } => self.named(*name, *negated).clone(),
            Item::Bracket { negated: true, items } => {
                self.universe().difference(&self.union(items))
            }
            Item::Bracket { negated: false, items } => self.union(items),
            Item::Operation(Operator::Difference, items) => {
                self.members(&items[0]).difference(&self.union(&items[1..]))
            }
            Item::Operation(operator, items) => {
                let combine = |a: CharSet, b: CharSet| match operator {
                    Operator::Intersection => a.intersection(&b),
                    _ => a.union(&b).difference(&a.intersection(&b)),
                };
                items.iter().map(|item| self.members(item)).reduce(combine).unwrap_or_default()
            }
            Item::Character(_) | Item::Range(..) | Item::Strings(_) => {
                self.union(std::slice::from_ref(item))
            }
            Item::Unmodelled { .. } => CharSet::default(),
        }
    }

    fn union(self, items: &[Item]) -> CharSet {
        let (mut listed, mut nested, mut names) = (Vec::new(), Vec::new(), Vec::new());
        let mut merged_length = 1024;
        for item in items {
            match item {
                Item::Character(character) => listed.push((*character, *character)),
                Item::Range(first, last) => listed.push((*first, *last)),
                Item::Strings(strings) => {
                    let single = strings.iter().filter(|string| string.len() == 1);
                    listed.extend(single.map(|string| (string[0], string[0])));
                }
                Item::Named { name, negated, .. } => {
                    if !names.contains(&(*name, *negated)) {
                        names.push((*name, *negated));
                        nested.extend_from_slice(self.named(*name, *negated).ranges());
                    }
                }
                _ => nested.extend_from_slice(self.members(item).ranges()),
            }
            // Merging whenever the list doubles keeps both time and memory near linear.
            if nested.len() > 2 * merged_length {
                nested = CharSet::from_ranges(nested).ranges().to_vec();
                merged_length = merged_length.max(nested.len());
            }
        }
        let mut set = self.fold(CharSet::from_ranges(listed));
        if !self.has_surrogates()
            && set.ranges().last().is_some_and(|range| range.1 >= SURROGATES.0)
        {
            set = set.intersection(&self.universe());
        }
        if nested.is_empty() {
            return set;
        }
        nested.extend_from_slice(set.ranges());
        CharSet::from_ranges(nested)
    }

    /// True only if the class has a member; false settles nothing.
    fn is_plainly_inhabited(self, item: &Item) -> bool {
        // A private-use character: it has no case, and is in none of `\d`, `\w` and `\s`.
        const PROBE: u32 = 0xE000;
        let is_small = |name: &Named| !matches!(name, Named::Property(_) | Named::Posix(_));
        match item {
            Item::Dot | Item::NotNewline => true,
            Item::Character(first) | Item::Range(first, _) => self.has(*first),
            Item::Named { name, .. } => is_small(name),
            Item::Bracket { negated: false, items } => {
                items.iter().any(|item| self.is_plainly_inhabited(item))
            }
            Item::Bracket { negated: true, items } if !self.is_bytes() => {
                items.iter().all(|item| match item {
                    Item::Character(last) | Item::Range(_, last) => *last < PROBE,
                    Item::Named { name, negated, .. } => is_small(name) && !negated,
                    _ => false,
                })
            }
            _ => false,
        }
    }

    /// The strings of a JavaScript `v` class that are not one character long, case folded.
    pub(super) fn strings(self, item: &Item) -> BTreeSet<Vec<u32>> {
        match item {
            Item::Strings(strings) => {
                let canonical = |&unit: &u32| self.fold(CharSet::single(unit)).ranges()[0].0;
                let long = strings.iter().filter(|string| string.len() != 1);
                long.map(|string| string.iter().map(canonical).collect()).collect()
            }
            Item::Bracket { negated: false, items } => {
                items.iter().flat_map(|item| self.strings(item)).collect()
            }
            Item::Operation(operator, items) => {
                let mut kept = self.strings(&items[0]);
                for others in items[1..].iter().map(|item| self.strings(item)) {
                    match operator {
                        Operator::Intersection => kept.retain(|string| others.contains(string)),
                        _ => others.iter().for_each(|string| _ = kept.remove(string)),
                    }
                }
                kept
            }
            _ => BTreeSet::new(),
        }
    }

    /// What a named class matches, with negation and case folding in the engine's order.
    pub(super) fn named(self, name: Named, negated: bool) -> &'static CharSet {
        type Cache = FxHashMap<(Mode, Named, bool), &'static CharSet>;
        static CACHE: LazyLock<RwLock<Cache>> = LazyLock::new(RwLock::default);
        let relevant = Flags::IGNORE_CASE | Flags::UNICODE | Flags::UNICODE_SETS | Flags::ASCII;
        let key = (Self { flags: self.flags & relevant, ..self }, name, negated);
        if let Some(set) = CACHE.read().unwrap_or_else(PoisonError::into_inner).get(&key) {
            return set;
        }
        let universe = self.universe();
        let plain = self.table(name).intersection(&universe);
        let negate = |set: CharSet| if negated { universe.difference(&set) } else { set };
        let set = match (self.dialect, name) {
            (Dialect::Python | Dialect::Pcre, _) => negate(plain),
            (Dialect::Js, Named::Property(_)) if !self.flags.has(Flags::UNICODE_SETS) => {
                self.fold(negate(plain))
            }
            // Already closed under folding, and large.
            (Dialect::Rust, Named::Digit | Named::Word | Named::Space) => negate(plain),
            _ => negate(self.fold(plain)),
        };
        let mut cache = CACHE.write().unwrap_or_else(PoisonError::into_inner);
        cache.entry(key).or_insert_with(|| Box::leak(Box::new(set)))
    }

    fn table(self, name: Named) -> CharSet {
        const HORIZONTAL: &str = r"[\t\p{Zs}\x{180E}]";
        let ucp = self.dialect == Dialect::Pcre && self.flags.has(Flags::UNICODE);
        let unicode = ucp
            || (matches!(self.dialect, Dialect::Rust | Dialect::Python)
                && !self.flags.has(Flags::ASCII));
        let posix;
        let class = match (name, self.dialect) {
            (Named::Property(property), _) => return property.0.clone(),
            (Named::Digit, _) if unicode => r"\d",
            (Named::Digit, _) => "[0-9]",
            (Named::Word, Dialect::Rust) if unicode => r"\w",
            (Named::Word, _) if unicode => property::LETTER_NUMBER_OR_UNDERSCORE,
            (Named::Word, _) => "[0-9A-Za-z_]",
            (Named::Space, Dialect::Js) => r"[\t-\r\p{Z}\x{FEFF}]",
            (Named::Space, Dialect::Go) => r"[\t\n\f\r ]",
            (Named::Space, Dialect::Rust) if unicode => r"\s",
            (Named::Space, Dialect::Python) if unicode => r"[\s\x1C-\x1F]",
            (Named::Space, _) if unicode => property::PCRE_SPACE,
            (Named::Space, _) => r"[\t-\r ]",
            (Named::HorizontalSpace, _) => HORIZONTAL,
            (Named::VerticalSpace, _) => r"[\n-\r\x{85}\x{2028}\x{2029}]",
            (Named::Posix(name), _) if ucp && !matches!(name, "ascii" | "xdigit") => match name {
                "alnum" => property::LETTER_OR_NUMBER,
                "alpha" => r"\p{L}",
                "blank" => HORIZONTAL,
                "cntrl" => r"\p{Cc}",
                "digit" => r"\d",
                "graph" => r"[\pL\pM\pN\pP\pS\p{Cf}--\x{61C}\x{180E}\x{2066}-\x{2069}]",
                "lower" => r"\p{Ll}",
                "print" => r"[\pL\pM\pN\pP\pS\p{Cf}\p{Zs}--\x{61C}\x{2066}-\x{2069}]",
                "punct" => r"[\pP[:punct:]]",
                "space" => property::PCRE_SPACE,
                "upper" => r"\p{Lu}",
                _ => property::LETTER_NUMBER_OR_UNDERSCORE,
            },
            (Named::Posix("lower" | "upper"), Dialect::Pcre)
                if self.flags.has(Flags::IGNORE_CASE) =>
            {
                "[A-Za-z]"
            }
            (Named::Posix(name), _) => {
                posix = format!("[[:{name}:]]");
                &posix
            }
        };
        property::rust_class(class).expect("the built-in classes are valid")
    }
}
