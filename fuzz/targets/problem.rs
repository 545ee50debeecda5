#![no_main]

libfuzzer_sys::fuzz_target!(|input: &str| neverhalt::fuzzing::problem(input));
