//! Everything that starts with `(`, and the `|` and `)` that go with it.

use logos::Logos;

use super::build::{Token, gap};
use super::lexer::{Frame, Lexer};
use crate::syntax::error::{ErrorKind, Fault};
use crate::syntax::{
    Condition, Conditional, Dialect, Flags, GroupKind, Kind, NAME_LIMIT, NESTING_LIMIT, Reference,
};

/// What follows `(?`.
#[derive(Clone, Copy, Logos)]
enum Opener {
    #[token(":")]
    Plain,
    #[regex("<?[=!]")]
    Look,
    #[token("*", |_| false)]
    #[token("<*", |_| true)]
    NonAtomicLook(bool),
    #[token(">")]
    Atomic,
    #[token("|")]
    BranchReset,
    #[token("<")]
    AngleName,
    #[token("'")]
    QuotedName,
    #[token("P<")]
    PythonName,
    #[token("P=")]
    Backreference,
    #[token("P>")]
    #[token("&")]
    CallName,
    #[regex("[+-]?[0-9]")]
    CallNumber,
    #[token("R)")]
    CallPattern,
    #[token("(")]
    Conditional,
    #[token("C")]
    Callout,
}

pub(super) enum OpeningKind {
    Group(GroupKind),
    /// A script run or a non-atomic lookaround, by its short name.
    Other(&'static str),
}

fn conditional_shell(condition: Condition) -> Kind {
    Kind::Conditional(Box::new(Conditional { condition, yes: gap(), no: None }))
}

impl Lexer<'_> {
    pub(super) fn open(&mut self) -> Result<Token, Fault> {
        use Dialect::{Go, Js, Pcre, Python};
        if self.dialect == Pcre && self.peek() == Some(b'*') {
            return self.verb();
        }
        if !self.eat("?") {
            return match self.flags.has(Flags::NO_AUTO_CAPTURE) {
                true => self.group(GroupKind::Plain),
                false => self.capture(None),
            };
        }
        let after_mark = self.position;
        match (self.lexeme(), self.dialect) {
            (Some(Opener::Plain), _) => self.group(GroupKind::Plain),
            (Some(Opener::Look), Js | Python | Pcre) => {
                let mark = &self.text[after_mark..self.position];
                self.group(GroupKind::Look {
                    behind: mark.starts_with('<'),
                    negated: mark.ends_with('!'),
                })
            }
            (Some(Opener::NonAtomicLook(behind)), Pcre) => {
                self.enter(OpeningKind::Other(if behind { "*naplb" } else { "*napla" }))
            }
            (Some(Opener::Atomic), Python | Pcre) => self.group(GroupKind::Atomic),
            (Some(Opener::BranchReset), Pcre) => self.group(GroupKind::BranchReset),
            (Some(Opener::AngleName), Js | Pcre | Go)
            | (Some(Opener::PythonName), Python | Pcre | Go) => self.capture(Some('>')),
            (Some(Opener::QuotedName), Pcre) => self.capture(Some('\'')),
            (Some(Opener::Backreference), Python | Pcre) => {
                let reference = self.named_reference(')')?;
                self.backreference(reference)
            }
            (Some(Opener::CallName), Pcre) => {
                let reference = self.named_reference(')')?;
                Ok(self.leaf(Kind::Recursion(reference)))
            }
            (Some(Opener::CallNumber), Pcre) => {
                self.position = after_mark;
                let reference = self.reference(')')?;
                Ok(self.leaf(Kind::Recursion(reference)))
            }
            (Some(Opener::CallPattern), Pcre) => {
                Ok(self.leaf(Kind::Recursion(Reference { group: 0, name: None })))
            }
            (Some(Opener::Conditional), Python | Pcre) => self.conditional(),
            (Some(Opener::Callout), Pcre) => self.callout(),
            (None, Python | Pcre | Go) => self.inline_flags(),
            (opener, dialect) => {
                let end = self.position + usize::from(opener.is_none());
                Err(ErrorKind::UnknownGroupKind(dialect).at(self.start, end))
            }
        }
    }

    fn push_frame(&mut self) -> Result<&mut Frame, Fault> {
        let depth = self.frames.len();
        if depth == NESTING_LIMIT {
            return Err(self.fault(ErrorKind::TooDeep));
        }
        let is_test = std::mem::take(&mut self.expects_test);
        self.branch_is_empty = true;
        self.frames.push(Frame {
            start: self.start,
            outer_flags: self.flags,
            capture: None,
            reset: None,
            look: None,
            is_test,
        });
        Ok(&mut self.frames[depth])
    }

    pub(super) fn group(&mut self, kind: GroupKind) -> Result<Token, Fault> {
        self.enter(OpeningKind::Group(kind))
    }

    pub(super) fn enter(&mut self, kind: OpeningKind) -> Result<Token, Fault> {
        let last_group = self.last_group;
        let frame = self.push_frame()?;
        match kind {
            OpeningKind::Group(GroupKind::Capture { index, .. }) => frame.capture = Some(index),
            OpeningKind::Group(GroupKind::BranchReset) => {
                frame.reset = Some((last_group, last_group))
            }
            OpeningKind::Group(GroupKind::Look { behind, .. }) => {
                frame.look = Some((behind, last_group))
            }
            OpeningKind::Other(name @ ("*napla" | "*naplb")) => {
                frame.look = Some((name == "*naplb", last_group))
            }
            _ => {}
        }
        let looks_behind = frame.look.is_some_and(|look| look.0);
        self.needs_resolving |= looks_behind && self.dialect != Dialect::Js;
        Ok(Token::Open(self.push(match kind {
            OpeningKind::Group(kind) => Kind::Group(kind, Box::new(gap())),
            OpeningKind::Other(name) => conditional_shell(Condition::Other(name.into())),
        })))
    }

