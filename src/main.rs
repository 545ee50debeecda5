fn main() -> std::process::ExitCode {
    neverhalt::run()
}
