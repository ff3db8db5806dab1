//! What comes with the binary: help, completions and the manual page.

use crate::support::{finish, run, starheight};

fn commands() -> Vec<String> {
    let help = run(&["--help"]).stdout;
    let section = help.split("Commands:\n").nth(1).unwrap().split("\n\n").next().unwrap();
    let names = section
        .lines()
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next());
    names.filter(|&name| name != "help").map(str::to_owned).collect()
}

#[test]
fn every_command_has_examples_and_a_place_in_the_manual_page() {
    let page = run(&["man"]).stdout;
    assert!(page.contains(".TH starheight 1") && page.contains(r"\-\-input\-format"));
    assert!(commands().len() > 5);
    for command in commands() {
        assert!(run(&[&command, "--help"]).stdout.contains("Examples:"), "{command}");
        assert!(
            page.contains(&format!(".SH \"STARHEIGHT {}", command.to_uppercase())),
            "{command}"
        );
    }
}

#[test]
fn every_shell_completes_every_command() {
    let commands = commands();
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        let script = run(&["completions", shell]).stdout;
        assert!(
            script.contains("backtracking")
                && commands.iter().all(|command| script.contains(command)),
            "{shell}"
        );
    }
}

#[test]
fn no_color_turns_colour_off() {
    for arguments in [&["--help"][..], &["analyze", "("], &["corpus", "missing"], &["--nonsense"]] {
        let [plain, coloured] = ["1", ""].map(|value| {
            let run =
                finish(starheight(arguments).env("CLICOLOR_FORCE", "1").env("NO_COLOR", value));
            (run.stdout + &run.stderr).contains('\x1B')
        });
        assert!(coloured && !plain, "{arguments:?}");
    }
}

#[test]
fn a_synopsis_has_the_values_of_its_options() {
    let page = run(&["man"]).stdout.replace(r"\-", "-");
    let page = [r"\fB", r"\fI", r"\fR"].iter().fold(page, |page, font| page.replace(font, ""));
    let synopsis = |command: &str| page.lines().find(|line| line.starts_with(command)).unwrap();
    let lint = synopsis("starheight lint [");
    assert!(
        lint.contains("[--rule RULE=LEVEL]... [--deny-warnings]") && lint.ends_with("[PATH]..."),
        "{lint}"
    );
    assert!(synopsis("starheight snapshot").contains(" --file SNAPSHOT "));
    assert!(synopsis("starheight graph rank").ends_with("] FILE"));
}
