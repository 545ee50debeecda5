use super::*;
use crate::sat::Lit;

const SIZE: Size = Size { variables: 4, clauses: 5 };

fn offers(text: &str, expected: [Option<bool>; 4]) -> bool {
    let log = parse(text, SIZE);
    let mut models = log.models.iter().filter_map(|candidate| candidate.model().ok());
    models.any(|model| [1, 2, 3, 4].map(|variable| model.value(Lit(variable))) == expected)
}

#[test]
fn finds_the_model_in_every_dialect() {
    let dashes = "-".repeat(80);
    for text in [
        "c parsed 'p cnf 4 5' header\ns SATISFIABLE\nv 1 -2\nv 3 -4 0\n",
        "SAT\n1 -2 3 -4 0\n",
        "1 -2 3 -4 0\n",
        "s SATISFIABLE\nv 1 -2 3 -4 \n",
        "v 3 -4 0\nv -2 1\ns SATISFIABLE",
        "0.00/0.01\tc hello\n0.1/0.2\ts SATISFIABLE\n0.1/0.2\tv 1 -2 3 -4 0\n0.1/0.2\tEOF\n",
        &format!("./kissat f.cnf\n\n\n{dashes}\n\n\ns SATISFIABLE\nv 1 -2 3 -4 0\n"),
        "s SATISFIABLE\nv -1 2\nv 3 4 0\ns SATISFIABLE\nv 1 -2\nv 3 -4 0\ns UNSATISFIABLE\n",
        "s SATISFIABLE\nv 1 -2 3 -4 0\ns SATISFIABLE\nv 1 2",
        "s SATISFIABLE\nv 1 -2 3 -4 0\ns UNKNOWN\n",
        "88120\n3\n1 -2\n3 -4 0\n10\n",
        "1\n1 -2 3\n-4\n2\n",
        "# run found steps\n 1 1 0 96\n# solution\n 1 -2\n\n 3 -4\nVariables = 4\n",
        "\x1b[1;32ms SATISFIABLE\x1b[0m\n\x1b[37mv 1 -2 3 -4 \n\x1b[0m",
        " 0: v 1 -2\n11: v -1 2\n11: v -3 4 0\n 0: v 3 -4 0\n",
        "7:v 1 -2\n8:v 3 -4 0\n",
        "[1,0]<stdout>:s SATISFIABLE\n[1,0]<stdout>:v 1 -2 3 -4 0\n",
        "[2] v 1 -2 3 -4 0\n",
        "Mar 03 10:15:01 node4 job[77]: v 1 -2\nMar 03 10:15:02 node4 job[77]: v 3 -4 0\n",
        "solver-1  | v 1 -2 3 -4 0\n",
        "Solution: 1 -2 3 -4 0\n",
        "s SATISFIABLE\nv 1 -2\n3\n-4 0\n",
        "p cnf 4 5\ns SATISFIABLE\nv 1 -2 3 -4 0\n",
        "True\n[1, -2, 3, -4]\n",
        "model = (1, -2, 3, -4)\n[ 1 -2  3\n -4]\n",
        r#"{"status": "SAT", "model": [1,-2,3,-4]}"#,
        "{\n \"model\": [\n  1,\n  -2,\n  3,\n  -4\n ]\n}\n",
    ] {
        assert!(offers(text, [true, false, true, false].map(Some)), "{text}");
    }
}

#[test]
fn a_model_may_leave_variables_out() {
    assert!(offers("s SATISFIABLE\nv 1 0", [Some(true), None, None, None]));
    assert!(offers("sat\n1 -2 4 \n", [Some(true), Some(false), None, Some(true)]));
    assert!(offers("s SATISFIABLE\nv 1 -2 \n", [Some(true), Some(false), None, None]));
    assert!(offers("2\n4\n", [None, Some(true), None, Some(true)]));
}

#[test]
fn tells_unsatisfiable_from_unknown() {
    for text in [
        "s UNSATISFIABLE",
        "UNSAT\n",
        "unsat",
        "1.0/1.0\ts UNSATISFIABLE\nEOF",
        "4\ns UNSATISFIABLE\n0\n20\n",
        "s UNSATISFIABLE: f.cnf",
        "3: \x1b[31ms UNSATISFIABLE\x1b[0m",
        "[12:00:01] s UNSATISFIABLE",
        "f.cnf\ts UNSATISFIABLE",
    ] {
        assert_eq!(parse(text, SIZE).status, Ok(Status::Unsatisfiable), "{text}");
    }
    for text in ["s UNKNOWN", "INDET", "s INDETERMINATE", "c time is up\nc UNKNOWN\nc exit 0", "timeout", "c s UNKNOWN"]
    {
        assert_eq!(parse(text, SIZE).status, Ok(Status::Unknown));
    }
}

#[test]
fn names_what_is_wrong() {
    for (text, cause) in [
        (" \n", "empty"),
        ("c still searching", "no verdict"),
        ("c UNSAT", "no verdict"),
        ("c\ts UNSATISFIABLE", "no verdict"),
        ("0: c UNSAT", "no verdict"),
        ("expected: UNSAT", "no verdict"),
        ("expected\tUNSAT", "no verdict"),
        ("s UNSATISF", "no verdict"),
        ("False\nNone\n", "no verdict"),
        ("job 3\n3\n", "no verdict"),
        ("s SATISFIABLE\n", "no model"),
        ("s SATISFIABLE\nv 1 -2 -", "cut off"),
        ("s SATISFIABLE\nv 1\nv -2\n", "cut off"),
        ("s SATISFIABLE\nv \n", "compressed"),
        ("s SATISFIABLE\nv 1 2 3 5 0", "line 2: the model is from another formula"),
        ("s SATISFIABLE\nv 1 -9223372036854775808 0", "another formula"),
        ("c found 'p cnf 4 6' header\ns UNSATISFIABLE", "another formula"),
        ("s SATISFIABLE\nv 1 -1 0", "both true and false"),
        ("s SATISFIABLE\nv 1 x 0", "expected a literal"),
        ("s SATISFIABLE\ns UNSATISFIABLE", "both satisfiable"),
        ("s UNSATISFIABLE\nv 1 0", "holds a model"),
        ("|  Number of variables:   9   |\nUNSATISFIABLE", "another formula"),
        ("s UNSATISFIABLE\ns NOT VERIFIED", "but also"),
        ("(error \"line 1\")\nunsat", "but also"),
        ("p cnf 3 5\n1 2 0", "is a formula"),
    ] {
        let log = parse(text, SIZE);
        let failure = |first: &Candidate| first.explain(first.model().err().unwrap_or_default());
        let error = log.status.err().or_else(|| log.models.first().map(failure)).unwrap_or_default();
        assert!(error.contains(cause), "{text}: {error}");
    }
}

#[test]
fn notes_the_formulas_that_are_named() {
    let log = parse("c reading 'a/P-4.cnf.gz'\nc   x.cnf\nc proof y.cnf.drat\nz.cnf\ts UNSATISFIABLE: f.cnf", SIZE);
    let names: Vec<_> = log.formulas.iter().map(|(line, name)| (*line, name.as_str())).collect();
    assert_eq!(names, [(1, "a/P-4.cnf.gz"), (2, "x.cnf"), (4, "z.cnf"), (4, "f.cnf")]);
}
