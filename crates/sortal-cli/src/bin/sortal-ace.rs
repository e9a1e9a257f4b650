fn main() -> std::process::ExitCode {
    sortal_cli::sortal_ace(std::env::args_os()).into()
}
