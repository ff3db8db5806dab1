//! The functions that make a text into a regex for it. Each gives exactly what its library does.

use std::fmt::Write;

use crate::source::program::EscapeStyle;

/// `extra` is the second argument, which only PHP's takes. `None` if the result is not modelled.
pub(super) fn escaped(text: &str, style: EscapeStyle, extra: Option<&str>) -> Option<String> {
    let with_backslashes = |is_special: &dyn Fn(char) -> bool| {
        text.chars().flat_map(|it| is_special(it).then_some('\\').into_iter().chain([it])).collect()
    };
    match style {
        EscapeStyle::Delimited => {
            let is_special = |it: char| {
                r".\+*?[^]$(){}=!<>|:-#".contains(it)
                    || extra.is_some_and(|extra| extra.starts_with(it))
            };
            (!text.contains(|it: char| it.is_control())).then(|| with_backslashes(&is_special))
        }
        _ if extra.is_some() => None,
        EscapeStyle::Backslash(special) => Some(with_backslashes(&|it| special.contains(it))),
        EscapeStyle::Quoted => Some(format!(r"\Q{}\E", text.replace(r"\E", r"\E\\E\Q"))),
        EscapeStyle::Hexadecimal => {
            let mut result = String::new();
            for (at, character) in text.char_indices() {
                match character {
                    _ if character.is_control()
                        || !character.is_ascii() && !character.is_alphanumeric() =>
                    {
                        return None;
                    }
                    _ if (at == 0 && character.is_ascii_alphanumeric())
                        || " ,-=<>#&!%:;@~'`\"".contains(character) =>
                    {
                        write!(result, r"\x{:02x}", u32::from(character)).ok()?;
                    }
                    _ if r"^$\.*+?()[]{}|/".contains(character) => result.extend(['\\', character]),
                    _ => result.push(character),
                }
            }
            Some(result)
        }
    }
}
