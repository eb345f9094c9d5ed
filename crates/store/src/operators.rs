//! The console's accounts.

use ethos_domain::{Name, Operator, OperatorId, Role, Timestamp};
use sea_orm::{
    ActiveModelTrait, ColumnTrait, ConnectionTrait, EntityTrait, NotSet, QueryFilter, QueryOrder, Set,
};

use crate::{
    Result, Store, Transaction,
    entities::operator::{self, Column, Entity},
    fold, parse,
};

/// For checking a password. It cannot be serialised, so it cannot reach a page.
pub struct Credentials {
    pub operator: Operator,
    pub password_hash: String,
}

impl Store {
    pub async fn operators(&self) -> Result<Vec<Operator>> {
        Entity::find().order_by_asc(Column::Id).all(&self.db).await?.iter().map(to_operator).collect()
    }

    pub async fn operator(&self, id: OperatorId) -> Result<Option<Operator>> {
        Entity::find_by_id(id.0).one(&self.db).await?.as_ref().map(to_operator).transpose()
    }

    /// Names are compared in any letter case.
    pub async fn credentials(&self, name: &str) -> Result<Option<Credentials>> {
        let Some(row) = by_name(&self.db, name).await? else { return Ok(None) };
        Ok(Some(Credentials { operator: to_operator(&row)?, password_hash: row.password_hash }))
    }

    pub async fn has_master(&self) -> Result<bool> {
        has_master(&self.db).await
    }
}

impl Transaction<'_> {
    pub async fn has_master(&self) -> Result<bool> {
        has_master(&self.db).await
    }

    pub async fn operators(&self) -> Result<Vec<Operator>> {
        Entity::find().all(&self.db).await?.iter().map(to_operator).collect()
    }

    /// Stores the role, whether they are disabled, and any new password. It ends all their logins.
    pub async fn update_operator(
        &mut self,
        operator: &Operator,
        password_hash: Option<String>,
    ) -> Result<Operator> {
        let change = operator::ActiveModel {
            id: Set(operator.id.0),
            role: Set(operator.role.to_string()),
            disabled: Set(operator.is_disabled),
            login_epoch: Set(operator.login_epoch + 1),
            password_hash: password_hash.map_or(NotSet, Set),
            ..Default::default()
        };
        to_operator(&change.update(&self.db).await?)
    }

    /// `None` if the name is taken.
    pub async fn insert_operator(
        &mut self,
        name: &Name,
        role: Role,
        password_hash: String,
    ) -> Result<Option<Operator>> {
        if by_name(&self.db, name.as_str()).await?.is_some() {
            return Ok(None);
        }
        let row = operator::ActiveModel {
            name: Set(name.to_string()),
            folded_name: Set(fold(name.as_str())),
            role: Set(role.to_string()),
            password_hash: Set(password_hash),
            created_at: Set(Timestamp::now().0),
            ..Default::default()
        };
        to_operator(&row.insert(&self.db).await?).map(Some)
    }
}

async fn by_name(db: &impl ConnectionTrait, name: &str) -> Result<Option<operator::Model>> {
    Ok(Entity::find().filter(Column::FoldedName.eq(fold(name))).one(db).await?)
}

async fn has_master(db: &impl ConnectionTrait) -> Result<bool> {
    Ok(Entity::find().filter(Column::Role.eq(Role::Master.as_str())).one(db).await?.is_some())
}

pub(crate) fn to_operator(row: &operator::Model) -> Result<Operator> {
    Ok(Operator {
        id: OperatorId(row.id),
        name: row.name.clone(),
        role: parse(&row.role)?,
        created_at: Timestamp(row.created_at),
        is_disabled: row.disabled,
        login_epoch: row.login_epoch,
    })
}
