//! Every flag and exit status, through child processes.

mod ending;
mod search;
mod stratified;
mod why;
