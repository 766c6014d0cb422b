fn main() -> std::process::ExitCode {
    ratiohunt::cli::main()
}
