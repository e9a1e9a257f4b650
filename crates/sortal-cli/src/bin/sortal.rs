fn main() -> std::process::ExitCode {
    sortal_cli::sortal(std::env::args_os()).into()
}
