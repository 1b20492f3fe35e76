//! The flags for answer sets and the well-founded model.

use std::collections::BTreeSet;
use std::fs;

use serde_json::json;

use crate::child::{finish, program, run, start};

const EDGE: &str = "node(1..2). arc(1,2).";

#[test]
fn answer_sets_are_numbered_and_counted() {
    for (flags, count, total) in
        [("", 1, "1+"), ("-n 4", 4, "4+"), ("-n 0", 6, "6"), ("-n 9", 6, "6")]
    {
        let summary = format!("% SATISFIABLE\n% Models: {total}\n");
        let outcome = run("colouring", flags, EDGE);
        let mut rest = outcome.answer().strip_suffix(&summary).unwrap();
        let mut answers = BTreeSet::new();
        for number in (1..=count).rev() {
            let (before, atoms) = rest.rsplit_once(&format!("% Answer: {number}\n")).unwrap();
            assert_eq!(atoms.lines().filter(|atom| atom.starts_with("hue(")).count(), 2);
            answers.insert(atoms);
            rest = before;
        }
        assert_eq!((rest, answers.len()), ("", count));
        assert_eq!(run("colouring", &format!("-q {flags}"), EDGE).answer(), summary);
    }
}

#[test]
fn projection_merges_what_looks_the_same() {
    let count = |flags| run("colouring", flags, "node(1). optional.").json()["Models"].clone();
    assert_eq!(count("--json -n 0"), json!({ "Number": 6, "More": "no" }));
    assert_eq!(count("--json -n 0 --project"), json!({ "Number": 3, "More": "no" }));
}

#[test]
fn a_seed_varies_the_order_repeatably() {
    let first = |seed| run("colouring", &format!("--seed {seed}"), "node(1..20).").stdout;
    assert_eq!(first(1), first(1));
    assert!((2..6).any(|seed| first(seed) != first(1)));
}

#[test]
fn consequences_are_one_result() {
    let facts = "node(1..2). arc(1,2). hue(1,red).";
    assert_eq!(run("colouring", "--cautious", facts).answer(), "hue(1,red).\n");
    let brave = "hue(1,red).\nhue(2,blue).\nhue(2,green).\n";
    assert_eq!(run("colouring", "--brave", facts).answer(), brave);
    assert_eq!(run("colouring", "--brave -q", facts).answer(), "% hue/2: 3\n");
    assert_eq!(run("colouring", "--brave --json", facts).json()["Models"]["Brave"], "yes");
}

#[test]
fn no_answer_set_is_an_answer_and_has_a_reason() {
    let facts = "node(1). arc(1,1).";
    for flags in ["", "-q -n 0", "--brave", "--cautious"] {
        assert_eq!(run("colouring", flags, facts).answer(), "% UNSATISFIABLE\n");
    }
    let outcome = run("colouring", "--conflict", facts);
    assert!(outcome.answer().starts_with("% UNSATISFIABLE\n% conflict: `:- arc("), "{outcome:#?}");
    let report = run("colouring", "--conflict --json", facts).json();
    assert_eq!(report["Conflict"].as_array().unwrap().len(), 1);
}

#[test]
fn only_optimal_answer_sets_are_printed() {
    let report = run("pigeons", "--json -n 0", "").json();
    assert_eq!(report["Result"], "OPTIMUM FOUND");
    assert_eq!(
        report["Models"],
        json!({ "Number": 6, "More": "no", "Optimum": "yes", "Optimal": 6, "Costs": [1] })
    );
    let witnesses = report["Call"][0]["Witnesses"].as_array().unwrap();
    assert!(witnesses.len() == 6 && witnesses.iter().all(|one| one["Costs"] == json!([1])));

    let summary = "% OPTIMUM FOUND\n% Models: 1+\n% Optimization: 1\n";
    assert_eq!(run("pigeons", "-q", "").answer(), summary);
    let outcome = run("pigeons", "", "");
    assert!(outcome.answer().ends_with(summary) && outcome.stdout.matches("sits(").count() == 2);
}

#[test]
fn improving_answer_sets_end_with_the_optimum() {
    let report = run("pigeons", "--json --improving -c holes=4", "").json();
    let witnesses = report["Call"][0]["Witnesses"].as_array().unwrap();
    let costs: Vec<_> = witnesses.iter().map(|one| one["Costs"][0].as_i64().unwrap()).collect();
    assert!(costs.is_sorted_by(|a, b| a > b) && costs.ends_with(&[1]), "{costs:?}");
    assert_eq!(report["Models"]["Optimal"], 1);
}

#[test]
fn the_well_founded_model_has_undefined_atoms() {
    let facts = "move(a,b). move(c,c).";
    assert_eq!(run("game", "--well-founded", facts).answer(), "wins(a).\n% undefined: wins(c)\n");
    let report = run("game", "--well-founded --json", facts).json();
    let witness = json!({ "Value": ["wins(a)"], "Undefined": ["wins(c)"] });
    assert_eq!(report["Call"][0]["Witnesses"], json!([witness]));
    run("colouring", "--well-founded", "").assert(2, &["disjunction or choice"]);
}

#[test]
fn tables_hold_one_result() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name, flags, facts| {
        finish(start(program(name, flags).arg("-D").arg(folder.path()), facts)).answer().to_owned()
    };
    let read = |file| fs::read_to_string(folder.path().join(file)).unwrap();
    let sizes = write("game", "- --well-founded", "move(a,b). move(c,c).");
    assert_eq!(sizes, "% wins/1: 1\n% undefined wins/1: 1\n");
    assert_eq!([read("wins.tsv"), read("undefined/wins.tsv")], ["a\n", "c\n"]);
    write("colouring", "- -q", "node(1). hue(1,red).");
    assert_eq!(read("hue.tsv"), "1\tred\n");
    run("colouring", "-D unused -n 0", "").assert(2, &["one answer set"]);
}

#[test]
fn the_ground_program_is_text_or_aspif() {
    let text = run("game", "--ground", "move(a,b). move(b,a).");
    assert!(text.answer().contains("wins(a) :- not wins(b)."), "{text:#?}");
    let aspif = run("game", "--aspif", "move(a,b). move(b,a).");
    assert!(aspif.answer().starts_with("asp 1 0 0\n") && aspif.stdout.ends_with("\n0\n"));
    assert!(aspif.stdout.contains("4 7 wins(a) "), "{aspif:#?}");
}

#[test]
fn statistics_give_the_class() {
    run("game", "--stats", "move(a,b).").assert(0, &["class: normal, tight", "wins(X) :-"]);
}
