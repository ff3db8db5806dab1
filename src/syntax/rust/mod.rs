//! The Rust dialect: `regex-syntax` parses, and its tree is converted.

mod bytes;

use bytes::over_bytes;
use regex_syntax::ast::{self, Ast, ClassSet, ClassSetItem};
use regex_syntax::hir::{self, translate::TranslatorBuilder};

use super::allowance::ClassAllowance;
use super::class::{Item, Operator};
use super::error::{ErrorKind, Fault};
use super::{Greed, GroupKind, Kind, NESTING_LIMIT, Node, Pattern, Repeat, Span};
use crate::dialect::{Assertion, Dialect, Flags, Mode, Named, Property, Special, Unit};

const DIALECT: Dialect = Dialect::Rust;

pub(super) fn parse(text: &str, mode: Mode) -> Result<Pattern, Fault> {
    let (flags, most_names) = (mode.flags, mode.spec().limits.names);
    if text.len() > 4 * most_names
        && text.matches("?<").count() + text.matches("?P<").count() > most_names
    {
        return Err(ErrorKind::TooManyNames(most_names).at(0, 0));
    }
    let ast::WithComments { ast: tree, comments } = ast::parse::ParserBuilder::new()
        .nest_limit(NESTING_LIMIT as u32)
        .ignore_whitespace(flags.has(Flags::VERBOSE))
        .build()
        .parse_with_comments(text)
        .map_err(|error| error_kind(error.kind()).over(span(error.span())))?;
    let mut converter = Converter {
        text,
        comments,
        flags,
        group_count: 0,
        needs_bytes: false,
        allowance: ClassAllowance::default(),
    };
    let mut root = converter.node(&tree)?;
    let mode = Mode {
        flags: flags.with(Flags::BYTES, flags.has(Flags::BYTES) || converter.needs_bytes),
        ..mode
    };
    if mode.flags != flags {
        (converter.flags, converter.group_count) = (mode.flags, 0);
        converter.allowance = ClassAllowance::default();
        root = converter.node(&tree)?;
    }
    let unit = if mode.flags.has(Flags::BYTES) { Unit::Byte } else { Unit::ScalarValue };
    Ok(Pattern { group_count: converter.group_count, ..Pattern::new(text, mode, unit, root) })
}

fn error_kind(kind: &ast::ErrorKind) -> ErrorKind {
    use ast::ErrorKind::*;
    let cause = match kind {
        NestLimitExceeded(_) => return ErrorKind::TooDeep,
        GroupUnclosed => return ErrorKind::UnclosedGroup,
        GroupUnopened => return ErrorKind::UnopenedGroup,
        ClassUnclosed => return ErrorKind::UnclosedClass,
        ClassRangeInvalid => return ErrorKind::RangeOrder,
        ClassRangeLiteral => return ErrorKind::RangeOfClass,
        RepetitionMissing => return ErrorKind::NothingToRepeat,
        RepetitionCountInvalid => return ErrorKind::CountOrder,
        GroupNameDuplicate { .. } => return ErrorKind::DuplicateName,
        EscapeUnrecognized | ClassEscapeInvalid => return ErrorKind::InvalidEscape(DIALECT),
        UnsupportedBackreference => {
            return ErrorKind::Unsupported("backreferences or octal escapes");
        }
        UnsupportedLookAround => return ErrorKind::Unsupported("lookarounds"),
        GroupNameEmpty | GroupNameInvalid | GroupNameUnexpectedEof => "invalid_name",
        DecimalEmpty | DecimalInvalid | RepetitionCountDecimalEmpty | RepetitionCountUnclosed => {
            "invalid_count"
        }
        FlagDanglingNegation
        | FlagDuplicate { .. }
        | FlagRepeatedNegation { .. }
        | FlagUnexpectedEof
        | FlagUnrecognized => "invalid_flags",
        _ => "invalid_escape",
    };
    ErrorKind::Rust(cause, kind.to_string())
}

fn span(span: &ast::Span) -> Span {
    Span { start: span.start.offset, end: span.end.offset }
}

struct Converter<'a> {
    text: &'a str,
    comments: Vec<ast::Comment>,
    flags: Flags,
    group_count: u32,
    /// Some leaf can match what is not UTF-8, so the pattern is one for `regex::bytes`.
    needs_bytes: bool,
    allowance: ClassAllowance,
}

