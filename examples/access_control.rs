//! Role-based access control over the application's own enums and `String`s: nested groups,
//! inherited folders, and bans that override grants.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Role {
    Viewer,
    Editor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Action {
    Read,
    Write,
}

herbrand::datalog! {
    struct Policy;

    input user(String);
    input member(who: String, group: String);
    input grant(who: String, role: Role, folder: String);
    input ban(who: String, action: Action);
    input file(path: String);

    relation allows(Role, Action);
    output may(user: String, action: Action, path: String);

    allows(Role::Viewer, Action::Read).
    allows(Role::Editor, Action::Read; Role::Editor, Action::Write).

    acts_as(U, U) :- user(U).
    acts_as(U, everyone) :- user(U).
    acts_as(U, G) :- acts_as(U, W), member(W, G).

    banned(U, A) :- acts_as(U, W), ban(W, A).
    may(U, A, P) :-
        acts_as(U, W), grant(W, R, F), allows(R, A), not banned(U, A),
        file(P), if { std::path::Path::new(P).starts_with(F) }.

    // Only groups have members. `run()` reports data that says otherwise.
    :- member(_, G), user(G).
}

fn report() -> Result<String, herbrand::Error> {
    let mut policy = Policy::new();
    policy.user.extend(["ada", "bob", "eve"].map(String::from));
    policy.file.extend(["/wiki/home", "/code/main.rs"].map(String::from));
    for (who, group) in [("ada", "staff"), ("bob", "interns"), ("interns", "staff")] {
        policy.member.insert((who.into(), group.into()));
    }
    policy.grant.insert(("everyone".into(), Role::Viewer, "/wiki".into()));
    policy.grant.insert(("staff".into(), Role::Editor, "/code".into()));
    policy.ban.insert(("interns".into(), Action::Write));

    let mut rights = policy.run()?.may.to_vec();
    rights.sort();
    Ok(rights
        .iter()
        .map(|(user, action, path)| format!("{user} may {action:?} {path}\n"))
        .collect())
}

fn main() -> Result<(), herbrand::Error> {
    print!("{}", report()?);
    Ok(())
}

#[test]
fn output() {
    let expected = "\
ada may Read /code/main.rs
ada may Read /wiki/home
ada may Write /code/main.rs
bob may Read /code/main.rs
bob may Read /wiki/home
eve may Read /wiki/home
";
    assert_eq!(report().unwrap(), expected);
}
