//! The `starheight` command.

fn main() -> std::process::ExitCode {
    starheight::cli::run()
}
