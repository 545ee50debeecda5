#[global_allocator]
static ALLOCATOR: neverhalt::Allocator = neverhalt::Allocator;

fn main() -> std::process::ExitCode {
    neverhalt::run()
}
