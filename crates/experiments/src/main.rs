//! The `needodds` command.

fn main() -> std::process::ExitCode {
    needodds::main().into()
}
