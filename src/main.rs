//! The `sentential` command.

fn main() -> std::process::ExitCode {
    sentential::cli::main()
}
