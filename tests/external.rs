//! Real outside programs. `make test-external` runs these, and a missing program fails its test.

mod common;
use common::{AWKWARD_NAMES, Sandbox, awkward_system, fixture, in_repository};

const SOLVERS: [&str; 7] = ["kissat", "cadical", "minisat", "picosat", "cryptominisat5", "z3", "sat4j"];

#[test]
#[ignore = "needs the solvers"]
fn every_solver_proves_and_refutes() {
    let sandbox = Sandbox::new();
    for states in ["4", "5"] {
        sandbox.run(&["encode", "S", "--states", states]).exits(0);
    }
    sandbox.line("encode Phi2 --states 7").exits(0);
    for solver in SOLVERS {
        sandbox.run(&["solve", "cnf/S-4.cnf.gz", "--solver", solver]).exits(1).says("no-automaton");
        let proof = sandbox.run(&["solve", "cnf/S-5.cnf.gz", "--solver", solver]).exits(0).stdout;
        assert_eq!(sandbox.line("decode cnf/S-5.map.json cnf/S-5.out").exits(0).stdout, proof);
        sandbox.run(&["solve", "cnf/Phi2-7.cnf.gz", "--solver", solver, "--timeout", "0.4"]).exits(1).says("unknown");
    }
    sandbox.line("solve cnf/S-5.cnf.gz").exits(0).says("kissat");
    sandbox.line("solve cnf/Phi2-7.cnf.gz --solver 'cadical -c 1'").exits(1).says("gave up");
    sandbox.line("solve cnf/S-5.cnf.gz --solver 'picosat --no-such-option'").exits(3);
}

#[test]
#[ignore = "needs the solvers"]
fn solvers_run_by_hand_decode() {
    let sandbox = Sandbox::new();
    sandbox.line("encode P --states 4").exits(0);
    let decode =
        |command: &str| sandbox.tool("sh", &["-c", &format!("{command} | \"$NEVERHALT\" decode cnf/P-4.map.json -")]);
    for solver in ["kissat", "cadical", "picosat", "cryptominisat5"] {
        decode(&format!("{solver} cnf/P-4.cnf.gz")).exits(0);
    }
    decode("minisat cnf/P-4.cnf.gz result > log; cat result").exits(0);
    decode("cat log").exits(2).says("result file");
    decode("z3 -dimacs cnf/P-4.cnf.gz").exits(2);
}

