//! Unicode properties: each dialect's names for them, and their members from `regex-syntax`.

use std::hash::{Hash, Hasher};
use std::sync::{LazyLock, PoisonError, RwLock};

use regex_syntax::hir::{Class, HirKind};
use rustc_hash::FxHashMap;

use super::CharSet;

pub(super) const SURROGATES: (u32, u32) = (0xD800, 0xDFFF);

/// A table that is built once and lives for the rest of the run. Names are normalised first, so
/// there are only so many.
#[derive(Clone, Copy, Debug)]
pub(super) struct Property(pub(super) &'static CharSet);

impl PartialEq for Property {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Property {}

impl Hash for Property {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

/// What a name in `\p{…}` stands for.
pub(super) enum Lookup {
    Table(Property),
    /// Valid for the engine, but `regex-syntax` has no table for it.
    Unmodelled {
        strings: bool,
    },
}

const CATEGORIES: &str = "C Cc Cf Cn Co Cs L Ll Lm Lo Lt Lu M Mc Me Mn N Nd Nl No P Pc Pd Pe Pf \
    Pi Po Ps S Sc Sk Sm So Z Zl Zp Zs";

const LONG_CATEGORIES: &str = "LC Cased_Letter Close_Punctuation Connector_Punctuation Control \
    cntrl Currency_Symbol Dash_Punctuation Decimal_Number digit Enclosing_Mark Final_Punctuation \
    Format Initial_Punctuation Letter Letter_Number Line_Separator Lowercase_Letter Mark \
    Combining_Mark Math_Symbol Modifier_Letter Modifier_Symbol Nonspacing_Mark Number \
    Open_Punctuation Other Other_Letter Other_Number Other_Punctuation Other_Symbol \
    Paragraph_Separator Private_Use Punctuation punct Separator Space_Separator Spacing_Mark \
    Surrogate Symbol Titlecase_Letter Unassigned Uppercase_Letter";

const JS_BINARY: &str = "ASCII ASCII_Hex_Digit AHex Alphabetic Alpha Any Assigned Bidi_Control \
    Bidi_C Bidi_Mirrored Bidi_M Case_Ignorable CI Cased Changes_When_Casefolded CWCF \
    Changes_When_Casemapped CWCM Changes_When_Lowercased CWL Changes_When_NFKC_Casefolded CWKCF \
    Changes_When_Titlecased CWT Changes_When_Uppercased CWU Dash Default_Ignorable_Code_Point DI \
    Deprecated Dep Diacritic Dia Emoji Emoji_Component EComp Emoji_Modifier EMod \
    Emoji_Modifier_Base EBase Emoji_Presentation EPres Extended_Pictographic ExtPict Extender Ext \
    Grapheme_Base Gr_Base Grapheme_Extend Gr_Ext Hex_Digit Hex IDS_Binary_Operator IDSB \
    IDS_Trinary_Operator IDST ID_Continue IDC ID_Start IDS Ideographic Ideo Join_Control Join_C \
    Logical_Order_Exception LOE Lowercase Lower Math Noncharacter_Code_Point NChar Pattern_Syntax \
    Pat_Syn Pattern_White_Space Pat_WS Quotation_Mark QMark Radical Regional_Indicator RI \
    Sentence_Terminal STerm Soft_Dotted SD Terminal_Punctuation Term Unified_Ideograph UIdeo \
    Uppercase Upper Variation_Selector VS White_Space WSpace space XID_Continue XIDC XID_Start XIDS";

const PCRE_ONLY_BINARY: &str = "Grapheme_Link Gr_Link Prepended_Concatenation_Mark PCM";

const JS_STRINGS: &str = "Basic_Emoji Emoji_Keycap_Sequence RGI_Emoji \
    RGI_Emoji_Flag_Sequence RGI_Emoji_Modifier_Sequence RGI_Emoji_Tag_Sequence \
    RGI_Emoji_ZWJ_Sequence";

const BIDI_CLASSES: &str =
    "al an b bn cs en es et fsi l lre lri lro nsm on pdf pdi r rle rli rlo s ws";

fn listed(list: &str, name: &str) -> bool {
    list.split(' ').any(|known| known == name)
}

/// Drops what loose matching ignores (UAX #44, LM3).
fn loose(name: &str) -> String {
    let kept = name.chars().filter(|character| !matches!(character, ' ' | '_' | '-'));
    kept.map(|character| character.to_ascii_lowercase()).collect()
}

/// The members of one class in Rust's syntax, without surrogates.
pub(super) fn rust_class(class: &str) -> Option<CharSet> {
    let set = match regex_syntax::parse(class).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => CharSet::from_ranges(
            class.iter().map(|range| (range.start().into(), range.end().into())),
        ),
        HirKind::Literal(literal) => {
            CharSet::single(std::str::from_utf8(&literal.0).ok()?.chars().next()?.into())
        }
        _ => CharSet::default(),
    };
    Some(set.difference(&CharSet::from_ranges([SURROGATES])))
}

/// The property that Rust's `\p{name}` names.
pub(super) fn rust(name: &str) -> Option<Property> {
    let mut name = loose(name);
    name.retain(|character| character.is_ascii());
    if name.contains('}') {
        return None;
    }
    let surrogates = || CharSet::from_ranges([SURROGATES]);
    interned(&name, || match name.strip_prefix("gc=").unwrap_or(&name) {
        "cs" | "surrogate" => Some(surrogates()),
        "c" | "other" | "any" | "assigned" => {
            Some(rust_class(&format!(r"\p{{{name}}}"))?.union(&surrogates()))
        }
        _ => rust_class(&format!(r"\p{{{name}}}")),
    })
}

fn interned(key: &str, build: impl FnOnce() -> Option<CharSet>) -> Option<Property> {
    static TABLES: LazyLock<RwLock<FxHashMap<String, Property>>> = LazyLock::new(RwLock::default);
    if let Some(&known) = TABLES.read().unwrap_or_else(PoisonError::into_inner).get(key) {
        return Some(known);
    }
    let set = build()?;
    let mut tables = TABLES.write().unwrap_or_else(PoisonError::into_inner);
    Some(*tables.entry(key.to_owned()).or_insert_with(|| Property(Box::leak(Box::new(set)))))
}

/// Whether a script's name is spelled as Unicode spells it, for engines that match names exactly.
fn is_title_case(name: &str) -> bool {
    let is_word = |word: &str| {
        word.starts_with(|first: char| first.is_ascii_uppercase())
            && word.bytes().skip(1).all(|byte| byte.is_ascii_lowercase())
    };
    name == "SignWriting" || (name.split('_').all(is_word) && !name.starts_with("Is"))
}

pub(super) fn js(name: &str, strings_allowed: bool) -> Option<Lookup> {
    let is_category = |name| listed(CATEGORIES, name) || listed(LONG_CATEGORIES, name);
    let table = match name.split_once('=') {
        Some(("General_Category" | "gc", value)) if is_category(value) => {
            rust(&format!("gc={value}"))
        }
        Some(("Script" | "sc" | "Script_Extensions" | "scx", "Unknown" | "Zzzz")) => {
            return Some(Lookup::Unmodelled { strings: false });
        }
        Some(("Script" | "sc" | "Script_Extensions" | "scx", value)) if is_title_case(value) => {
            rust(name)
        }
        None if is_category(name) => rust(&format!("gc={name}")),
        None if listed(JS_BINARY, name) => {
            return Some(rust(name).map_or(Lookup::Unmodelled { strings: false }, Lookup::Table));
        }
        None if strings_allowed && listed(JS_STRINGS, name) => {
            return Some(Lookup::Unmodelled { strings: true });
        }
        _ => None,
    };
    table.map(Lookup::Table)
}

pub(super) fn go(name: &str) -> Option<Lookup> {
    let table = match name {
        "Any" => rust(name),
        // Go's `C` leaves out unassigned code points.
        "C" => interned("go C", || rust_class(r"[\p{Cc}\p{Cf}\p{Co}]")),
        "Cn" => None,
        _ if listed(CATEGORIES, name) => rust(&format!("gc={name}")),
        _ if is_title_case(name) => rust(&format!("sc={name}")),
        _ => None,
    };
    table.map(Lookup::Table)
}

pub(super) const PCRE_SPACE: &str = r"[\p{Z}\t-\r\x{85}\x{180E}]";
pub(super) const LETTER_OR_NUMBER: &str = r"[\p{L}\p{N}]";
pub(super) const LETTER_NUMBER_OR_UNDERSCORE: &str = r"[\p{L}\p{N}_]";

pub(super) fn pcre(name: &str) -> Option<Lookup> {
    let name = loose(name);
    let class = |class| interned(class, || rust_class(class));
    let listed_loosely = |list: &str| {
        list.split(' ').any(|known| {
            known
                .bytes()
                .filter(|&byte| byte != b'_')
                .map(|byte| byte.to_ascii_lowercase())
                .eq(name.bytes())
        })
    };
    // In PCRE2 a script's extensions always include the script itself.
    let extended = |script: &str| {
        let (own, extensions) = (rust(&format!("sc={script}"))?, rust(&format!("scx={script}"))?);
        interned(&format!("pcre {script}"), || Some(own.0.union(extensions.0)))
    };
    if !name.is_ascii() {
        return None;
    }
    let table = match name.split_once([':', '=']) {
        Some((_, value)) if value.starts_with("is") => None,
        Some(("sc" | "script", value)) => rust(&format!("sc={value}")),
        Some(("scx" | "scriptextensions", value)) => extended(value),
        Some(("bc" | "bidiclass", value)) => {
            return listed(BIDI_CLASSES, value).then_some(Lookup::Unmodelled { strings: false });
        }
        Some(_) => None,
        None => match name.as_str() {
            "l&" | "lc" => rust("gc=lc"),
            "xan" => class(LETTER_OR_NUMBER),
            "xsp" | "xps" => class(PCRE_SPACE),
            "xwd" => class(LETTER_NUMBER_OR_UNDERSCORE),
            "xuc" => class(r"[$@`\x{A0}-\x{10FFFF}]"),
            "unknown" | "zzzz" => return Some(Lookup::Unmodelled { strings: false }),
            "assigned" => None,
            _ if name.starts_with("is") => None,
            _ if CATEGORIES.split(' ').any(|known| known.eq_ignore_ascii_case(&name)) => {
                rust(&format!("gc={name}"))
            }
            _ => extended(&name).or_else(|| {
                (listed_loosely(JS_BINARY) || listed_loosely(PCRE_ONLY_BINARY))
                    .then(|| rust(&name))?
            }),
        },
    };
    table.map(Lookup::Table)
}
