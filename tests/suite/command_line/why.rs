//! Explanations.

use crate::child::run;

const BIRDS: &str = "bird(1). bird(2). hurt(2).";

#[test]
fn why_proves_an_atom_or_names_the_literal_that_fails() {
    let proof = run("explained", "--why flies(1)", BIRDS);
    assert!(
        proof.answer().ends_with("B = 1\n  not hurt(1)  absent\n  bird(1)  given\n"),
        "{proof:?}"
    );
    let absence = run("explained", "--why flies(2)", BIRDS);
    assert!(absence.answer().ends_with("`not hurt(B)` fails with B = 2\n"), "{absence:?}");
    let graph = run("explained", "--why flies(1) --dot", BIRDS);
    assert!(graph.answer().starts_with("digraph") && graph.stdout.contains("-> f0"), "{graph:?}");
}

#[test]
fn why_says_what_it_needs() {
    run("routes", "--why reach(a,b)", "").assert(2, &["#![explain]"]);
    run("explained", "--dot", "").assert(2, &["--why"]);
    run("explained", "--why fleis(1)", "").assert(1, &["did you mean `flies/1`?"]);
}
