//! The route by hand: `encode`, a solver, `decode`.

use crate::common::{NEVERHALT, Run, Sandbox, eventually, fixture, in_repository, read_json, signal};
use std::fs;
use std::io::{Read, Write};

fn gunzip(path: impl AsRef<std::path::Path>) -> String {
    let mut text = String::new();
    flate2::read::GzDecoder::new(fs::File::open(path).unwrap()).read_to_string(&mut text).unwrap();
    text
}

fn solved_p4() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.line("encode P --states 4").exits(0);
    sandbox.line("solve cnf/P-4.cnf.gz --solver embedded").exits(0).says("solver: embedded").says("term: P P");
    sandbox
}

/// Stored maps are decoded by regenerating their formula, so a change here needs a new format version.
#[test]
fn formulas_match_the_golden_files_and_say_how_to_regenerate_them() {
    let sandbox = Sandbox::new();
    let mut seen = 0;
    for entry in fs::read_dir(in_repository("tests/golden")).unwrap() {
        let golden = fs::read_to_string(entry.unwrap().path()).unwrap();
        let recipe = golden.lines().find_map(|line| line.strip_prefix("c   neverhalt ")).unwrap();
        sandbox
            .line(&format!(
                "{} -o x.cnf",
                recipe.replace("SYSTEM.ari", &shlex::try_quote(&fixture("system.ari")).unwrap())
            ))
            .exits(0);
        assert!(sandbox.read("x.cnf") == golden, "{recipe}");
        seen += 1;
    }
    assert!(seen >= 6);
}

#[test]
fn the_header_is_exact_and_follows_all_comments() {
    let sandbox = Sandbox::new();
    for arguments in [
        r#""Z' p cnf -> cnf (p cnf)" --states 3"#,
        "S --states 4 --encoding paper --method ez",
        "S --states 6 --skeleton search",
    ] {
        let stats = sandbox.line(&format!("encode {arguments} --stats")).exits(0).stdout;
        sandbox.line(&format!("encode {arguments} -o x.cnf.gz")).exits(0);
        let text = gunzip(sandbox.path("x.cnf.gz"));
        assert_eq!(text.matches("p cnf").count(), 1);
        let mut lines = text.lines().skip_while(|line| line.starts_with("c "));
        let header: Vec<i64> = lines.next().unwrap().split(' ').skip(2).map(|word| word.parse().unwrap()).collect();
        let clauses: Vec<Vec<i64>> =
            lines.map(|line| line.split(' ').map(|word| word.parse().unwrap()).collect()).collect();
        assert_eq!(
            header,
            [clauses.iter().flatten().map(|literal| literal.abs()).max().unwrap(), clauses.len() as i64]
        );
        assert_eq!(stats, format!("variables: {}\nclauses: {}\n", header[0], header[1]));

        let recipe = text.lines().find_map(|line| line.strip_prefix("c   neverhalt ")).unwrap();
        sandbox.line(&format!("{recipe} -o y.cnf.gz")).exits(0);
        assert!(fs::read(sandbox.path("x.cnf.gz")).unwrap() == fs::read(sandbox.path("y.cnf.gz")).unwrap());
        assert_eq!(sandbox.read("x.map.json"), sandbox.read("y.map.json"));
    }
}

#[test]
fn the_committed_formulas_are_those_of_the_manifest() {
    let sandbox = Sandbox::new();
    let manifest = fs::read_to_string(in_repository("cnf/manifest.csv")).unwrap();
    for (name, states, code) in [("P", 4, 0), ("P3", 4, 1), ("P3", 5, 1)] {
        sandbox.line(&format!("encode {name} --states {states}")).exits(0);
        let cnf = format!("cnf/{name}-{states}.cnf.gz");
        assert!(gunzip(sandbox.path(&cnf)) == gunzip(in_repository(&cnf)));
        let map = read_json(sandbox.path(&format!("cnf/{name}-{states}.map.json")));
        assert!(manifest.contains(&format!(
            "{},{},{}",
            map["clauses"],
            ["SAT", "UNSAT"][code],
            map["sha256"].as_str().unwrap()
        )));
        sandbox.run(&["solve", &cnf, "--solver", "embedded"]).exits(code as i32);
    }
}

