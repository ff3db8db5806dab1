//! The constant evaluator: which patterns a program can give to its regex library.
//!
//! It goes through a [`Program`] in order, as an interpreter would, but with no effect and no input.
//! What depends on input is a value of its own, *unknown*, and any operation on that is unknown too.
//! So a pattern may be missed, but none is made up.
//!
//! ```text
//! const parts = ["a+"];
//! if (options.dash) parts.push("-");      // An unknown condition: both arms are taken.
//! new RegExp(parts.join("|"));            // `a+` and `a+|-`
//! new RegExp(`^${parts[0]}${word}`);      // `^a+`, and then a hole
//! ```
//!
//! The file's top level comes first, and the calls in it are followed. Then each function that can
//! lead to a regex is *explored*: called with unknown arguments, at a time when other functions may
//! have changed what they can reach. Every call and loop has a limit on its steps, after which all
//! that it could have touched is unknown.
//!
//! | File | Job |
//! |---|---|
//! | `value`, `text`, `unknown` | What an expression can be. A string knows where each piece is written. |
//! | `store`, `paths`, `branches` | Memory that can be rolled back, and taking both arms of a condition |
//! | `expressions`, `operators`, `statements` | The meaning of each `Expr` |
//! | `scopes`, `objects`, `calls`, `modules` | Variables, members, functions and imports |
//! | `library` | The functions of strings, lists and maps |
//! | `explore`, `records`, `results` | What is run, what reaches a sink, and where that is reported |

mod branches;
mod calls;
mod explore;
mod expressions;
mod library;
mod modules;
mod objects;
mod operators;
mod paths;
mod records;
mod results;
mod scopes;
mod state;
mod statements;
mod store;
mod text;
mod unknown;
mod value;

pub(super) use explore::{evaluate, evaluate_written_out};
pub(super) use results::Found;
pub(super) use state::{Imported, Loader};
