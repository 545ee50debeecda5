//! The commands in the tutorial and the README print what those pages say.

use crate::common::{NEVERHALT, Run, Sandbox, in_repository};
use regex::Regex;

/// Each `$` line of the page's `console` blocks, with the output that follows it.
fn examples(page: &str) -> Vec<(String, String)> {
    let text = std::fs::read_to_string(in_repository(page)).unwrap();
    let blocks = text.split("```console\n").skip(1).map(|rest| format!("\n{}", rest.split("```").next().unwrap()));
    let example = |text: &str| {
        let (command, output) = text.split_once('\n').unwrap_or((text, ""));
        (command.into(), output.trim_end().into())
    };
    blocks.flat_map(|block| block.split("\n$ ").skip(1).map(example).collect::<Vec<_>>()).collect()
}

fn follow(page: &str, sandbox: &Sandbox) {
    std::os::unix::fs::symlink(NEVERHALT, sandbox.path("bin/neverhalt")).unwrap();
    let path = format!("{}:{}", sandbox.path("bin").display(), std::env::var("PATH").unwrap());
    let examples = examples(page);
    assert!(!examples.is_empty());
    for (command, shown) in examples {
        let command = command.replace("cargo run --release --", "neverhalt");
        let run = Run::of(sandbox.command("sh", &["-c", &command]).env("PATH", &path));
        let line = |line| if line == "…" { "(?:.*\n)*".into() } else { regex::escape(line) + "\n" };
        let pattern = Regex::new(&format!("^{}$", shown.lines().map(line).collect::<String>())).unwrap();
        assert!(pattern.is_match(&run.stdout), "{command}\n{}{}", run.stdout, run.stderr);
        assert!(matches!(run.code, Some(0 | 1 | 10)), "{command}: {run:?}");
    }
}

fn with_bin() -> Sandbox {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("bin")).unwrap();
    sandbox
}

/// It stands in for Kissat. `solve` hands it a formula with no map, and the one of that name is in `cnf`.
const EMBEDDED: &str = r#"name=$(basename "$1" .gz)
neverhalt solve "cnf/$name.gz" --solver embedded --log /dev/stdout -o /dev/null 2> /dev/null || true"#;

#[test]
fn the_tutorial_and_the_readme_are_true() {
    for page in ["docs/tutorial.md", "README.md"] {
        let sandbox = with_bin();
        sandbox.script("bin/kissat", EMBEDDED);
        follow(page, &sandbox);
    }
}

#[test]
#[ignore = "needs Kissat"]
fn the_tutorial_is_true_with_kissat() {
    follow("docs/tutorial.md", &with_bin());
}
