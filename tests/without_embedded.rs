//! The build that needs no C++ compiler. `make test-without-embedded` runs this.
#![cfg(not(feature = "embedded"))]

mod common;
use common::{NEVERHALT, Run, Sandbox, fixture};

#[test]
fn a_solver_on_the_path_does_the_work() {
    let sandbox = Sandbox::new();
    sandbox.line("prove P3").exits(0).says("states: 6 (minimal, unchecked)");
    sandbox.line("encode S --states 5").exits(0);
    sandbox.line("solve cnf/S-5.cnf.gz").exits(0);
    sandbox.line("decode cnf/S-5.map.json cnf/S-5.out").exits(0);
    sandbox.run(&["check", &fixture("format-1/weak.json")]).exits(0);
    sandbox.line("prove SKI --term 'SII(SII)'").exits(0);
    sandbox.line("survey S --leaves 8").exits(0);
}

#[test]
fn whatever_needs_the_embedded_solver_says_so() {
    let sandbox = Sandbox::new();
    sandbox.line("split P3 --states 5 --jobs 1 -o c").exits(0);
    for command in [
        "prove P --solver embedded",
        "prove P --ceta",
        "prove M --term 'M M' --method sink --strategy innermost",
        "encode P --states 4 --skeleton search",
        "census --variables 1 --leaves 2",
        "job c 1",
    ] {
        sandbox.line(command).exits(3).says("--no-default-features");
    }
    Run::of(sandbox.command(NEVERHALT, &["prove", "P"]).env("PATH", "")).exits(3).says("on PATH");
}
