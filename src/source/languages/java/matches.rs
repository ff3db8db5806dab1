//! What Java does with a `Matcher`, and so how the regex is run and which groups are read.

use crate::backtracking::Call;
use crate::repair::ReadGroups;
use crate::source::code::Code;
use crate::source::tree::CodeNode;
use crate::source::usage::{Facts, Usage};

/// A variable with more uses than this is taken to be used in every way.
const MOST_USES: usize = 200;

/// For `matcher`, an expression whose value is one.
pub(super) fn of_matcher<'t>(code: &Code<'t>, matcher: CodeNode<'t>) -> Usage {
    let target = matcher
        .parent()
        .field("name")
        .or(matcher.parent().field("left"))
        .filter(|_| matches!(matcher.field_name(), "value" | "right"));
    let Some(variable) = target.map(|name| code.variables.of_name(name)) else {
        return of_use(code, matcher);
    };
    let is_followed = variable.uses.len() <= MOST_USES
        && !variable.declarations.is_empty()
        && variable.declarations.iter().all(|&it| code.grammar.is_private(it, true));
    if is_followed {
        variable.uses.iter().map(|&it| of_use(code, it)).fold(Usage::NONE, Usage::and)
    } else {
        any_use()
    }
}

fn any_use() -> Usage {
    Usage::ESCAPES.of(Call::SearchAll)
}

fn of_use<'t>(code: &Code<'t>, matcher: CodeNode<'t>) -> Usage {
    let call = matcher.parent();
    if call.kind() != "method_invocation" || matcher.field_name() != "object" {
        return if call.kind() == "binary_expression" && call.field_text("operator") != "+" {
            Usage::NONE
        } else {
            any_use()
        };
    }
    let first = call.field("arguments").and_then(|it| it.child(0));
    let is_repeated = || {
        !call
            .enclosing(|kind| matches!(kind, "while_statement" | "for_statement" | "do_statement"))
            .is_root()
    };
    match (call.field_text("name"), first) {
        ("matches", _) => Usage::NONE.of(Call::FullMatch),
        ("lookingAt", _) => Usage::NONE.of(Call::Match),
        ("find", Some(_)) => Usage::SPAN.of_search().with(Facts::HAS_START),
        // Each search starts where the last one ended.
        ("find", None) if matcher.kind() == "identifier" => {
            Usage::SPAN.of(if is_repeated() { Call::SearchAll } else { Call::Search })
        }
        ("find", None) => Usage::NONE.of_search(),
        ("group" | "start" | "end", None) => Usage::SPAN,
        ("group" | "start" | "end", Some(group)) if group.kind() == "string_literal" => {
            Usage::reading(ReadGroups::NAMED)
        }
        ("group" | "start" | "end", Some(group)) => {
            Usage::reading(group.text().parse().map_or(ReadGroups::ALL, ReadGroups::numbered))
        }
        ("replaceAll", Some(replacement)) => of_replacement(code, replacement).of(Call::SearchAll),
        ("replaceFirst", Some(replacement)) => of_replacement(code, replacement).of_search(),
        ("appendReplacement" | "appendTail" | "groupCount", _) => Usage::ALL_GROUPS,
        ("reset", _) if call.parent().kind() == "expression_statement" => Usage::NONE,
        // These two see how far the engine has read, which a rewrite need not keep.
        ("pattern" | "toString" | "hitEnd" | "requireEnd", _) => Usage::TEXT,
        _ => any_use().with(Facts::HAS_START),
    }
}

pub(super) fn of_replacement<'t>(code: &Code<'t>, replacement: CodeNode<'t>) -> Usage {
    let Some(text) = code.string(replacement) else { return Usage::ALL_GROUPS };
    let named = |after: &str| match after.as_bytes() {
        // What two digits mean depends on how many groups there are.
        [b'0'..=b'9', b'0'..=b'9', ..] => ReadGroups::ALL,
        [digit @ b'0'..=b'9', ..] => ReadGroups::numbered((digit - b'0').into()),
        [b'{', ..] => ReadGroups::NAMED,
        _ => ReadGroups::NONE,
    };
    Usage::reading(text.split('$').skip(1).map(named).fold(ReadGroups::NONE, ReadGroups::and))
}