impl Converter<'_> {
    fn node(&mut self, tree: &Ast) -> Result<Node, Fault> {
        let (span, flags) = (self.span_of(tree), self.flags);
        let kind = match tree {
            Ast::Concat(concat) => return Ok(Node::concat(self.nodes(&concat.asts)?)),
            Ast::Alternation(alternation) => {
                return Ok(Node::alternation(self.nodes(&alternation.asts)?));
            }
            Ast::Repetition(repetition) => self.repeat(repetition)?,
            Ast::Group(group) => self.group(group)?,
            _ if flags.has(Flags::BYTES) => return Ok(over_bytes(self.leaf(tree)?, is_byte(tree))),
            _ => return self.leaf(tree),
        };
        Ok(Node::parsed(span, flags, kind))
    }

    /// In verbose mode `regex-syntax` counts the layout after some nodes as part of them.
    fn span_of(&self, tree: &Ast) -> Span {
        let Span { start, mut end } = span(tree.span());
        while end > start && (self.flags.has(Flags::VERBOSE) || matches!(tree, Ast::Empty(_))) {
            let comment =
                self.comments.binary_search_by_key(&end, |comment| comment.span.end.offset);
            end = match (comment, self.text[start..end].strip_suffix(char::is_whitespace)) {
                (Ok(index), _) => self.comments[index].span.start.offset.max(start),
                (_, Some(rest)) if !rest.ends_with('\\') => start + rest.len(),
                _ => break,
            };
        }
        Span { start, end }
    }

    fn nodes(&mut self, trees: &[Ast]) -> Result<Vec<Node>, Fault> {
        let mut nodes = Vec::with_capacity(trees.len());
        for tree in trees {
            nodes.push(self.node(tree)?);
        }
        Ok(nodes)
    }

    fn leaf(&mut self, tree: &Ast) -> Result<Node, Fault> {
        let (span, flags) = (self.span_of(tree), self.flags);
        // The translator is slow, and with Unicode on it refuses only unknown properties.
        if flags.has(Flags::ASCII) {
            self.translate(tree)?;
        }
        let kind = match tree {
            Ast::Literal(literal) => Kind::Literal(literal.c.into()),
            Ast::Flags(set) => {
                self.apply(&set.flags);
                Kind::SetFlags(self.flags)
            }
            Ast::Assertion(assertion) => Kind::Assertion(self.assertion(&assertion.kind)),
            Ast::Dot(_) => return Ok(Node::class(Item::Dot, span, flags)),
            Ast::ClassUnicode(class) => return Ok(Node::class(unicode(class)?, span, flags)),
            Ast::ClassPerl(class) => return Ok(Node::class(perl(class), span, flags)),
            Ast::ClassBracketed(class) => match bracket(class)? {
                item if self
                    .allowance
                    .admits(Mode { dialect: DIALECT, flags: flags - Flags::BYTES }, &item) =>
                {
                    return Ok(Node::class(item, span, flags));
                }
                _ => Kind::Special(Special::Sequence),
            },
            _ => Kind::Empty,
        };
        Ok(Node::parsed(span, flags, kind))
    }

    fn translate(&mut self, leaf: &Ast) -> Result<(), Fault> {
        let mut translator = TranslatorBuilder::new();
        translator.unicode(false).case_insensitive(self.flags.has(Flags::IGNORE_CASE));
        translator.utf8(!self.flags.has(Flags::BYTES));
        match translator.build().translate(self.text, leaf) {
            Ok(_) => Ok(()),
            Err(error) if *error.kind() == hir::ErrorKind::InvalidUtf8 => {
                self.needs_bytes = true;
                Ok(())
            }
            Err(error) => {
                Err(ErrorKind::Rust("invalid_class", error.kind().to_string())
                    .over(span(error.span())))
            }
        }
    }

    fn repeat(&mut self, repetition: &ast::Repetition) -> Result<Kind, Fault> {
        use ast::{RepetitionKind as Sign, RepetitionRange as Count};
        let (min, max) = match repetition.op.kind {
            Sign::ZeroOrOne => (0, Some(1)),
            Sign::ZeroOrMore => (0, None),
            Sign::OneOrMore => (1, None),
            Sign::Range(Count::Exactly(count)) => (count, Some(count)),
            Sign::Range(Count::AtLeast(min)) => (min, None),
            Sign::Range(Count::Bounded(min, max)) => (min, Some(max)),
        };
        let greedy = repetition.greedy != self.flags.has(Flags::SWAP_GREED);
        let greed = if greedy { Greed::Greedy } else { Greed::Lazy };
        Ok(Kind::Repeat(Box::new(Repeat { body: self.node(&repetition.ast)?, min, max, greed })))
    }

    fn group(&mut self, group: &ast::Group) -> Result<Kind, Fault> {
        let outer = self.flags;
        let kind = match &group.kind {
            ast::GroupKind::CaptureIndex(index) => GroupKind::Capture { index: *index, name: None },
            ast::GroupKind::CaptureName { name, .. } => {
                GroupKind::Capture { index: name.index, name: Some(name.name.as_str().into()) }
            }
            ast::GroupKind::NonCapturing(flags) => {
                self.apply(flags);
                GroupKind::Plain
            }
        };
        self.group_count += u32::from(group.is_capturing());
        let body = self.node(&group.ast)?;
        self.flags = outer;
        Ok(Kind::Group(kind, Box::new(body)))
    }

    fn apply(&mut self, flags: &ast::Flags) {
        let mut on = true;
        for item in &flags.items {
            let ast::FlagsItemKind::Flag(flag) = item.kind else {
                on = false;
                continue;
            };
            self.flags = match flag {
                ast::Flag::CaseInsensitive => self.flags.with(Flags::IGNORE_CASE, on),
                ast::Flag::MultiLine => self.flags.with(Flags::MULTILINE, on),
                ast::Flag::DotMatchesNewLine => self.flags.with(Flags::DOT_ALL, on),
                ast::Flag::SwapGreed => self.flags.with(Flags::SWAP_GREED, on),
                ast::Flag::Unicode => self.flags.with(Flags::ASCII, !on),
                ast::Flag::CRLF => self.flags.with(Flags::ANY_CRLF, on),
                ast::Flag::IgnoreWhitespace => self.flags.with(Flags::VERBOSE, on),
            };
        }
    }

    fn assertion(&self, kind: &ast::AssertionKind) -> Assertion {
        use ast::AssertionKind as Written;
        match kind {
            Written::StartLine if self.flags.has(Flags::MULTILINE) => Assertion::LineStart,
            Written::EndLine if self.flags.has(Flags::MULTILINE) => Assertion::LineEnd,
            Written::StartLine | Written::StartText => Assertion::TextStart,
            Written::EndLine | Written::EndText => Assertion::TextEnd,
            Written::WordBoundary => Assertion::WordBoundary,
            Written::NotWordBoundary => Assertion::NotWordBoundary,
            Written::WordBoundaryStart | Written::WordBoundaryStartAngle => Assertion::WordStart,
            Written::WordBoundaryEnd | Written::WordBoundaryEndAngle => Assertion::WordEnd,
            Written::WordBoundaryStartHalf => Assertion::WordStartHalf,
            Written::WordBoundaryEndHalf => Assertion::WordEndHalf,
        }
    }
}