/// Solvers behave differently on formulas of real size: Z3 then leaves variables out.
#[test]
#[ignore = "needs the solvers"]
fn real_formulas_go_through_every_solver_by_hand_and_with_solve() {
    let sandbox = Sandbox::new();
    for (name, states, code, verdict) in
        [("D1", 6, 0, "non-terminating"), ("S2", 6, 0, "non-terminating"), ("P3", 5, 1, "refutation: unchecked")]
    {
        let stem = format!("cnf/{name}-{states}");
        sandbox.line(&format!("encode {name} --states {states}")).exits(0);
        sandbox.tool("gzip", &["-dk", &format!("{stem}.cnf.gz")]).exits(0);
        for solver in SOLVERS {
            let by_hand = match solver {
                "minisat" => format!("minisat {stem}.cnf by-hand"),
                "z3" => format!("z3 -dimacs {stem}.cnf > by-hand"),
                "sat4j" => format!(r#"java -jar "$(readlink -f /usr/bin/sat4j)" {stem}.cnf > by-hand"#),
                _ => format!("{solver} {stem}.cnf.gz > by-hand"),
            };
            sandbox.write("by-hand", "");
            sandbox.tool("sh", &["-c", &by_hand]);
            sandbox.line(&format!("decode {stem}.map.json by-hand")).exits(code).says(verdict);
            sandbox.line(&format!("solve {stem}.cnf.gz --solver {solver}")).exits(code).says(verdict);
        }
    }
    sandbox.line("encode P3 --states 4").exits(0);
    sandbox.line("encode P --states 4").exits(0);
    sandbox.write("other", sandbox.tool("kissat", &["cnf/P3-4.cnf.gz"]).exits(20).stdout);
    sandbox.line("decode cnf/P-4.map.json other").exits(2).says("another formula");
}

#[test]
#[ignore = "needs Kissat and the proof checker rate"]
fn a_real_checker_accepts_a_refutation_and_no_part_of_it() {
    let sandbox = Sandbox::new();
    sandbox.line("encode P3 --states 5 -o f.cnf").exits(0);
    sandbox.line("solve f.cnf --solver kissat --proof f.drat --verify rate").exits(1).says("checked by rate");
    sandbox.script("forger", r#"echo 0 > "$2"; echo s UNSATISFIABLE; exit 20"#);
    sandbox.line("solve f.cnf --solver ./forger --proof f.drat --verify rate").exits(3).says("refutation: unchecked");
}

#[test]
#[ignore = "needs xz, bzip2 and zstd"]
fn the_usual_compressors_read_our_files_and_we_read_theirs() {
    let sandbox = Sandbox::new();
    for (packer, ending) in [("xz", "xz"), ("bzip2", "bz2"), ("zstd", "zst")] {
        sandbox.line("encode P --states 4 -o f.cnf").exits(0);
        if packer != "zstd" {
            sandbox.line(&format!("encode P --states 4 -o f.cnf.{ending}")).exits(0);
            assert!(
                sandbox.tool(packer, &["-dc", &format!("f.cnf.{ending}")]).exits(0).stdout == sandbox.read("f.cnf")
            );
        }
        sandbox.tool(packer, &["-f", "f.cnf"]).exits(0);
        sandbox.line(&format!("solve f.cnf.{ending} --solver embedded")).exits(0);
        sandbox.tool(packer, &["-f", "f.out"]).exits(0);
        sandbox.line(&format!("decode f.map.json f.out.{ending}")).exits(0);
    }
}

#[test]
#[ignore = "needs md5sum"]
fn the_family_has_its_hashes_and_clean_clauses() {
    let (sandbox, table) = (Sandbox::new(), std::fs::read_to_string(in_repository("cnf/family.csv")).unwrap());
    let rows: Vec<Vec<&str>> = table.lines().skip(1).map(|line| line.split(',').collect()).collect();
    assert!(rows.len() >= 20);
    // Those with five variables take seconds each, and come from the same encoder.
    for row in rows.iter().filter(|row| !["S3-", "S4-", "Phi2-"].iter().any(|large| row[0].starts_with(large))) {
        let plain = row[0].trim_end_matches(".xz");
        sandbox.tool(&in_repository("scripts/family-formula"), &[common::NEVERHALT, plain]).exits(0);
        let text = sandbox.read(plain);
        let clauses: Vec<&str> = text.lines().filter(|line| !line.starts_with(['c', 'p'])).collect();
        for clause in &clauses {
            let variables: Vec<&str> = clause.split(' ').map(|word| word.trim_start_matches('-')).collect();
            assert!((1..variables.len()).all(|place| !variables[..place].contains(&variables[place])), "{clause}");
        }
        sandbox.write("normalised", clauses.join(" "));
        assert!(sandbox.tool("md5sum", &["normalised"]).exits(0).stdout.starts_with(row[2]), "{plain}");
    }
}

#[test]
#[ignore = "needs Kissat"]
fn kissat_reproduces_the_papers_sizes() {
    let sandbox = Sandbox::new();
    for (name, states) in common::SEVEN {
        let proof = sandbox.line(&format!("prove {name} --solver kissat --format json")).exits(0).json();
        assert_eq!((&proof["automaton"]["states"], &proof["lower_bound"]), (&states.into(), &states.into()), "{name}");
    }
    sandbox.line("encode Phi2 --states 9 --guided").exits(0);
    sandbox.line("solve cnf/Phi2-9-guided.cnf.gz --solver kissat").exits(0).says("9 states");
}

#[test]
#[ignore = "needs the solvers"]
fn solvers_leave_proofs_and_take_cubes() {
    let sandbox = Sandbox::new();
    sandbox.line("encode P3 --states 5").exits(0);
    for solver in ["kissat", "cadical"] {
        sandbox.run(&["solve", "cnf/P3-5.cnf.gz", "--solver", solver, "--proof", solver]).exits(1).says("no-automaton");
        assert!(std::fs::metadata(sandbox.path(solver)).unwrap().len() > 1000);
    }
    sandbox.line("solve cnf/P3-5.cnf.gz --solver minisat --proof proof").exits(2).says("no DRAT");

    sandbox.line("split P3 --states 5 --jobs 1 --cubes icnf -o refuted").exits(0);
    sandbox.tool("cadical", &["refuted/cubes.icnf"]).exits(20);
    sandbox.line("split S --states 5 --jobs 1 --cubes icnf -o proved").exits(0);
    sandbox.write("model", sandbox.tool("cadical", &["-q", "proved/cubes.icnf"]).exits(10).stdout);
    sandbox.line("decode proved/formula.map.json model").exits(0);
    sandbox.line("split O --states 3 --jobs 1 --cubes units -o units").exits(0);
    let by_hand = "{ cat units/units/1.cnf; gzip -dc units/formula.cnf.gz | grep -v '^[cp]'; } | kissat";
    sandbox.write("model", sandbox.tool("sh", &["-c", by_hand]).exits(10).stdout);
    sandbox.line("decode units/formula.map.json model").exits(0);
}

/// Every kind of proof, and awkward names in an automaton, in a loop and in a combinator.
fn certificates(sandbox: &Sandbox) -> Vec<String> {
    sandbox.write("names.ari", awkward_system());
    sandbox.line("prove names.ari --method sink --format json -o names.json").exits(0);
    sandbox.write("loop.ari", awkward_system().replace("(rule (", "(fun f 2) (rule (f y y) (f y y)) ;"));
    sandbox.line("prove loop.ari --format json -o loop.json").exits(0);
    sandbox.line("prove 'Owl α β -> β (α β)' --format json -o combinator.json").exits(0);
    for (old, new) in [("Owl", r#"Φ"\<&_%*"#), ("α", "α\""), ("β", r"β\")] {
        sandbox.rename_in("combinator.json", old, new);
    }
    for name in ["derived.json", "reading.json"] {
        sandbox.copy_in(&fixture(&format!("format-1/{name}")), name);
    }
    sandbox.write("huge.txt", common::automaton_with_huge_term());
    sandbox.line("export huge.txt --format json -o huge.json").exits(0);
    sandbox
        .prove_each_kind()
        .into_iter()
        .chain(sandbox.prove_terms())
        .chain(sandbox.prove_under_each_relation())
        .chain(sandbox.decide_each_kind().map(|(name, _)| name))
        .chain(["names", "loop", "combinator", "huge", "derived", "reading"])
        .map(|name| format!("{name}.json"))
        .collect()
}

/// Few of them have a Coq export.
fn by_processors() -> impl Iterator<Item = String> {
    common::processor_proofs().into_iter().map(|name| fixture(&format!("format-1/processors/{name}.txt")))
}

#[test]
#[ignore = "needs Coq"]
fn coq_accepts_every_kind_of_proof() {
    let sandbox = Sandbox::new();
    // Nearly all of Coq's time goes to the checker, so files that have the same one share a run.
    let mut by_checker = std::collections::BTreeMap::<String, Vec<String>>::new();
    for certificate in certificates(&sandbox) {
        let source = sandbox.run(&["export", &certificate, "--format", "coq"]).exits(0).stdout;
        let (start, claim) = (source.find("(** * Part 1").unwrap(), source.rfind("(** * Part 3").unwrap());
        by_checker.entry(source[start..claim].into()).or_default().push(source);
    }
    for sources in by_checker.into_values() {
        let parts = Vec::from_iter(sources.iter().map(|source| source.rsplit_once("(** * Part 3").unwrap()));
        let modules = parts.iter().zip(1..).map(|((_, claim), n)| format!("Module P{n}.\n(*{claim}End P{n}.\n"));
        sandbox.write("Proof.v", parts[0].0.to_string() + &String::from_iter(modules));
        let run = sandbox.tool("coqc", &["Proof.v"]).exits(0);
        assert_eq!(run.stdout + &run.stderr, "Closed under the global context\n".repeat(parts.len()), "{}", parts[0].1);
    }
    let source = sandbox.line("export names.json --format coq").stdout;
    assert!(AWKWARD_NAMES.iter().all(|name| source.contains(&format!("Fun \"{}\"", name.replace('"', "\"\"")))));
}

#[test]
#[ignore = "needs Coq"]
fn coq_rejects_an_altered_file() {
    let sandbox = Sandbox::new();
    for (certificate, original, altered) in [
        ("combinator", r#"Var "z" @ (Var "x" @ Var "y" @ Var "z"))"#, r#"Var "x" @ (Var "y" @ Var "z"))"#),
        ("combinator", "([], [1])", "([], [1; 4])"),
        ("combinator", "    ([1; 3], [2]);\n", ""),
        ("combinator", "finals : list nat := [4]", "finals : list nat := [3; 4]"),
        ("combinator", "t0 @ t0 @ t0 @ (t0 @ t0 @ t0)", "t0 @ t0 @ t0 @ t0"),
        ("weak", r#"Fun "f" [Fun "a" []; Fun "a" []])"#, r#"Fun "f" [Fun "b" []; Fun "a" []])"#),
        ("counting", r#"Fun "yes" [])]."#, r#"Fun "o" [])]."#),
        ("transport", r#"[0] 8 "x1""#, r#"[0] 3 "x1""#),
        ("termination", r#"(Var "x" @ Var "w" @ Var "z"))"#, r#"(Var "y" @ Var "w" @ Var "z"))"#),
        ("termination", "(G, 0, Some (3)%Z)", "(G, 0, Some (-3)%Z)"),
        ("types", "Apply 0 1", "Apply 0 0"),
        ("relations/outermost-loop", r#"(Fun "c" [Fun "a" []; Var "y"],"#, r#"(Fun "c" [Fun "s" [Var "x"]; Var "y"],"#),
        ("relations/outermost-automaton", ":= Outermost.", ":= Innermost."),
        ("relations/context-sensitive-automaton", r#"[("f", 1)]"#, r#"[("f", 0)]"#),
        ("relations/relative-measure", "measure_sound numbers", "measure_sound []"),
        ("loop", r#"Fun "h" [Var "x"])]"#, r#"Var "x")]"#),
    ] {
        let source = sandbox
            .run(&["export", &fixture(&format!("format-1/{certificate}.json")), "--format", "coq"])
            .exits(0)
            .stdout;
        assert!(source.contains(original), "{original}");
        sandbox.write("Altered.v", source.replace(original, altered));
        sandbox.tool("coqc", &["Altered.v"]).exits(1).says("eq_refl");
    }
}

/// Both automata are in one file, since most of the time goes into proving the checker sound.
#[test]
#[ignore = "needs Coq"]
fn coq_accepts_forward_closures_and_rejects_an_altered_automaton() {
    let sandbox = Sandbox::new();
    let mut json = std::fs::read_to_string(fixture("format-1/processors/closures.json")).unwrap();
    for (letter, name) in [("X", AWKWARD_NAMES[0]), ("Y", AWKWARD_NAMES[4]), ("Z", AWKWARD_NAMES[5])] {
        let name = name.replace('"', "\\\"");
        json = json.replace(&format!("\"{letter}\""), &format!("\"{name}\"")).replace(letter, &format!("|{name}|"));
    }
    sandbox.write("closures.json", json);
    let source = sandbox.line("export closures.json --format coq").exits(0).stdout;
    let evidence = &source[source.find("Definition processors").unwrap()..source.rfind("Qed.").unwrap()];
    let altered = evidence.replace("Path 0 1 [7; 18] [5]", "Path 0 1 [7] [5]");
    sandbox.write("Proof.v", format!("{source}Module Altered.\n{altered}Fail Qed.\nAbort.\nEnd Altered.\n"));
    let run = sandbox.tool("coqc", &["Proof.v"]).exits(0);
    assert_eq!(run.stdout + &run.stderr, "Closed under the global context\n");
}

#[test]
#[ignore = "needs Coq"]
fn coq_rejects_a_flow_proof_for_another_term() {
    let sandbox = Sandbox::new();
    for strategy in ["outermost", "innermost"] {
        let source = sandbox
            .line(&format!("prove 'M x -> x x; K x y -> x' --term 'K (M M)' --strategy {strategy} --format coq"))
            .exits(0)
            .stdout;
        assert!(source.contains("(t1 @ t1)"));
        sandbox.write("Altered.v", source.replace("(t1 @ t1)", "t1"));
        sandbox.tool("coqc", &["Altered.v"]).exits(1).says("eq_refl");
    }
}

#[test]
#[ignore = "needs Graphviz and xmllint"]
fn pictures_and_cpf_keep_names_as_text() {
    let sandbox = Sandbox::new();
    for certificate in by_processors() {
        sandbox.run(&["export", &certificate, "--format", "dot", "-o", "picture.dot"]).exits(0);
        assert_eq!(sandbox.tool("dot", &["-Tsvg", "picture.dot"]).exits(0).stderr, "", "{certificate}");
    }
    for certificate in certificates(&sandbox) {
        for picture in ["both", "automaton", "term"] {
            sandbox
                .run(&["export", &certificate, "--format", "dot", "--picture", picture, "-o", "picture.dot"])
                .exits(0);
            assert_eq!(sandbox.tool("dot", &["-Tsvg", "picture.dot"]).exits(0).stderr, "", "{certificate}");
        }
    }
    let svg = sandbox.line("export names.json --format svg").exits(0).stdout;
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(&svg, options).unwrap();
    let shown: String =
        document.descendants().filter(|node| node.has_tag_name("text")).filter_map(|node| node.text()).collect();
    sandbox.line("export names.json --format cpf -o proof.xml").exits(0);
    let parsed = sandbox.tool("xmllint", &["--xpath", "string(//rule)", "proof.xml"]).exits(0).stdout;
    for name in AWKWARD_NAMES {
        assert!(shown.contains(name), "{name} in {shown}");
        assert!(parsed.contains(name), "{name} in {parsed}");
    }
}

/// `make test-external` leaves it out unless `CPF3_SCHEMA` names the file, which belongs to CeTA.
#[test]
#[ignore = "needs xmllint and the schema"]
fn every_export_is_valid_by_the_cpf3_schema() {
    let schema = std::env::var("CPF3_SCHEMA").expect("run `make test-external CPF3_SCHEMA=path/to/cpf3.xsd`");
    let (sandbox, mut exported) = (Sandbox::new(), String::new());
    let stored = ["P", "S4"].map(|name| in_repository(&format!("solutions/{name}.json")));
    sandbox.line("prove 'I x = x; O x y = I y (x y)' --method sink --format json -o collapsing.json").exits(0);
    for certificate in certificates(&sandbox).into_iter().chain(stored).chain(["collapsing.json".into()]) {
        if sandbox.run(&["export", &certificate, "--format", "cpf", "-o", "proof.xml"]).code == Some(0) {
            sandbox.tool("xmllint", &["--noout", "--huge", "--schema", &schema, "proof.xml"]).exits(0);
            exported += &sandbox.read("proof.xml");
        }
    }
    for kind in ["loop", "nonLoop", "notWNTreeAutomaton", "ruleRemoval", "stateCompatibility", "decisionProcedure"] {
        assert!(exported.contains(&format!("<{kind}")), "no export has <{kind}>");
    }
    for kind in ["innermost", "outermost", "contextSensitive", "relative/", "ignoreRelativePart", "switchFullStrategy"]
    {
        assert!(exported.contains(&format!("<{kind}")), "no export has <{kind}>");
    }
    sandbox.write("proof.xml", sandbox.read("proof.xml").replace("funapp>", "application>"));
    sandbox.tool("xmllint", &["--noout", "--schema", &schema, "proof.xml"]).exits(3);
}

#[test]
#[ignore = "needs xmllint and the schema"]
fn proofs_of_termination_are_valid_by_the_cpf3_schema() {
    let schema = std::env::var("CPF3_SCHEMA").expect("run `make test-external CPF3_SCHEMA=path/to/cpf3.xsd`");
    let sandbox = Sandbox::new();
    for name in common::proofs_for_ceta() {
        sandbox.run(&["export", &fixture(&format!("ceta/{name}.json")), "--format", "cpf", "-o", "proof.xml"]).exits(0);
        sandbox.tool("xmllint", &["--noout", "--schema", &schema, "proof.xml"]).exits(0);
    }
}

#[test]
#[ignore = "needs pdflatex"]
fn latex_compiles_and_fits_the_page() {
    let sandbox = Sandbox::new();
    let exported = certificates(&sandbox).into_iter().chain([in_repository("solutions/S4.json")]);
    // One of each kind. `reading` has a flow proof inside it.
    let explained = ["names", "loop", "counting", "transport", "reading", "awkward-weights"];
    let explained = explained.map(|name| ("explain", format!("{name}.json"))).into_iter();
    let explained = explained.chain(by_processors().map(|certificate| ("explain", certificate)));
    let exported =
        exported.chain(["names", "matrices"].map(|name| fixture(&format!("format-1/processors/{name}.txt"))));
    for (command, certificate) in exported.map(|certificate| ("export", certificate)).chain(explained) {
        sandbox.run(&[command, &certificate, "--format", "latex", "-o", "proof.tex"]).exits(0);
        let log =
            sandbox.tool("pdflatex", &["-halt-on-error", "-interaction=nonstopmode", "proof.tex"]).exits(0).stdout;
        assert!(!log.contains("Overfull"), "{command} {certificate}: {log}");
    }
}

#[test]
#[ignore = "needs GNU parallel"]
fn a_campaign_runs_on_gnu_parallel() {
    let sandbox = Sandbox::new();
    let run = |args: &[&str]| {
        common::Run::of(
            sandbox.command(&in_repository("scripts/run-parallel"), args).env_remove("TMPDIR").env_remove("NEVERHALT"),
        )
    };
    sandbox.line("split S1 --states 6 --jobs 5 -o 'my $campaign'").exits(0);
    run(&["my $campaign", "--jobs", "2"]).exits(1).says("no-automaton").says("5 of 5 jobs done");
    sandbox.write("my $campaign/results/2.json", "damaged");
    run(&["my $campaign"]).exits(1).says("no-automaton").says("1 of 1 jobs done");
    sandbox.line("split P3 --states 5 --jobs 2 --cube-timeout 0.000000001 -o hard").exits(0);
    run(&["hard"]).exits(1).says("new jobs").says("no-automaton");
    sandbox.line("split P3 --states 5 --jobs 2 --program false -o failing").exits(0);
    let mut command = sandbox.command(&in_repository("scripts/run-parallel"), &["failing"]);
    common::Run::of(command.env_remove("TMPDIR").env("NEVERHALT", common::NEVERHALT))
        .exits(1)
        .says("missing jobs: 1-2");
    sandbox.line("census --variables 2 --leaves 3 --effort 0.002 --jobs 3 -o census").exits(0);
    run(&["census"]).exits(0).says("3 of 3 jobs done");
    sandbox.line("split P3 --states 6 --jobs 5 -o proved").exits(0);
    // A colon is parallel's name for this machine.
    run(&["proved", "--sshlogin", "2/:"]).exits(0).says("non-terminating");
}

#[test]
#[ignore = "needs the solvers"]
fn outside_solvers_confirm_refuted_cubes() {
    let sandbox = Sandbox::new();
    sandbox.line("split S1 --states 6 --jobs 1 -o c").exits(0);
    sandbox.line("job c 1").exits(0);
    sandbox.line("confirm c --sample 3 --solver kissat").exits(0).says("kissat confirms 3 of 3");
    sandbox.line("confirm c --sample 3 --solver minisat").exits(0).says("minisat confirms 3 of 3");
    sandbox.line("confirm c --sample 1 --solver sat4j").exits(0).says(".jar confirms 1 of 1");
}

mod comparing {
    use super::*;

    #[test]
    #[ignore = "needs the solvers and GNU parallel"]
    fn real_solvers_are_compared_on_gnu_parallel() {
        let sandbox = Sandbox::new();
        for states in ["3", "4"] {
            sandbox.run(&["encode", "P", "--states", states]).exits(0);
        }
        sandbox.copy_in("cnf/P-4.cnf.gz", "cnf/no-map.cnf.gz");
        let solvers = SOLVERS.map(|solver| format!("--solver {solver}")).join(" ");
        sandbox.line(&format!("compare cnf {solvers} --timeout 60 --jobs 4 -o 'my $race'")).exits(0);
        let mut command = sandbox.command(&in_repository("scripts/run-parallel"), &["my $race", "--jobs", "2"]);
        common::Run::of(command.env_remove("TMPDIR")).exits(0).says("4 of 4 jobs done").says("PAR-2");
        let table = sandbox.read("my $race/results.csv");
        let counts = [",SAT,", ",UNSAT,"].map(|answer| table.matches(answer).count());
        assert_eq!(counts, [2 * SOLVERS.len(), SOLVERS.len()], "{table}");
        let decoded = sandbox.line("decode cnf 'my $race'").exits(1).stdout;
        assert_eq!(decoded.matches("\tnon-terminating\t").count(), SOLVERS.len());
    }
}
