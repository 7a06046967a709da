fn main() -> std::process::ExitCode {
    platen::cups::backend::main()
}
