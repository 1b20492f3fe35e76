//! Programs and models have serde exactly when their columns do.

use serde_json::{from_str, from_value, json, to_value};

herbrand::datalog! {
    struct Graph<N>;
    input edge(from: N, to: N);
    input type(herbrand::Term);
    input directed();
    output source(N);
    output kind(herbrand::Term);
    source(X) :- edge(X, _), not edge(_, X), directed.
    kind(f(T)) :- type(T).
}

#[test]
fn inputs_go_both_ways_and_models_are_written() {
    let inputs = json!({ "edge": [[1, 2], [2, 3]], "type": ["g(a)"], "directed": [null] });
    let program: Graph<u8> = from_value(inputs.clone()).unwrap();
    assert_eq!(to_value(&program).unwrap(), inputs);
    let model = to_value(program.run().unwrap()).unwrap();
    assert_eq!(model, json!({ "source": [1], "kind": ["f(g(a))"] }));
}

#[test]
fn inputs_may_be_left_out_or_given_in_order() {
    let sparse: Graph<char> = from_str(r#"{ "edge": [["a", "b"]] }"#).unwrap();
    assert_eq!((sparse.edge.len(), sparse.r#type.len()), (1, 0));
    let listed: Graph<char> = from_str("[[], [1, 2], []]").unwrap();
    assert_eq!((listed.edge.len(), listed.r#type.len()), (0, 2));
}

#[test]
fn nothing_is_dropped_silently() {
    for (text, words) in [
        (r#"{ "egde": [] }"#, "unknown field `egde`"),
        (r#"{ "edge": [], "edge": [] }"#, "duplicate field `edge`"),
        (r#"{ "edge": [[1, 256]] }"#, "expected u8"),
        ("[[]]", "the inputs of `Graph`"),
    ] {
        let error = from_str::<Graph<u8>>(text).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn columns_borrow_from_the_text() {
    herbrand::datalog! {
        struct Words<'a, 'b>;
        input first(&'a str);
        input second(&'b str);
        output left(&'a str);
        output right(&'b str);
        left(W) :- first(W).
        right(W) :- second(W).
    }
    let text = String::from(r#"{ "first": ["a"], "second": ["b"] }"#);
    let model = from_str::<Words<'_, '_>>(&text).unwrap().run().unwrap();
    assert_eq!(to_value(model).unwrap(), json!({ "left": ["a"], "right": ["b"] }));
}

#[test]
fn a_column_without_serde_costs_only_its_own_struct() {
    #[derive(Clone, PartialEq, Eq, Hash)]
    struct Opaque;
    herbrand::datalog! {
        struct Mixed;
        input secret(Opaque, u8);
        output public(u8);
        public(N) :- secret(_, N).
    }
    let mut program = Mixed::new();
    program.secret.insert((Opaque, 7));
    assert_eq!(to_value(program.run().unwrap()).unwrap(), json!({ "public": [7] }));
}
