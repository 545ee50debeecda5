//! All tests that need no other program. They are one crate, since each crate takes seconds to compile and link.

#[path = "../common/mod.rs"]
mod common;

mod appendix;
mod batches;
mod bounds;
mod campaigns;
mod check;
mod compare;
mod competition;
mod cpf;
mod damage;
mod decide;
mod dimacs;
mod edited;
mod explain;
mod guided;
mod layout;
mod library;
mod limits;
mod lost_data;
mod matrices;
mod misread;
mod notations;
mod overlap;
mod overruns;
mod pasted;
mod processors;
mod prove;
mod relations;
mod runners;
mod solver_answers;
mod statements;
mod stays_accepted;
mod stays_allowed;
mod stored_files;
mod surveys;
mod systems;
mod terms;
mod textbook;
mod tutorial;
mod written;
