//! The command line: arguments and rendering, one file a command. It is not part of the library's
//! interface.

mod analyze;
mod automaton;
mod completions;
mod corpus;
mod drawing;
mod equiv;
mod failure;
mod graph;
mod input;
mod lint;
mod lsp;
mod man;
mod options;
mod pattern;
mod rewrite;
mod row;
mod schema;
mod snapshot;

use std::io::{BufWriter, Write};
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use failure::Failure;

/// Finds regexes that can hang or that nest too deeply, and rewrites them with proof.
#[derive(Parser)]
#[command(name = "starheight", version, max_term_width = 100, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const EXAMPLES: &str = r"Examples:
  starheight lint .
  starheight analyze '(\w+\s*)+;'
  starheight rewrite --dialect js --keep captures '\d+(?:_\d+)*'
  starheight equiv '(a*b*)*' '[ab]*'
  starheight corpus patterns.jsonl --format html > report.html

Exit status: 0 done or clean, 1 findings or a difference, 2 the command could not do its job.";

#[derive(Subcommand)]
enum Command {
    Lint(lint::Arguments),
    Analyze(analyze::Arguments),
    Rewrite(rewrite::Arguments),
    Equiv(equiv::Arguments),
    Automaton(automaton::Arguments),
    Corpus(corpus::Arguments),
    Snapshot(snapshot::Arguments),
    Graph(graph::Arguments),
    Lsp(lsp::Arguments),
    Schema(schema::Arguments),
    Completions(completions::Arguments),
    Man(man::Arguments),
}

/// How a command that did its job ended.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    Clean,
    /// There are findings, or a difference.
    Findings,
}

/// Lets each choice, such as `--format json`, be typed in any letter case.
fn in_any_case(command: clap::Command) -> clap::Command {
    let loosened = |argument: clap::Arg| {
        let takes_values = argument.get_action().takes_values();
        argument.ignore_case(takes_values)
    };
    command.mut_args(loosened).mut_subcommands(in_any_case)
}

/// Runs the command named by the process's arguments.
pub fn run() -> ExitCode {
    let matches = in_any_case(Cli::command()).get_matches();
    let command = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()).command;
    let mut out = BufWriter::with_capacity(1 << 16, std::io::stdout());
    let result = match command {
        Command::Analyze(arguments) => analyze::run(&arguments, &mut out),
        Command::Rewrite(arguments) => rewrite::run(&arguments, &mut out),
        Command::Equiv(arguments) => equiv::run(&arguments, &mut out),
        Command::Automaton(arguments) => automaton::run(&arguments, &mut out),
        Command::Corpus(arguments) => corpus::run(&arguments, &mut out),
        Command::Snapshot(arguments) => snapshot::run(&arguments, &mut out),
        Command::Completions(arguments) => completions::run(&arguments, &mut out),
        Command::Man(arguments) => man::run(&arguments, &mut out),
        Command::Lint(arguments) => lint::run(&arguments, &mut out),
        Command::Graph(arguments) => graph::run(&arguments, &mut out),
        Command::Lsp(arguments) => lsp::run(&arguments),
        Command::Schema(arguments) => schema::run(&arguments, &mut out),
    };
    let flushed = out.flush().map_err(Failure::from);
    match result.and_then(|outcome| flushed.or_else(Failure::unless_closed_pipe).map(|()| outcome))
    {
        Ok(Outcome::Clean) | Err(Failure::ClosedPipe) => ExitCode::SUCCESS,
        Ok(Outcome::Findings) => ExitCode::from(1),
        Err(Failure::Rendered(message)) => {
            // Nothing is left to do if even this cannot be written.
            let _ = writeln!(anstream::stderr(), "{message}");
            ExitCode::from(2)
        }
    }
}