/// Whether `leaf` is an escape such as `\xFF`, which is one byte where Unicode is off.
fn is_byte(leaf: &Ast) -> bool {
    matches!(leaf, Ast::Literal(literal) if literal.byte().is_some())
}

fn perl(class: &ast::ClassPerl) -> Item {
    let name = match class.kind {
        ast::ClassPerlKind::Digit => Named::Digit,
        ast::ClassPerlKind::Space => Named::Space,
        ast::ClassPerlKind::Word => Named::Word,
    };
    Item::Named { name, negated: class.negated, written: span(&class.span) }
}

fn unicode(class: &ast::ClassUnicode) -> Result<Item, Fault> {
    let written = span(&class.span);
    let name = match &class.kind {
        ast::ClassUnicodeKind::OneLetter(letter) => letter.to_string(),
        ast::ClassUnicodeKind::Named(name) => name.clone(),
        ast::ClassUnicodeKind::NamedValue { name, value, .. } => format!("{name}={value}"),
    };
    let Some(Property::Class(name)) = (DIALECT.spec().characters.property)(&name, Flags::NONE)
    else {
        return Err(ErrorKind::UnknownProperty.over(written));
    };
    Ok(Item::Named { name, negated: class.is_negated(), written })
}

fn bracket(class: &ast::ClassBracketed) -> Result<Item, Fault> {
    let items = match set(&class.kind)? {
        Item::Bracket { negated: false, items } => items,
        item => vec![item],
    };
    Ok(Item::Bracket { negated: class.negated, items })
}

fn set(class: &ClassSet) -> Result<Item, Fault> {
    match class {
        ClassSet::Item(class) => item(class),
        ClassSet::BinaryOp(operation) => {
            let operator = match operation.kind {
                ast::ClassSetBinaryOpKind::Intersection => Operator::Intersection,
                ast::ClassSetBinaryOpKind::Difference => Operator::Difference,
                ast::ClassSetBinaryOpKind::SymmetricDifference => Operator::SymmetricDifference,
            };
            Ok(Item::Operation(operator, vec![set(&operation.lhs)?, set(&operation.rhs)?]))
        }
    }
}

fn item(class: &ClassSetItem) -> Result<Item, Fault> {
    Ok(match class {
        ClassSetItem::Empty(_) => Item::Bracket { negated: false, items: Vec::new() },
        ClassSetItem::Literal(literal) => Item::Character(literal.c.into()),
        ClassSetItem::Range(range) => Item::Range(range.start.c.into(), range.end.c.into()),
        ClassSetItem::Ascii(class) => {
            let written = span(&class.span);
            let name = Named::of_ascii_kind(&class.kind)
                .ok_or_else(|| ErrorKind::UnknownPosixClass.over(written))?;
            Item::Named { name, negated: class.negated, written }
        }
        ClassSetItem::Unicode(class) => unicode(class)?,
        ClassSetItem::Perl(class) => perl(class),
        ClassSetItem::Bracketed(class) => bracket(class)?,
        ClassSetItem::Union(union) => Item::Bracket {
            negated: false,
            items: union.items.iter().map(item).collect::<Result<_, _>>()?,
        },
    })
}