    fn capture(&mut self, name_end: Option<char>) -> Result<Token, Fault> {
        let name = name_end.map(|end| self.name(end)).transpose()?;
        self.last_group += 1;
        let index = self.last_group;
        let limit = match self.dialect {
            Dialect::Js => 32767,
            Dialect::Pcre => 65535,
            _ => u32::MAX,
        };
        if index > limit {
            return Err(self.fault(ErrorKind::TooManyGroups(limit)));
        }
        if let Some(name) = &name {
            let first = *self.names.entry(name.clone()).or_insert(index);
            if first != index
                && self.dialect != Dialect::Go
                && !self.flags.has(Flags::DUPLICATE_NAMES)
            {
                return Err(self.fault(ErrorKind::DuplicateName));
            }
            if self.dialect == Dialect::Pcre && self.names.len() > NAME_LIMIT {
                return Err(self.fault(ErrorKind::TooManyNames));
            }
            // A number that a branch reset uses again must keep its name.
            self.needs_resolving |= index <= self.group_count;
        }
        self.group_count = self.group_count.max(index);
        self.group(GroupKind::Capture { index, name })
    }

    fn conditional(&mut self) -> Result<Token, Fault> {
        self.push_frame()?;
        if self.dialect == Dialect::Pcre && matches!(self.peek(), Some(b'?' | b'*')) {
            let is_look =
                ["?=", "?!", "?<=", "?<!"].iter().any(|opener| self.rest().starts_with(opener));
            if !is_look && !matches!(self.rest().as_bytes(), [b'*', b'a'..=b'z', ..]) {
                return Err(ErrorKind::InvalidCondition.at(self.start, self.position + 1));
            }
            self.position -= 1;
            self.expects_test = true;
            return Ok(Token::IfLook(self.push(conditional_shell(Condition::Look(gap())))));
        }
        let test = self.test()?;
        Ok(Token::If(self.push(conditional_shell(test))))
    }

    pub(super) fn bar(&mut self) -> Token {
        if let Some(Frame { reset: Some((before, highest)), .. }) = self.frames.last_mut() {
            *highest = self.last_group.max(*highest);
            self.last_group = *before;
        }
        self.branch_is_empty = true;
        Token::Bar
    }

    pub(super) fn close(&mut self) -> Result<Token, Fault> {
        let frame = self.frames.pop().ok_or_else(|| self.fault(ErrorKind::UnopenedGroup))?;
        self.flags = frame.outer_flags;
        self.branch_is_empty = frame.is_test;
        if let Some((_, highest)) = frame.reset {
            self.last_group = self.last_group.max(highest);
        }
        Ok(Token::Close)
    }

    /// `(?i)` or `(?i-s:`, after the `(?`.
    fn inline_flags(&mut self) -> Result<Token, Fault> {
        let (python, pcre) = (self.dialect == Dialect::Python, self.dialect == Dialect::Pcre);
        let both_verbose = Flags::VERBOSE | Flags::VERBOSE_CLASSES;
        let mut flags = self.flags;
        let resets = pcre && self.eat("^");
        if resets {
            let reset =
                Flags::IGNORE_CASE | Flags::MULTILINE | Flags::DOT_ALL | Flags::NO_AUTO_CAPTURE;
            flags = flags.with(reset | both_verbose, false);
        }
        let (mut on, mut off, mut negating, mut charset) = (Flags::NONE, Flags::NONE, false, None);
        let scoped = loop {
            match self.bump() {
                Some(end @ (':' | ')')) => break end == ':',
                Some('-') if !negating && !resets => negating = true,
                Some(letter @ ('a' | 'u'))
                    if python && !negating && charset.is_none_or(|seen| seen == letter) =>
                {
                    charset = Some(letter);
                }
                Some('x') if negating && (python || pcre) => off = off | both_verbose,
                Some('x') if pcre && self.eat("x") => on = on | both_verbose,
                Some(letter) if self.dialect.scoped_letters().contains(letter) => {
                    let side = if negating { &mut off } else { &mut on };
                    *side = *side | Flags::of_letter(letter);
                }
                None => return Err(ErrorKind::UnclosedGroup.at(self.start, self.start + 1)),
                Some(_) if self.position <= self.start + 3 => {
                    return Err(self.fault(ErrorKind::UnknownGroupKind(self.dialect)));
                }
                Some(_) => return Err(self.fault(ErrorKind::InvalidFlags)),
            }
        };
        let is_blank = on == Flags::NONE && charset.is_none();
        if (!pcre && negating && off == Flags::NONE)
            || (python && (on.has(off) || (!scoped && (negating || is_blank))))
        {
            return Err(self.fault(ErrorKind::InvalidFlags));
        }
        if on.has(Flags::VERBOSE) {
            flags = flags.with(Flags::VERBOSE_CLASSES, false);
        }
        flags = (flags | on).with(off, false);
        if let Some(letter) = charset {
            flags = flags.with(Flags::ASCII, letter == 'a');
        }
        if python && !scoped {
            if self.start != self.preamble_end {
                return Err(self.fault(ErrorKind::LateFlags));
            }
            if charset.is_some_and(|letter| *self.global_charset.get_or_insert(letter) != letter) {
                return Err(self.fault(ErrorKind::ConflictingFlags('a', 'u')));
            }
            self.preamble_end = self.position;
        }
        let token = match scoped {
            true => self.group(GroupKind::Plain)?,
            false => self.unrepeatable(Kind::SetFlags(flags)),
        };
        self.flags = flags;
        Ok(token)
    }
}
