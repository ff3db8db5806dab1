//! Everything that starts with `(`, and the `|` and `)` that go with it.

use logos::Logos;

use super::build::{Token, gap};
use super::lexer::{Frame, Lexer, NamedGroups};
use crate::dialect::{Construct, Features, Lookbehind};
use crate::syntax::error::{ErrorKind, Fault};
use crate::syntax::{Condition, Conditional, Flags, GroupKind, Kind, NESTING_LIMIT, Reference};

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
    #[regex(r"R[()]")]
    CallPattern,
    #[token("[")]
    ExtendedClass,
    #[token("(")]
    Conditional,
    #[token("C")]
    Callout,
}

pub(super) enum OpeningKind {
    Group(GroupKind),
    /// A script run, a scan or a non-atomic lookaround, by its short name.
    Other(&'static str),
}

fn conditional_shell(condition: Condition) -> Kind {
    Kind::Conditional(Box::new(Conditional { condition, yes: gap(), no: None }))
}

impl Lexer<'_> {
    pub(super) fn open(&mut self) -> Result<Token, Fault> {
        let is_perl = self.has(Features::PERL_EXTENSIONS);
        if is_perl && self.peek() == Some(b'*') {
            return self.verb();
        }
        if !self.eat_in_token("?") {
            return match self.flags.has(Flags::NO_AUTO_CAPTURE) {
                true => self.group(GroupKind::Plain),
                false => self.capture(None),
            };
        }
        let after_mark = self.position;
        match self.lexeme() {
            Some(Opener::Plain) => self.group(GroupKind::Plain),
            Some(Opener::Look) if self.has(Features::LOOKAROUND) => {
                let mark = &self.text[after_mark..self.position];
                self.group(GroupKind::Look {
                    behind: mark.starts_with('<'),
                    negated: mark.ends_with('!'),
                })
            }
            Some(Opener::NonAtomicLook(behind)) if is_perl => {
                self.enter(OpeningKind::Other(if behind { "*naplb" } else { "*napla" }))
            }
            Some(Opener::Atomic) if self.has(Features::ATOMIC) => self.group(GroupKind::Atomic),
            Some(Opener::BranchReset) if is_perl => self.group(GroupKind::BranchReset),
            Some(Opener::AngleName) if self.has(Features::ANGLE_NAMES) => {
                self.note(Construct::AngleName);
                self.capture(Some('>'))
            }
            Some(Opener::PythonName) if self.has(Features::P_NAMES) => self.capture(Some('>')),
            Some(Opener::QuotedName) if is_perl => self.capture(Some('\'')),
            Some(Opener::Backreference) if self.has(Features::P_REFERENCES) => {
                let reference = self.named_reference(')')?;
                self.backreference(reference)
            }
            Some(Opener::CallName) if is_perl => {
                let reference = self.named_reference(self.next_parenthesis())?;
                self.call(reference)
            }
            Some(Opener::CallNumber) if is_perl => {
                self.position = after_mark;
                let reference = self.reference(self.next_parenthesis())?;
                self.call(reference)
            }
            Some(Opener::CallPattern) if is_perl => self.call(Reference { group: 0, name: None }),
            Some(Opener::ExtendedClass) if is_perl => self.extended_class(),
            Some(Opener::Conditional) if self.has(Features::CONDITIONALS) => self.conditional(),
            Some(Opener::Callout) if is_perl => self.callout(),
            None => self.inline_flags(),
            Some(_) => Err(self.fault(ErrorKind::UnknownGroupKind(self.dialect))),
        }
    }

    fn next_parenthesis(&self) -> char {
        self.rest().chars().find(|next| matches!(next, '(' | ')')).unwrap_or(')')
    }

    /// The rest of a call, after its `)`, or after the `(` of the groups that it returns.
    fn call(&mut self, reference: Reference) -> Result<Token, Fault> {
        if self.text[..self.position].ends_with('(') {
            self.note(Construct::CallReturningGroups);
            self.group_list()?;
            if !self.eat(")") {
                return Err(ErrorKind::UnclosedGroup.at(self.start, self.start + 1));
            }
        }
        Ok(self.leaf(Kind::Recursion(reference)))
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
            outer_branch_start: std::mem::replace(&mut self.branch_start, self.start),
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
            OpeningKind::Other("*scs") => frame.look = Some((false, last_group)),
            _ => {}
        }
        let looks_behind = frame.look.is_some_and(|look| look.0);
        self.needs_resolving |= looks_behind && self.grammar.lookbehind != Lookbehind::AnyLength;
        Ok(Token::Open(self.push(match kind {
            OpeningKind::Group(kind) => Kind::Group(kind, Box::new(gap())),
            OpeningKind::Other(name) => conditional_shell(Condition::Other(name.into())),
        })))
    }

    fn capture(&mut self, name_end: Option<char>) -> Result<Token, Fault> {
        let name = name_end.map(|end| self.name(end)).transpose()?;
        self.last_group += 1;
        let index = self.last_group;
        let limit = self.mode().spec().limits.groups;
        if index > limit {
            return Err(self.fault(ErrorKind::TooManyGroups(limit)));
        }
        if let Some(name) = &name {
            self.declare(name, index)?;
            // A number that a branch reset uses again must keep its name.
            self.needs_resolving |= index <= self.group_count;
        }
        self.group_count = self.group_count.max(index);
        self.group(GroupKind::Capture { index, name })
    }

    fn declare(&mut self, name: &str, group: u32) -> Result<(), Fault> {
        let mut named = NamedGroups { first: group, latest_start: self.start, is_shared: false };
        if let Some(&earlier) = self.names.get(name) {
            let is_clash = earlier.first != group;
            let may_share = self.has(Features::SHARED_NAMES)
                || self.flags.has(Flags::DUPLICATE_NAMES)
                || (self.has(Features::NAMES_SHARED_BY_BRANCHES)
                    && self.is_in_other_branch(earlier.latest_start));
            if is_clash && !may_share {
                return Err(self.fault(ErrorKind::DuplicateName));
            }
            self.note(Construct::SharedName);
            (named.first, named.is_shared) = (earlier.first, earlier.is_shared || is_clash);
        }
        self.names.insert(name.into(), named);
        let limit = self.mode().spec().limits.names;
        if self.names.len() > limit {
            Err(self.fault(ErrorKind::TooManyNames(limit)))
        } else {
            Ok(())
        }
    }

    /// Whether what starts at `earlier` is in another branch of an alternation that is still open.
    fn is_in_other_branch(&self, earlier: usize) -> bool {
        let opened_since = self.frames.iter().find(|frame| frame.start >= earlier);
        earlier < opened_since.map_or(self.branch_start, |frame| frame.outer_branch_start)
    }

    fn conditional(&mut self) -> Result<Token, Fault> {
        self.push_frame()?;
        if self.has(Features::PERL_EXTENSIONS) && matches!(self.peek(), Some(b'?' | b'*')) {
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
        (self.branch_start, self.branch_is_empty) = (self.position, true);
        Token::Bar
    }

    pub(super) fn close(&mut self) -> Result<Token, Fault> {
        let frame = self.frames.pop().ok_or_else(|| self.fault(ErrorKind::UnopenedGroup))?;
        (self.flags, self.branch_start) = (frame.outer_flags, frame.outer_branch_start);
        self.branch_is_empty = frame.is_test;
        if let Some((_, highest)) = frame.reset {
            self.last_group = self.last_group.max(highest);
        }
        Ok(Token::Close)
    }
}
