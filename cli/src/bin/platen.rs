fn main() -> std::process::ExitCode {
    platen::commands::main()
}
