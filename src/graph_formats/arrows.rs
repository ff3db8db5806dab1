//! Lines of an edge list that have arrows: `a -> b`, `a->b->c; c -- d`.

use std::borrow::Cow;

use super::fields::unquote;

/// Each arrow before those that it starts with, and whether it runs both ways.
const ARROWS: [(&str, bool); 6] =
    [("<-->", true), ("<->", true), ("-->", false), ("->", false), ("→", false), ("--", true)];

/// Whether `text` has an arrow that is unlikely to be part of a name.
pub(super) fn is_in(text: &str) -> bool {
    ["->", "→", " -- "].iter().any(|arrow| text.contains(arrow))
}

/// The ends of an arc, and whether it runs both ways.
type Arc<'t> = (Cow<'t, str>, Cow<'t, str>, bool);

/// `None` if the line has anything but arcs.
pub(super) fn read(text: &str) -> Option<Vec<Arc<'_>>> {
    let (mut arcs, mut rest) = (Vec::new(), text.trim_start());
    while !rest.is_empty() && !rest.starts_with(['#', '%']) {
        let (mut from, before) = (name(&mut rest)?, arcs.len());
        while let Some(&(arrow, is_two_way)) = arrow_at(rest) {
            rest = rest[arrow.len()..].trim_start();
            let to = name(&mut rest)?;
            arcs.push((std::mem::replace(&mut from, to.clone()), to, is_two_way));
        }
        let is_ended = rest.is_empty() || rest.starts_with([';', '#', '%']);
        (is_ended && arcs.len() > before).then_some(())?;
        rest = rest.strip_prefix(';').unwrap_or(rest).trim_start();
    }
    Some(arcs)
}

fn arrow_at(text: &str) -> Option<&'static (&'static str, bool)> {
    ARROWS.iter().find(|arrow| text.starts_with(arrow.0))
}

/// Takes a name and the space after it.
fn name<'t>(rest: &mut &'t str) -> Option<Cow<'t, str>> {
    let (name, after) = match rest.strip_prefix('"') {
        Some(quoted) => unquote(quoted)?,
        None => {
            let ends = |&(at, next): &(usize, char)| {
                next == ';' || next.is_whitespace() || arrow_at(&rest[at..]).is_some()
            };
            let end = rest.char_indices().find(ends).map_or(rest.len(), |end| end.0);
            (rest[..end].into(), &rest[end..])
        }
    };
    *rest = after.trim_start();
    Some(name).filter(|name| !name.is_empty())
}
