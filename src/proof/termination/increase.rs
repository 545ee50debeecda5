//! Bounded increase.

use super::Problem;
use crate::error::Result;
use crate::proof::{Budget, invalid};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Increase {}

impl Increase {
    pub(super) fn apply(&self, _: &Problem, _: &Budget) -> Result<Vec<Problem>> {
        invalid("processors", "this one is not supported")
    }
}
