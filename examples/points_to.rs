//! Andersen's points-to analysis: which objects each variable of a program may refer to.

herbrand::datalog! {
    struct PointsTo<'a>;

    /// `variable = new object`
    input new(variable: &'a str, object: &'a str);
    /// `to = from`
    input assign(to: &'a str, from: &'a str);
    /// `to = base.field`
    input load(to: &'a str, base: &'a str, field: &'a str);
    /// `base.field = from`
    input store(base: &'a str, field: &'a str, from: &'a str);

    output points_to(variable: &'a str, object: &'a str);
    output alias(&'a str, &'a str);

    points_to(V, O) :- new(V, O).
    points_to(V, O) :- assign(V, W), points_to(W, O).
    points_to(V, O) :- load(V, B, F), points_to(B, P), field(P, F, O).
    field(P, F, O)  :- store(B, F, V), points_to(B, P), points_to(V, O).

    alias(V, W) :- points_to(V, O), points_to(W, O), V < W.
}

const CODE: &str = "
    list = new node
    item = new apple
    other = new pear
    copy = list
    copy.head = item
    first = list.head
";

fn analyse(code: &str) -> Result<String, herbrand::Error> {
    let mut program = PointsTo::new();
    for (left, right) in code.lines().filter_map(|line| line.trim().split_once(" = ")) {
        match (left.split_once('.'), right.split_once('.'), right.strip_prefix("new ")) {
            (Some((base, field)), ..) => program.store.insert((base, field, right)),
            (_, Some((base, field)), _) => program.load.insert((left, base, field)),
            (.., Some(object)) => program.new.insert((left, object)),
            _ => program.assign.insert((left, right)),
        }
    }
    Ok(program.run()?.to_string())
}

fn main() -> Result<(), herbrand::Error> {
    print!("{}", analyse(CODE)?);
    Ok(())
}

#[test]
fn output() {
    let expected = r#"alias("copy","list").
alias("first","item").
points_to("copy","node").
points_to("first","apple").
points_to("item","apple").
points_to("list","node").
points_to("other","pear").
"#;
    assert_eq!(analyse(CODE).unwrap(), expected);
}
