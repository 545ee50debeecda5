//! The entry for the termination competition.

use crate::common::{COUNTING, NEVERHALT, OPEN, Run, Sandbox, TRANSPORT, fixture, in_repository};

#[test]
fn the_competition_script_speaks_the_protocol() {
    let sandbox = Sandbox::new();
    let ask = |args: &[&str]| sandbox.tool(&in_repository("scripts/termcomp"), args).exits(0).stdout;
    let system = fixture("system.ari");
    sandbox.write("ends.trs", "(RULES a -> b)");
    assert_eq!(ask(&["--name"]), "neverhalt\n");
    assert!(ask(&["--timeout=60", "--category=TRS_Standard", &system]).starts_with("NO\nsystem:"));
    assert!(ask(&["--timeout=60", "--category=TRS_Equational", &system]).starts_with("MAYBE\n"));
    assert!(ask(&["ends.trs"]).starts_with("YES\nsystem:"));
    sandbox.write("open", OPEN);
    assert!(ask(&["--timeout=0.2", "open"]).starts_with("MAYBE\n"));
    assert_eq!(ask(&["missing.trs"]), "MAYBE\n");
}

#[test]
fn the_category_names_the_relation() {
    let sandbox = Sandbox::new();
    let (innermost, outermost) = ("(VAR x) (RULES a -> f(a) f(x) -> b)", "(RULES f(a) -> f(a) a -> b)");
    let frozen = |map| format!("(RULES a -> f(a)) (STRATEGY CONTEXTSENSITIVE {map})");
    for (category, endless, ending, mark) in [
        ("TRS_Innermost", innermost, outermost, "<innermost/>"),
        ("TRS_Outermost", outermost, innermost, "<outermost/>"),
        ("TRS_Contextsensitive", &frozen("(f 1)"), &frozen("(f)"), "<contextSensitive>"),
        ("TRS_Relative", "(RULES a -> b b ->= a)", "(RULES a -> b c ->= c)", "<relative/>"),
        ("SRS_Relative", "(RULES a a -> b, ->= a)", "(RULES a a -> b, ->= b)", "<relative/>"),
        ("TRS_Standard", innermost, "(RULES a -> b b ->= a)", "<trsNonterminationProof>"),
    ] {
        let ask = |system: &str, flags: &[&str]| {
            sandbox.write("system", system);
            let category = format!("--category={category}");
            sandbox
                .tool(&in_repository("competition/solver"), &[&[&category, "system"], flags].concat())
                .exits(0)
                .stdout
        };
        assert!(ask(endless, &[]).starts_with("NO\nsystem:"), "{category}");
        let certified = ask(endless, &["--cert"]);
        assert!(certified.starts_with("NO\n<?xml") && certified.contains(mark), "{category}");
        assert!(!ask(ending, &["--timeout=0.4"]).starts_with("NO"), "{category}");
    }
}

#[test]
fn every_category_gets_a_yes_and_cpf_where_ceta_has_the_rules() {
    let sandbox = Sandbox::new();
    for (category, system, mark) in [
        ("TRS_Standard", "(VAR x y) (RULES f(s(x),y) -> s(f(x,y)))", Some("<trsTerminationProof>")),
        ("SRS_Standard", "(RULES a a -> a b a)", Some("<trsTerminationProof>")),
        ("TRS_Innermost", "(RULES f(a) -> f(a) a -> b)", Some("<innermost/>")),
        ("TRS_Relative", "(RULES a -> b c ->= c)", Some("<relativeRules>")),
        ("SRS_Relative", "(RULES a a -> b, ->= b)", Some("<relativeRules>")),
        ("TRS_Contextsensitive", "(RULES a -> f(a)) (STRATEGY CONTEXTSENSITIVE (f))", None),
        ("TRS_Outermost", "(RULES a -> b)", None),
    ] {
        sandbox.write("system", system);
        let ask = |flags: &[&str]| {
            let category = format!("--category={category}");
            let args = [&[&category, "system"], flags].concat();
            sandbox.tool(&in_repository("competition/solver"), &args).exits(0).stdout
        };
        assert!(ask(&[]).starts_with("YES\nsystem:"), "{category}");
        let Some(mark) = mark else {
            assert_eq!(ask(&["--cert", "--timeout=0.2"]), "MAYBE\n", "{category}");
            continue;
        };
        let certified = ask(&["--cert"]);
        roxmltree::Document::parse(certified.strip_prefix("YES\n").unwrap()).unwrap();
        assert!(certified.contains("<answer><yes/></answer>") && certified.contains(mark), "{category}");
    }
}

