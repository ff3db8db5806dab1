//! The tables of Unicode 17, by their exact names. Each call builds its table anew.

use std::ops::RangeInclusive;

use icu_properties::props::{GeneralCategory, GeneralCategoryGroup, IdContinue, IdStart, Script};
use icu_properties::script::ScriptWithExtensions;
use icu_properties::{CodePointMapData, CodePointSetData, PropertyNamesLong, PropertyParser};

use super::{CharSet, loose};

fn collect(ranges: impl Iterator<Item = RangeInclusive<u32>>) -> CharSet {
    CharSet::from_ranges(ranges.map(RangeInclusive::into_inner))
}

pub(crate) fn category(name: &str) -> Option<CharSet> {
    let group = PropertyParser::<GeneralCategoryGroup>::new().get_strict(name)?;
    Some(collect(CodePointMapData::<GeneralCategory>::new().iter_ranges_for_group(group)))
}

/// `None` too for a script that has a name but no characters.
pub(crate) fn script(name: &str, with_extensions: bool) -> Option<CharSet> {
    let script = PropertyParser::<Script>::new().get_strict(name)?;
    let members = if with_extensions {
        collect(ScriptWithExtensions::new().get_script_extensions_ranges(script))
    } else {
        collect(CodePointMapData::<Script>::new().iter_ranges_for_value(script))
    };
    Some(members).filter(|members| !members.is_empty())
}

/// Whether `name`, which must be [`loose`], is a script's full name and not its code.
pub(crate) fn is_full_script_name(name: &str) -> bool {
    let script = PropertyParser::<Script>::new().get_loose(name);
    let full = script.and_then(|script| PropertyNamesLong::<Script>::new().get(script));
    full.is_some_and(|full| loose(full) == name)
}

/// One of the yes-or-no properties that ECMAScript lists.
pub(crate) fn binary(name: &str) -> Option<CharSet> {
    let all = CharSet::from_ranges([(0, char::MAX.into())]);
    match name {
        "Any" => Some(all),
        "ASCII" => Some(CharSet::from_ranges([(0, 0x7F)])),
        "Assigned" => Some(all.difference(&category("Cn")?)),
        "space" | "WSpace" => binary("White_Space"),
        _ => Some(collect(CodePointSetData::new_for_ecma262(name.as_bytes())?.iter_ranges())),
    }
}

/// Whether `character` may stand in an identifier, at its start if `is_first`.
pub(crate) fn fits_identifier(character: char, is_first: bool) -> bool {
    match is_first {
        true => CodePointSetData::new::<IdStart>().contains(character),
        false => CodePointSetData::new::<IdContinue>().contains(character),
    }
}
