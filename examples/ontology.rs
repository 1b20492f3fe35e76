//! Description-logic axioms as rules. `!Y` invents the individual that an existential restriction
//! promises, and a constraint states disjointness. With no declarations, every column is a term.

herbrand::datalog! {
    struct University;

    // Professor ⊑ Staff, and Student ⊓ Staff ⊑ Assistant
    staff(X) :- professor(X).
    assistant(X) :- student(X), staff(X).

    // Professor ⊑ ∃teaches.Course
    (teaches(X, !C), course(!C)) :- professor(X).

    // ∃teaches.Course ⊑ Teacher, and the range of `supervises` is Student
    teacher(X) :- teaches(X, C), course(C).
    student(Y) :- supervises(_, Y).

    // `part_of` is transitive, and member_of ∘ part_of ⊑ member_of
    part_of(X, Z) :- part_of(X, Y), part_of(Y, Z).
    member_of(X, Z) :- member_of(X, Y), part_of(Y, Z).

    // Course ⊓ Staff ⊑ ⊥
    :- course(X), staff(X).

    #show assistant/1. #show teacher/1. #show member_of/2.
}

fn report() -> Result<String, herbrand::Error> {
    let mut university = University::new();
    university.load_facts(
        "professor(noether). supervises(noether, hermann). staff(hermann).
         member_of(noether, algebra). part_of(algebra, maths). part_of(maths, science).",
    )?;
    let entailed = university.run()?;

    university.load_facts("course(noether).")?;
    let verdict = match university.run() {
        Err(herbrand::Error::Violated { rule, .. }) => format!("violates `{}`", rule.text()),
        other => other.map(|_| "is consistent".to_owned())?,
    };
    Ok(format!("{entailed}\nAdding course(noether) {verdict}\n"))
}

fn main() -> Result<(), herbrand::Error> {
    print!("{}", report()?);
    Ok(())
}

#[test]
fn output() {
    let expected = "\
assistant(hermann).
teacher(noether).
member_of(noether,algebra).
member_of(noether,maths).
member_of(noether,science).

Adding course(noether) violates `:- course(X), staff(X).`
";
    assert_eq!(report().unwrap(), expected);
}
