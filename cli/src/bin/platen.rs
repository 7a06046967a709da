fn main() -> std::process::ExitCode {
    if platen::cups::filter::is_this_program() {
        platen::cups::filter::main()
    } else {
        platen::commands::main()
    }
}
