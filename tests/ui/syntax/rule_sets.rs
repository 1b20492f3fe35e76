herbrand::rules! { a :- b. }

// One error, however many programs use the set.
herbrand::rules! { faulty; a :- b c. }
herbrand::datalog! { struct First; use faulty; }
herbrand::datalog! { struct Second; use faulty; }

herbrand::rules! { with_header; struct Inner; }

herbrand::datalog! { struct Unknown; use missing; }

herbrand::datalog! {
    struct Malformed;
    use faulty.
    use sets::{a, b};
    #[cfg(test)] use faulty;
}

fn main() {}
