//! One page of the list, as the grid, the table and the bulk form get it.

use serde::{Deserialize, Serialize};

use crate::components::Shown;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Listing {
    pub query: String,
    pub pictures: Vec<Shown>,
    pub matching: u64,
    pub pages: u64,
    pub revision: i64,
    pub is_table: bool,
    pub may_edit: bool,
}
