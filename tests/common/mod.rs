//! Runs the real binary in a folder of its own.
#![allow(dead_code, reason = "each test file uses a part")]

use serde_json::Value;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

pub const NEVERHALT: &str = env!("CARGO_BIN_EXE_neverhalt");
/// The paper's seven smaller combinators, with their least number of states.
pub const SEVEN: [(&str, u64); 7] = [("P", 4), ("P3", 6), ("D1", 6), ("D2", 6), ("Phi", 7), ("S1", 7), ("S2", 6)];

pub fn in_repository(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

pub fn fixture(name: &str) -> String {
    in_repository(&format!("tests/fixtures/{name}"))
}

/// The names of the certificates in the fixtures' folder `ceta`, which have every processor that CPF holds.
pub fn proofs_for_ceta() -> impl Iterator<Item = String> {
    let files = fs::read_dir(fixture("ceta")).unwrap();
    files.filter_map(|file| Some(file.unwrap().file_name().to_str()?.strip_suffix(".json")?.into()))
}

#[derive(Debug)]
pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Self { code: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}\n{}", self.stdout, self.stderr);
        self
    }

    /// On either stream.
    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        assert!(
            self.stdout.contains(words) || self.stderr.contains(words),
            "no {words:?} in\n{}\n{}",
            self.stdout,
            self.stderr
        );
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    /// Its name has a space and a quote, so every test also tests such paths.
    pub fn new() -> Self {
        let sandbox = Self(tempfile::Builder::new().prefix("it's a test ").tempdir().unwrap());
        fs::create_dir(sandbox.path("tmp")).unwrap();
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn command(&self, program: &str, args: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.args(args).current_dir(self.0.path()).env("TMPDIR", self.path("tmp")).env("NEVERHALT", NEVERHALT);
        command
    }

    pub fn run(&self, args: &[&str]) -> Run {
        Run::of(&mut self.command(NEVERHALT, args))
    }

    /// The arguments as one would type them.
    pub fn line(&self, args: &str) -> Run {
        self.run(&shlex::split(args).unwrap().iter().map(String::as_str).collect::<Vec<_>>())
    }

    pub fn tool(&self, program: &str, args: &[&str]) -> Run {
        Run::of(&mut self.command(program, args))
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn script(&self, name: &str, body: &str) {
        // Written by another process, so that no descriptor of ours is open when it is executed.
        self.tool("sh", &["-c", r#"printf '#!/bin/sh\n%s\n' "$1" > "$2""#, "sh", body, name]).exits(0);
        fs::set_permissions(self.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    }

    pub fn copy_in(&self, source: &str, name: &str) {
        self.tool("cp", &["-R", source, name]).exits(0);
    }

    pub fn files_in(&self, folder: &str) -> Vec<String> {
        let mut names: Vec<String> = fs::read_dir(self.path(folder))
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }
}

#[track_caller]
pub fn eventually(mut condition: impl FnMut() -> bool) {
    let started = Instant::now();
    while !condition() {
        assert!(started.elapsed() < Duration::from_secs(60), "it never happened");
        std::thread::sleep(Duration::from_millis(10));
    }
}

pub fn signal(process: u32, signal: i32) {
    // SAFETY: kill takes no pointers.
    assert_eq!(unsafe { libc::kill(process as i32, signal) }, 0);
}

pub fn read_json(path: impl AsRef<Path>) -> Value {
    serde_json::from_str(&fs::read_to_string(path).unwrap()).unwrap()
}

/// It has no loop, and no regular set of endless terms.
pub const COUNTING: &str = "(VAR x y) (RULES go(yes,x,y) -> go(same(x,y),up(x),up(y)) \
    same(up(x),up(y)) -> same(x,y) same(o,o) -> yes)";
/// Its shortest loop is too long to write out.
pub const TRANSPORT: &str = "(VAR x) (RULES a(b(a(a(a(a(a(a(x)))))))) -> a(a(a(a(a(a(a(a(b(a(b(a(b(x))))))))))))))";

/// One small system for each kind of proof, with the options that force that kind.
pub const PROOF_KINDS: [(&str, &str, &str); 9] = [
    ("sink", "(VAR x y) (RULES f(x,s(y)) -> f(s(x),y) eq(x,x) -> 0 f(x,0) -> f(s(0),x))", "--method sink"),
    ("ez", "(VAR x y) (RULES f(x,y) -> f(g(x),x) k(x,y) -> x)", "--method ez"),
    ("weak", "(RULES f(a,b) -> f(a,a) a -> b)", ""),
    ("wide", "(VAR p q r s t u v) (RULES w(n(p),q,r,s,t,u,v) -> w(n(n(p)),r,s,t,u,v,q))", "--method sink"),
    ("nonlinear", "(VAR x y) (RULES f(x,x) -> g(f(h(x),k(x,a))) k(x,a) -> h(x))", ""),
    ("fresh", "(VAR x y) (RULES f(x) -> g(x,y))", ""),
    ("toyama", "(VAR x y) (RULES f(a,b,x) -> f(x,x,x) g(x,y) -> x g(x,y) -> y)", ""),
    ("counting", COUNTING, ""),
    ("transport", TRANSPORT, ""),
];

impl Sandbox {
    /// Writes `KIND.trs` and its certificate `KIND.json`, for each kind.
    pub fn prove_each_kind(&self) -> [&'static str; 9] {
        PROOF_KINDS.map(|(kind, system, options)| {
            self.write(&format!("{kind}.trs"), system);
            self.line(&format!("prove {kind}.trs --threads 1 --effort 0.5 --format json -o {kind}.json {options}"))
                .exits(0);
            kind
        })
    }
}

/// Names that mean something in DOT, XML, LaTeX, Coq, Timbuk or a shell.
pub const AWKWARD_NAMES: [&str; 6] =
    [r#"q"uo'te"#, r"back\N\slash\", "<b>&amp;]]>", "a_b%c$d{#^~", "*) Admitted. (*", "Φ₂ λ→"];

/// An ARI system that loops through all the awkward names.
pub fn awkward_system() -> String {
    let declarations: String = AWKWARD_NAMES.iter().map(|name| format!("(fun |{name}| 1)\n")).collect();
    let variable = r#"|x"*)\<&_%α|"#;
    let nested = AWKWARD_NAMES.iter().rfold(variable.to_string(), |inner, name| format!("(|{name}| {inner})"));
    format!("(format TRS)\n{declarations}(rule (|{}| {variable}) {nested})\n", AWKWARD_NAMES[0])
}

/// Its shortest term has more than 2^40 symbols.
pub fn automaton_with_huge_term() -> String {
    let levels: String = (1..=40).map(|state| format!("  f({state},{state}) -> {}\n", state + 1)).collect();
    let system = "(format TRS) (fun a 0) (fun f 2) (fun g 1) (rule (g x) (g x))";
    format!("system:\n  {system}\nfinal: 42\ntransitions:\n  a -> 1\n{levels}  g(41) -> 42\n")
}

pub const SK: &str = "'Sxyz = xz(yz); Kxy = x'";

impl Sandbox {
    /// Writes `NAME.json` for each kind of proof about a term.
    pub fn prove_terms(&self) -> [&'static str; 5] {
        let rules = "'S x y z -> x z (y z); K x y -> x; I = S K K; Odd = S I I'";
        [
            ("outermost", format!("{rules} --term 'K (a (Odd Odd)) b'")),
            ("innermost", format!("{rules} --term 'K b (Odd Odd)' --strategy innermost")),
            ("church", "S --term 'SSS(SSS)(SSS)' --strategy innermost".into()),
            ("given", "O --term 'a (O O (O (O O)))' --method sink".into()),
            ("lead-in", "'(VAR x) (RULES f(x,x) -> f(x,x) a -> g(f(b,b)))' --term 'g(a)'".into()),
        ]
        .map(|(name, question)| {
            self.line(&format!("prove {question} --effort 0.1 --format json -o {name}.json")).exits(0);
            self.rename_in(&format!("{name}.json"), "Odd", r#"W"<&"#);
            name
        })
    }

    /// A stored certificate may have names that nobody can type.
    pub fn rename_in(&self, certificate: &str, old: &str, new: &str) {
        let quoted = Value::from(new).to_string();
        self.write(certificate, self.read(certificate).replace(old, &quoted[1..quoted.len() - 1]));
    }
}

/// Over B, C, K and W. It has a simple type, and a normal form that no machine could hold.
pub const TOWER: &str = "W B (W B) (W B) (W B) (W B) (W B) C C";

impl Sandbox {
    /// Writes `NAME.json` for each kind of termination proof. Each name comes with words that its text has.
    pub fn decide_each_kind(&self) -> [(&'static str, &'static str); 11] {
        let [first, second, third, ..] = AWKWARD_NAMES.map(|name| format!("|{name} -> > /|"));
        let ari =
            |rule: &str| format!("(format TRS) (fun {first} 2) (fun {second} 0) (fun {third} 0) (fun g 3) {rule}");
        let spine = |parts: &[&str]| {
            parts[1..].iter().fold(parts[0].to_string(), |left, right| format!("({first} {left} {right})"))
        };
        let twice = spine(&["x", &spine(&["x", &spine(&["y", &spine(&[&third, "z"])])])]);
        self.write("linear.ari", ari(&format!("(rule {} {twice})", spine(&[&second, "x", "y", "z"]))));
        let turned = spine(&["x", &spine(&["x", "z", "y"])]);
        self.write("awkward.ari", ari(&format!("(rule {} {turned})", spine(&[&second, "x", "y", "z"]))));
        let (ackermann, late) =
            ("'Z x y z -> x y (x z); K x y -> x; M x -> x x'", "Z (Z (Z (Z (Z (Z (Z Z) Z) Z) Z) Z) Z) Z Z Z Z Z");
        [
            ("subterm", "'Z x y -> x (x y); K x y -> x; Two = Z K; Again = Two'".into(), "unfold at: root"),
            ("linear", "linear.ari".into(), "(1) linear"),
            ("path-order", "'(VAR x y z) (RULES a(a(a(Z,x),y),z) -> a(a(x,y),a(x,z)))'".into(), "path order"),
            ("weights", "J".into(), "dimension 2"),
            ("awkward-weights", "awkward.ari".into(), "weights by max"),
            ("clashing", "'A left -> left; le x -> x; ft x y -> x'".into(), "(1) A x1 -> x1"),
            ("typed", format!("BCKW --term '{TOWER} a'"), "checked: a simple type\n"),
            ("typed-later", "BCKW --term 'W (W (W (W (W (W B))))) (W B) f x'".into(), "a simple type after"),
            ("erased", format!("BCKW --term 'K ({TOWER}) (W W W)'"), "may be endless"),
            ("fewer-rules", format!("{ackermann} --term '{late} a'"), "for 1 case\nrules used: 1\n"),
            ("fewer-rules-later", format!("{ackermann} --term 'K ({late}) (M M)'"), "for 1 case after"),
        ]
        .map(|(name, question, words): (_, String, _)| {
            self.line(&format!("decide {question} --format json -o {name}.json")).exits(0);
            (name, words)
        })
    }
}

/// Nobody knows whether it terminates, so a search goes on until it is stopped.
pub const OPEN: &str = "Z x y z -> x x (z y)";

/// A proof of each kind beyond full rewriting: its name, its command, and words that `check` says of it.
pub const RELATION_PROOFS: [(&str, &str, &str); 12] = [
    (
        "innermost-loop",
        "prove '(VAR x y) (RULES f(x,y) -> f(e(x,a),s(y)) e(x,x) -> b)' --rewriting innermost",
        "a loop",
    ),
    (
        "outermost-loop",
        "prove '(VAR x y) (RULES f(x) -> c(x,f(s(x))) c(a,y) -> y)' --rewriting outermost --term 'f(s(a))'",
        "a loop",
    ),
    (
        "context-sensitive-loop",
        "prove '(VAR x) (RULES a -> f(c(a)) f(c(x)) -> x) (STRATEGY CONTEXTSENSITIVE (c))'",
        "a loop",
    ),
    ("relative-loop", "prove '(RULES a a -> b, ->= a)'", "a loop"),
    (
        "innermost-automaton",
        "prove '(VAR x) (RULES f(x) -> f(g(x)) g(x) -> s(x) s(a) -> a)' --rewriting innermost --method weak",
        "automaton",
    ),
    (
        "outermost-automaton",
        "prove '(VAR x) (RULES f(a) -> g(f(a)) a -> b g(b) -> b)' --rewriting outermost --method weak",
        "automaton",
    ),
    (
        "context-sensitive-automaton",
        "prove '(RULES a -> f(a,b) b -> c) (STRATEGY CONTEXTSENSITIVE (f 1))' --method weak",
        "automaton",
    ),
    (
        "relative-measure",
        "prove '(VAR x) (RULES g(f(x)) -> f(g(x)) c ->= c f(g(x)) ->= g(f(x)))' --method weak",
        "measure: f = ",
    ),
    ("relative-strict", "prove '(RULES a -> a b ->= b)' --method sink", "all rules in use are strict"),
    (
        "innermost-gramlich",
        "prove '(VAR x y) (RULES go(yes,x,y) -> go(same(x,y),up(x),up(y)) same(up(x),up(y)) -> same(x,y) same(o,o) -> yes)' --rewriting innermost --ceta",
        "Gramlich",
    ),
    ("outermost-church", "prove O --rewriting outermost", "no normal form"),
    ("outermost-termination", "decide 'Z x y = x (x y)' --rewriting outermost", "every allowed step is a step"),
];

impl Sandbox {
    /// Writes `NAME.json` for each.
    pub fn prove_under_each_relation(&self) -> [&'static str; 12] {
        RELATION_PROOFS.map(|(name, command, _)| {
            self.line(&format!("{command} --threads 1 --effort 0.05 --format json -o {name}.json")).exits(0);
            name
        })
    }
}

/// The names of the proofs in `fixtures/format-1/processors`, which together have each kind of step.
pub fn processor_proofs() -> Vec<String> {
    let files = fs::read_dir(fixture("format-1/processors")).unwrap().map(|file| file.unwrap().file_name());
    let names = files.filter_map(|name| Some(name.to_str()?.strip_suffix(".json")?.to_string()));
    std::collections::BTreeSet::from_iter(names).into_iter().collect()
}
