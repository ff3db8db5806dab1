//! `starheight man`.

use std::io::{self, Write};

use clap::{Arg, ArgAction, Command, CommandFactory};
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, italic, roman};

use super::{Cli, Failure, Outcome};

/// Prints the manual page, which covers every command
#[derive(clap::Args)]
#[command(after_help = r"Examples:
  starheight man | man -l -
  starheight man > ~/.local/share/man/man1/starheight.1")]
pub(super) struct Arguments {}

pub(super) fn run(_: &Arguments, out: &mut dyn Write) -> Result<Outcome, Failure> {
    let mut command = Cli::command().disable_help_subcommand(true);
    command.build();
    let page = Man::new(command.clone()).manual("User Commands");
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    page.render_description_section(out)?;
    write_examples(&command, out)?;
    command.get_subcommands().try_for_each(|command| write_command(command, out))?;
    let mut end = Roff::new();
    end.control("SH", ["ENVIRONMENT"]).control("TP", []).control("B", ["NO_COLOR"]);
    end.text([roman("Turns colour off, if it is set and not empty.")]).to_writer(out)?;
    Ok(Outcome::Clean)
}

/// A section for `command`, and one for each command under it.
fn write_command(command: &Command, out: &mut dyn Write) -> io::Result<()> {
    if command.has_subcommands() {
        return command.get_subcommands().try_for_each(|command| write_command(command, out));
    }
    let title = command.get_bin_name().unwrap_or_default().to_uppercase();
    let about = command.get_long_about().or(command.get_about()).map(ToString::to_string);
    Roff::new()
        .control("SH", [title.as_str()])
        .text([roman(about.unwrap_or_default())])
        .to_writer(out)?;
    let (page, mut sections) = (Man::new(command.clone().mut_args(with_values_inline)), Vec::new());
    write_synopsis(command, out)?;
    page.render_options_section(&mut sections)?;
    for line in String::from_utf8_lossy(&sections).lines() {
        writeln!(out, "{}", if line.starts_with(".SH") { ".PP" } else { line })?;
    }
    write_examples(command, out)
}

/// `clap_mangen` leaves out the values of options.
fn write_synopsis(command: &Command, out: &mut dyn Write) -> io::Result<()> {
    let mut line = vec![bold(command.get_bin_name().unwrap_or_default())];
    let (positionals, options): (Vec<_>, Vec<_>) =
        command.get_arguments().filter(|it| !it.is_hide_set()).partition(|it| it.is_positional());
    for argument in options.into_iter().chain(positionals) {
        let (open, close) = if argument.is_required_set() { (" ", "") } else { (" [", "]") };
        line.push(roman(open));
        line.extend(argument.get_long().map(|name| bold(format!("--{name}"))));
        if argument.get_action().takes_values() {
            line.extend(argument.get_long().map(|_| roman(" ")));
            line.push(italic(argument.get_value_names().unwrap_or_default().join(" ")));
        }
        line.push(roman(close));
        line.extend(matches!(argument.get_action(), ArgAction::Append).then(|| roman("...")));
    }
    // Without hyphenation, so that no option is cut in two.
    let mut roff = Roff::new();
    roff.control("PP", []).control("nh", []).text(line).control("hy", []).to_writer(out)
}

/// A list of bare names would take two lines for each.
fn with_values_inline(argument: Arg) -> Arg {
    let values = argument.get_possible_values();
    if values.is_empty() || values.iter().any(|value| value.get_help().is_some()) {
        return argument;
    }
    let names: Vec<_> = values.iter().map(|value| value.get_name()).collect();
    let help = argument.get_help().map(ToString::to_string).unwrap_or_default();
    argument.hide_possible_values(true).help(format!("{help} [one of: {}]", names.join(", ")))
}

/// The text below the options in `--help`, with its layout.
fn write_examples(command: &Command, out: &mut dyn Write) -> io::Result<()> {
    let Some(text) = command.get_after_help() else { return Ok(()) };
    let mut roff = Roff::new();
    for paragraph in text.to_string().split("\n\n") {
        let layout = if paragraph.contains("\n  ") { "nf" } else { "fi" };
        roff.control("PP", []).control(layout, []).text([roman(paragraph)]).control("fi", []);
    }
    out.write_all(roff.render().as_bytes())
}
