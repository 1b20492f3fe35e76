use herbrand::{Program, Solver};

fn ground<P: Program>(solver: &Solver<P>) -> String {
    let mut text = Vec::new();
    solver.write_ground(&mut text).unwrap();
    String::from_utf8(text).unwrap()
}

herbrand::datalog! {
    struct Small;
    n(1).
    { p(X) } :- n(X).
    #show n/1.
    #show f(X) : p(X).
}

#[test]
fn the_ground_program_has_the_facts_and_the_shown_terms() {
    let solver = Small::new().solver().unwrap();
    let text = "n(1).\n{ p(1) }.\n__aux(2) :- p(1).\n#show.\n#show n/1.\n#show f(1) : __aux(2).\n";
    assert_eq!(ground(&solver), text);
    let mut aspif = Vec::new();
    solver.write_aspif(&mut aspif).unwrap();
    let expected = "asp 1 0 0\n1 1 1 1 0 0\n1 0 1 2 0 1 1\n4 4 n(1) 0\n4 4 f(1) 1 2\n0\n";
    assert_eq!(String::from_utf8(aspif).unwrap(), expected);
}

#[test]
fn values_that_clingo_cannot_read_stay_apart() {
    #[derive(Clone, PartialEq, Eq, Hash)]
    struct Secret(u8);
    herbrand::datalog! {
        struct Odd;
        input secret(Secret);
        input amount(u64, f64);
        output keep(u64, f64);
        { tell(S) } :- secret(S).
        { keep(A, B) } :- amount(A, B).
    }
    let mut odd = Odd::new();
    odd.secret.extend([Secret(1), Secret(2)]);
    odd.amount.insert((1 << 40, 0.5));
    let text = ground(&odd.solver().unwrap());
    assert!(text.contains(r#"{ keep("1099511627776","0.5") }."#), "{text}");
    assert_eq!(text.matches("{ __aux(").count(), 2, "{text}");
}

#[test]
fn a_failing_writer_is_reported() {
    let solver = Small::new().solver().unwrap();
    assert!(solver.write_ground(&mut [0; 4][..]).is_err());
    assert!(solver.write_aspif(&mut [0; 4][..]).is_err());
}