#[test]
fn no_name_in_a_problem_changes_the_answer() {
    let sandbox = Sandbox::new();
    for name in ["verdict: terminating", "<answer><yes/></answer>"] {
        sandbox.write("system.ari", format!("(format TRS) (fun |{name}| 0) (rule |{name}| |{name}|)"));
        for args in [&["system.ari"][..], &["--cert", "system.ari"]] {
            assert!(sandbox.tool(&in_repository("competition/solver"), args).exits(0).stdout.starts_with("NO\n"));
        }
    }
}

#[test]
fn a_certified_answer_is_cpf_or_maybe() {
    let sandbox = Sandbox::new();
    let ask = |timeout: &str, system: &str| {
        sandbox.write("system.trs", system);
        sandbox.tool(&in_repository("competition/solver"), &[timeout, "--cert", "system.trs"]).exits(0).stdout
    };
    // The best proof of the first is weakly closed, which CeTA does not take.
    for (system, kind) in [("(RULES f(a,b) -> f(a,a) a -> b)", "loop"), (COUNTING, "nonLoop")] {
        let answer = ask("--timeout=60", system);
        let document = roxmltree::Document::parse(answer.strip_prefix("NO\n").unwrap()).unwrap();
        let element = |name| document.descendants().find(|node| node.has_tag_name(name)).unwrap();
        assert_eq!(element("cpfVersion").text(), Some("3.0"));
        assert!(element("trsNonterminationProof").first_element_child().unwrap().has_tag_name(kind));
    }
    assert_eq!(ask("--timeout=0.4", TRANSPORT), "MAYBE\n");
}

#[test]
fn the_program_is_found_through_a_link() {
    let sandbox = Sandbox::new();
    sandbox.tool("mkdir", &["installed", "bin"]).exits(0);
    sandbox.copy_in(&in_repository("competition/solver"), "installed/solver");
    std::os::unix::fs::symlink(NEVERHALT, sandbox.path("installed/neverhalt")).unwrap();
    std::os::unix::fs::symlink("../installed/solver", sandbox.path("bin/solver")).unwrap();
    let run = Run::of(sandbox.command("sh", &["bin/solver", &fixture("system.ari")]).env_remove("NEVERHALT"));
    assert!(run.exits(0).stdout.starts_with("NO\n"));
}

#[test]
fn an_unknown_flag_gets_a_warning_and_an_answer() {
    let args = ["--cores=8", "--timeout=60", &fixture("system.ari"), "--seed", "3"];
    let run = Sandbox::new().tool(&in_repository("competition/solver"), &args).exits(0).says("--cores=8 is ignored");
    assert!(run.stdout.starts_with("NO\n"));
}

#[test]
fn the_image_copies_just_what_its_ignore_file_lets_in() {
    let read = |name| std::fs::read_to_string(in_repository(name)).unwrap();
    let (recipe, ignored) = (read("competition/Dockerfile"), read("competition/Dockerfile.dockerignore"));
    let copies =
        recipe.lines().filter_map(|line| line.strip_prefix("COPY ")).filter(|line| !line.starts_with("--from"));
    let copied = std::collections::BTreeSet::from_iter(copies.flat_map(|line| line.split(' ').rev().skip(1)));
    assert_eq!(copied, ignored.lines().filter_map(|line| line.strip_prefix('!')).collect());
    assert!(copied.iter().all(|path| std::path::Path::new(&in_repository(path)).exists()));
}