#[test]
fn names_show_the_method_and_absurd_sizes_write_nothing() {
    let sandbox = Sandbox::new();
    sandbox.line("encode φ --states 2 --method ez --encoding paper").exits(0);
    sandbox.line("encode S4 --states 200").exits(2).says("too large").says("clauses");
    sandbox.line("encode S4 --states 200 --encoding paper").exits(2).says("variables");
    sandbox.line("encode S4 --states 18446744073709551615").exits(2).says("too large");
    sandbox.line("encode Phi2 --states 9 --encoding paper --stats").exits(0).says("clauses: 276");
    assert_eq!(sandbox.files_in("cnf"), ["Phi-2-ez-paper.cnf.gz", "Phi-2-ez-paper.map.json"]);
}

#[test]
fn variables_can_be_looked_up() {
    let sandbox = solved_p4();
    sandbox
        .line("explain cnf/P-4.map.json 1 -11 0")
        .exits(0)
        .says("1\ttransition\tP -> 1\n-11\ttransition\tnot: [1] [2] -> 3\n");
    sandbox.line("explain cnf/P-4.map.json").exits(0).says("5-40\ttransition");
    sandbox.line("explain cnf/P-4.map.json 99999").exits(2).says("no variable 99999");
}

#[test]
fn output_decodes_however_it_was_saved() {
    let sandbox = solved_p4();
    let output = sandbox.read("cnf/P-4.out");
    let expected = sandbox.line("decode cnf/P-4.map.json cnf/P-4.out").exits(0).stdout;
    let mut gzipped = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzipped.write_all(output.as_bytes()).unwrap();
    let only_true: String = output
        .split_whitespace()
        .filter(|word| word.parse::<u32>().is_ok())
        .map(|word| format!("v {word}\n"))
        .collect();
    for saved in [
        gzipped.finish().unwrap(),
        format!("\u{feff}{}", output.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect(),
        output
            .lines()
            .rev()
            .map(|line| format!("0.10/0.12\t{line}\n"))
            .chain(["EOF".into()])
            .collect::<String>()
            .into(),
        format!("s SATISFIABLE\n{only_true}").into(),
    ] {
        sandbox.write("saved", saved);
        let mut command = sandbox.command(NEVERHALT, &["decode", "cnf/P-4.map.json", "-"]);
        assert_eq!(Run::of(command.stdin(fs::File::open(sandbox.path("saved")).unwrap())).exits(0).stdout, expected);
    }
}

#[test]
fn bad_output_is_an_error_that_names_the_cause() {
    let sandbox = solved_p4();
    let output = sandbox.read("cnf/P-4.out");
    sandbox.line("encode P3 --states 4").exits(0);
    sandbox.line("decode cnf/P3-4.map.json cnf/P-4.out").exits(2).says("another formula");
    for (text, cause) in
        [("", "empty"), (&output[..output.len() / 2], "cut off"), ("s SATISFIABLE\nv 1 0", "incomplete")]
    {
        sandbox.write("bad.out", text);
        assert_eq!(sandbox.line("decode cnf/P-4.map.json bad.out").exits(2).says("bad.out").says(cause).stdout, "");
    }
    for (text, verdict) in [("s UNSATISFIABLE", "no-automaton"), ("c UNKNOWN", "unknown")] {
        sandbox.write("other.out", text);
        assert_eq!(
            sandbox.line("decode cnf/P3-4.map.json other.out --format json").exits(1).json()["verdict"],
            verdict
        );
    }
    sandbox.write("odd.map.json", sandbox.read("cnf/P-4.map.json").replace("\"states\": 4", "\"states\": 5"));
    sandbox.line("decode odd.map.json cnf/P-4.out").exits(2).says("damaged");
    sandbox.write("new.map.json", sandbox.read("cnf/P-4.map.json").replace("\"format\": 1", "\"format\": 2"));
    sandbox.line("decode new.map.json cnf/P-4.out").exits(2).says("format 2");
    sandbox.line("solve cnf/P3-4.cnf.gz --map cnf/P-4.map.json").exits(2).says("checksum");
}

#[test]
fn a_skeleton_is_recorded_and_its_refutation_holds_for_it_alone() {
    let sandbox = Sandbox::new();
    sandbox.line("encode P --states 4 --skeleton 'P P P P'").exits(0);
    let result = sandbox
        .line("solve cnf/P-4-skeleton.cnf.gz --solver embedded --format json")
        .exits(1)
        .says("this skeleton only")
        .json();
    assert_eq!((&result["verdict"], result.get("lower_bound")), (&"unknown".into(), None));
    assert_eq!(read_json(sandbox.path("cnf/P-4-skeleton.map.json"))["skeleton"]["term"], "P P P P");
    sandbox.line("encode D2 --states 6 --skeleton search").exits(0);
    sandbox.line("solve cnf/D2-6-skeleton.cnf.gz --solver embedded").exits(0);
    sandbox.line("encode P --states 3 --skeleton 'P P P P'").exits(2).says("at least 4 states");
    sandbox.line("encode P3 --states 5 --skeleton search").exits(1);
}

#[test]
fn a_solver_is_found_on_path_or_else_embedded() {
    let sandbox = solved_p4();
    fs::create_dir(sandbox.path("bin")).unwrap();
    let solve = || Run::of(sandbox.command(NEVERHALT, &["solve", "cnf/P-4.cnf.gz"]).env("PATH", sandbox.path("bin")));
    solve().exits(0).says("solver: embedded");
    sandbox.script("bin/glucose", r#"[ "$1" = -model ] && echo s INDETERMINATE"#);
    solve().exits(1).says("bin/glucose").says("unknown");
    sandbox.script("bin/kissat", "echo s UNKNOWN");
    solve().exits(1).says("bin/kissat");
}

#[test]
fn a_failing_or_lying_solver_gives_no_verdict() {
    let sandbox = solved_p4();
    for (body, cause) in [
        ("exit 0", "empty"),
        ("echo 'out of memory' >&2; kill -9 $$", "out of memory"),
        ("echo s UNSATISFIABLE; exit 10", "does not fit"),
        ("echo s SATISFIABLE; echo v 1 2 3 4 0; exit 10", "makes clause"),
        ("echo s SATISFIABLE; echo v 1 0; exit 10", "no proof"),
    ] {
        sandbox.script("my solver", body);
        assert_eq!(sandbox.line("solve cnf/P-4.cnf.gz --solver './my solver'").exits(3).says(cause).stdout, "");
    }
    sandbox.script(
        "my solver",
        r#"[ "$1 $2" = '--fast -q' ] && grep -q '^p cnf' "$3" && yes c | head -n 500000 && cat cnf/P-4.out"#,
    );
    sandbox.line(r#"solve cnf/P-4.cnf.gz --solver "'./my solver' --fast" --log kept -- -q"#).exits(0);
    assert!(sandbox.read("kept").contains("s SATISFIABLE"));
}

#[test]
fn stopping_leaves_no_process_and_no_partial_file() {
    for timeout in ["2", "1000"] {
        let sandbox = Sandbox::new();
        sandbox.line("encode P --states 4").exits(0);
        sandbox.script("slow", "sleep 1000 & echo $! > pid.new; mv pid.new pid; wait");
        let arguments =
            ["solve", "cnf/P-4.cnf.gz", "--solver", "./slow", "--timeout", timeout, "--proof", "cnf/P.drat"];
        let mut child = sandbox.command(NEVERHALT, &arguments).stdout(std::process::Stdio::null()).spawn().unwrap();
        eventually(|| sandbox.path("pid").exists());
        if timeout == "1000" {
            signal(child.id(), libc::SIGINT);
        }
        assert_eq!(child.wait().unwrap().code(), Some(1));
        let status = format!("/proc/{}/stat", sandbox.read("pid").trim());
        eventually(|| !fs::read_to_string(&status).is_ok_and(|status| !status.contains(") Z")));
        assert_eq!(sandbox.files_in("cnf"), ["P-4.cnf.gz", "P-4.map.json", "P-4.out"]);
        assert!(sandbox.files_in("tmp").is_empty());
    }
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("cnf")).unwrap();
    let mut child =
        sandbox.command(NEVERHALT, &["encode", "Phi2", "--states", "9", "--encoding", "paper"]).spawn().unwrap();
    eventually(|| !sandbox.files_in("cnf").is_empty());
    signal(child.id(), libc::SIGTERM);
    assert_eq!((child.wait().unwrap().code(), sandbox.files_in("cnf").len()), (Some(130), 0));
}

#[test]
fn a_proof_file_is_kept_for_a_refutation_only() {
    let sandbox = solved_p4();
    sandbox.line("solve cnf/P-4.cnf.gz --solver embedded --proof P.drat").exits(0).says("no proof file");
    assert!(!sandbox.path("P.drat").exists());
    sandbox.line("encode P3 --states 5").exits(0);
    sandbox.line("solve cnf/P3-5.cnf.gz --solver embedded --proof P3.drat").exits(1);
    assert!(sandbox.read("P3.drat").lines().any(|line| line == "0"), "the empty clause is derived");
}
