fn main() -> std::process::ExitCode {
    platen::cups::filter::main()
}
