pub mod narrowing;
mod needed;
