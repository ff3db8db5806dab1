//! Printing groups and conditionals.

use super::{Precedence, Printer};
use crate::dialect::Features;
use crate::syntax::{Condition, Conditional, Flags, GroupKind, Node, Span};

impl<'a> Printer<'a> {
    /// A group from its kind. A plain one puts `flags` in force.
    pub(super) fn group(&mut self, kind: &GroupKind, body: &'a Node, flags: Flags) -> Option<()> {
        let print = |printer: &mut Self| printer.node(body, Precedence::Alone);
        let opener = match kind {
            GroupKind::Plain => return self.scoped(flags, print),
            _ if self.is_textbook() => return None,
            GroupKind::Capture { name: None, .. } if self.flags.has(Flags::NO_AUTO_CAPTURE) => {
                let flags = self.flags.with(Flags::NO_AUTO_CAPTURE, false);
                return self.scoped(flags, |printer| printer.enclosed("(", flags, print));
            }
            GroupKind::Capture { name: None, .. } => "(",
            GroupKind::Capture { name: Some(name), .. } => {
                &format!("{}{name}>", self.pattern.spec().spelling.named_group)
            }
            GroupKind::BranchReset if self.has(Features::PERL_EXTENSIONS) => "(?|",
            GroupKind::Atomic if self.has(Features::ATOMIC) => "(?>",
            GroupKind::Look { behind, negated } if self.has(Features::LOOKAROUND) => {
                [["(?=", "(?!"], ["(?<=", "(?<!"]][usize::from(*behind)][usize::from(*negated)]
            }
            _ => return None,
        };
        self.enclosed(opener, self.flags, print)
    }

    pub(super) fn conditional(
        &mut self,
        new: &'a Conditional,
        old: Option<(Span, &'a Conditional)>,
    ) -> Option<()> {
        if !self.has(Features::CONDITIONALS) {
            return None;
        }
        let old = old.filter(|(_, old)| {
            new.no.is_some() == old.no.is_some()
                && match (&new.condition, &old.condition) {
                    (Condition::GroupSet(new), Condition::GroupSet(old)) => {
                        new == old && !self.numbering.changed
                    }
                    (Condition::Other(new), Condition::Other(old)) => new == old,
                    (Condition::Look(_), Condition::Look(_)) => true,
                    _ => false,
                }
        });
        // A test such as `R1` holds a group number as text.
        if let Condition::Other(test) = &new.condition
            && let Some(Ok(group)) = test.strip_prefix('R').map(str::parse)
            && self.numbering.printed(group) != Some(group)
        {
            return None;
        }
        let is_group = matches!(&new.condition, Condition::Other(name) if name.starts_with('*'));
        self.nested(self.flags, |printer| {
            match (&new.condition, old) {
                (Condition::Look(look), _) => {
                    printer.out.push("(?");
                    let original =
                        printer.original(look).filter(|original| original.flags == printer.flags);
                    printer.compound(look, original)?;
                    if let Some((_, Conditional { condition: Condition::Look(look), yes, .. })) =
                        old
                    {
                        printer.gap(look.span.end, yes.span.start, "");
                    }
                }
                (_, Some((span, old))) => printer.out.copy(span.start, old.yes.span.start),
                (Condition::Other(name), _) if is_group => printer.out.push(&format!("({name}:")),
                (Condition::Other(test), _) => printer.out.push(&format!("(?({test})")),
                (Condition::GroupSet(reference), _) => printer.out.push(&match &reference.name {
                    Some(name) if printer.has(Features::PERL_EXTENSIONS) => {
                        format!("(?(<{name}>)")
                    }
                    Some(name) => format!("(?({name})"),
                    None => format!("(?({})", printer.numbering.printed(reference.group)?),
                }),
            }
            printer.node(
                &new.yes,
                if is_group { Precedence::Alone } else { Precedence::InSequence },
            )?;
            if let Some(no) = &new.no {
                match old {
                    Some((_, Conditional { yes, no: Some(no), .. })) => {
                        printer.gap(yes.span.end, no.span.start, "|")
                    }
                    _ => printer.out.push("|"),
                }
                printer.node(no, Precedence::InSequence)?;
            }
            match old {
                Some((span, old)) => {
                    printer.gap(old.no.as_ref().unwrap_or(&old.yes).span.end, span.end, ")")
                }
                None => printer.out.push(")"),
            }
            Some(())
        })
    }
}
