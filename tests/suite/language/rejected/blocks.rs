herbrand::datalog! {
    struct Blocks;
    input name(String);
    output size(u32);
    size(S) :- name(N), S = @{ N.len() }. //~ expected `u32`, found `usize`
    size(1) :- name(N), if { N.len() }. //~ expected `bool`, found `usize`
    size(2) :- name(N), if { N.lenght() > 1 }. //~ `lenght` | `&String`
    size(S) :- name(N), for S in { N.chars() }. //~ expected `u32`, found `char`
    size(3) :- name(N), for _ in { N.len() }. //~ `usize` is not an iterator
    size(S) :- name(N), let Some(S) = { N.parse::<u32>() }. //~ `Result<u32
    size(4) :- name(N), if { Name == N }. //~ `Name`
    size(@absent(N)) :- name(N). //~ `absent`
    loose(R) :- name(N), R = @{ N.len() as f64 }. //~ expected `Term`, found `f64` | a column that nothing declares
    size(X) :- size(X), size(Y), size(X + Y), if { X.is_empty() }. //~ `is_empty` | `u32`
}

fn local(limit: usize) {
    herbrand::datalog! {
        struct Local;
        input name(String);
        long(N) :- name(N), if { N.len() > limit }. //~ E0435
    }
}

herbrand::datalog! {
    struct Escapes;
    input name(String);
    output size(u32);
    size(S) :- name(N), S = @{ N.parse::<u32>()? }. //~ `?`
    size(2) :- name(N), if { if N.is_empty() { continue; } true }. //~ `continue`
}

pub fn calls() {
    local(1);
}
