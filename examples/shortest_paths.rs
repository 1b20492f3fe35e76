//! Shortest paths. A `min` column keeps only the best distance, so the recursion ends although the
//! roads have cycles.

herbrand::datalog! {
    struct Roads;

    input road(from: &'static str, to: &'static str, km: u32);
    input start(&'static str);

    output distance(to: &'static str, min km: u32);
    /// The last leg of a shortest path.
    output via(to: &'static str, from: &'static str);

    link(A, B, K; B, A, K) :- road(A, B, K).

    distance(S, 0) :- start(S).
    distance(B, D + K) :- distance(A, D), link(A, B, K).

    via(B, A) :- distance(A, D), link(A, B, K), distance(B, D + K).
}

fn report() -> Result<String, herbrand::Error> {
    let mut roads = Roads::new();
    roads.start.insert("graz");
    roads.road.extend([
        ("graz", "vienna", 200),
        ("graz", "linz", 220),
        ("vienna", "linz", 185),
        ("linz", "salzburg", 135),
        ("graz", "salzburg", 380),
    ]);
    Ok(roads.run()?.to_string())
}

fn main() -> Result<(), herbrand::Error> {
    print!("{}", report()?);
    Ok(())
}

#[test]
fn output() {
    let expected = r#"distance("graz",0).
distance("linz",220).
distance("salzburg",355).
distance("vienna",200).
via("linz","graz").
via("salzburg","linz").
via("vienna","graz").
"#;
    assert_eq!(report().unwrap(), expected);
}
