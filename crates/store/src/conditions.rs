//! Conditions that several searches share.

use ethos_domain::Status;
use sea_orm::{
    ColumnTrait, ExprTrait, IntoSimpleExpr,
    sea_query::{BinOper, Expr, LikeExpr},
};

use crate::{entities::picture, storable};

/// `%` and `_` in what was typed stand for themselves.
pub fn containing(text: &str) -> LikeExpr {
    let escaped = storable(text).replace('\\', r"\\").replace('%', r"\%").replace('_', r"\_");
    LikeExpr::new(format!("%{escaped}%")).escape('\\')
}

/// A text column whose index is not to be used. SQLite takes any equality to select few rows, so it
/// would go by `status` even when that is nearly the whole list.
pub fn unindexed(column: impl IntoSimpleExpr) -> Expr {
    column.into_simple_expr().binary(BinOper::Custom("||"), Expr::cust("''"))
}

pub fn has_status(status: Status) -> Expr {
    picture::Column::Status.eq(status.as_str())
}
