fn main() -> std::process::ExitCode {
    verifix::run()
}
