fn main() -> std::process::ExitCode {
    platen::commands::keyboard::main()
}
