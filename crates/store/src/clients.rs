//! The API's clients, their use of it, and whether it is open to the public.

use std::collections::HashMap;

use ethos_domain::{Client, ClientId, Day, Grant, Name, Timestamp, Usage};
use sea_orm::{
    ActiveModelTrait, ColumnTrait, ConnectionTrait, EntityTrait, ExprTrait, QueryFilter, QueryOrder, Set,
    sea_query::OnConflict,
};

use crate::{
    Error, Result, Store, Transaction,
    entities::{
        client::{self, ActiveModel, Column, Entity},
        client_day, switch,
    },
    parse,
    secrets::Purpose,
};

const PUBLIC_API: &str = "public api";

impl Store {
    /// Oldest first, revoked ones too.
    pub async fn clients(&self) -> Result<Vec<Client>> {
        clients(&self.db).await
    }

    pub async fn clients_with_secrets(&self) -> Result<Vec<(Client, Option<String>)>> {
        let with_secret = |row: client::Model| {
            let secret = row
                .sealed_secret
                .as_ref()
                .map(|sealed| self.key.open(Purpose::Client(&row.uuid), sealed))
                .transpose()?;
            Ok((to_client(row)?, secret))
        };
        Entity::find().all(&self.db).await?.into_iter().map(with_secret).collect()
    }

    /// Oldest first. A day with no request is left out.
    pub async fn client_usage(&self, since: Day) -> Result<HashMap<ClientId, Vec<(Day, Usage)>>> {
        let query = client_day::Entity::find().filter(client_day::Column::Day.gte(since.0));
        let mut usage: HashMap<_, Vec<_>> = HashMap::new();
        for row in query.order_by_asc(client_day::Column::Day).all(&self.db).await? {
            let used = Usage { requests: row.requests.unsigned_abs(), refused: row.refused.unsigned_abs() };
            usage.entry(ClientId(row.client_id)).or_default().push((Day(row.day), used));
        }
        Ok(usage)
    }

    pub async fn is_api_public(&self) -> Result<bool> {
        Ok(switch::Entity::find_by_id(PUBLIC_API).one(&self.db).await?.is_some())
    }
}

impl Transaction<'_> {
    pub async fn clients(&self) -> Result<Vec<Client>> {
        clients(&self.db).await
    }

    pub async fn insert_client(
        &mut self,
        uuid: &str,
        name: &Name,
        grant: &Grant,
        secret: &str,
    ) -> Result<Client> {
        self.revise().await?;
        let row = ActiveModel {
            uuid: Set(uuid.into()),
            name: Set(name.to_string()),
            sealed_secret: Set(Some(self.store.key.seal(Purpose::Client(uuid), secret)?)),
            created_at: Set(Timestamp::now().0),
            ..grant_columns(grant)
        };
        to_client(row.insert(&self.db).await?)
    }

    pub async fn set_grant(&mut self, id: ClientId, grant: &Grant) -> Result<()> {
        self.revise().await?;
        self.change_client(id, grant_columns(grant)).await
    }

    /// With no secret, it is revoked.
    pub async fn set_client_secret(&mut self, client: &Client, secret: Option<&str>) -> Result<()> {
        self.revise().await?;
        let sealed =
            secret.map(|secret| self.store.key.seal(Purpose::Client(&client.uuid), secret)).transpose()?;
        let revoked_at = Set(sealed.is_none().then(|| Timestamp::now().0));
        self.change_client(
            client.id,
            ActiveModel { sealed_secret: Set(sealed), revoked_at, ..Default::default() },
        )
        .await
    }

    pub async fn count_use(&mut self, id: ClientId, more: Usage) -> Result<()> {
        use client_day::Column::{ClientId, Day, Refused, Requests};
        let (now, requests, refused) =
            (Timestamp::now(), more.requests.cast_signed(), more.refused.cast_signed());
        let mut sum = OnConflict::columns([ClientId, Day]);
        sum.value(Requests, Requests.into_expr().add(requests))
            .value(Refused, Refused.into_expr().add(refused));
        let row = client_day::ActiveModel::from(client_day::Model {
            client_id: id.0,
            day: now.day().0,
            requests,
            refused,
        });
        client_day::Entity::insert(row).on_conflict(sum).exec_without_returning(&self.db).await?;
        self.change_client(id, ActiveModel { last_used_at: Set(Some(now.0)), ..Default::default() }).await
    }

    pub async fn set_api_public(&mut self, is_public: bool) -> Result<()> {
        self.revise().await?;
        switch::Entity::delete_by_id(PUBLIC_API).exec(&self.db).await?;
        self.insert_all(is_public.then(|| switch::ActiveModel { name: Set(PUBLIC_API.into()) })).await
    }

    async fn change_client(&mut self, id: ClientId, change: ActiveModel) -> Result<()> {
        Entity::update_many().set(change).filter(Column::Id.eq(id.0)).exec(&self.db).await?;
        Ok(())
    }
}

pub(crate) async fn clients(db: &impl ConnectionTrait) -> Result<Vec<Client>> {
    Entity::find().order_by_asc(Column::Id).all(db).await?.into_iter().map(to_client).collect()
}

fn grant_columns(grant: &Grant) -> ActiveModel {
    ActiveModel {
        rights: Set(grant.right_names().join(",")),
        rate_limit: Set(grant.rate_limit.get().into()),
        ..Default::default()
    }
}

fn to_client(row: client::Model) -> Result<Client> {
    let rights = row.rights.split(',').map(parse).collect::<Result<Vec<_>>>()?;
    Ok(Client {
        id: ClientId(row.id),
        grant: Grant::new(rights, row.rate_limit.try_into().unwrap_or(0))
            .map_err(|invalid| Error::Corrupt(invalid.0))?,
        uuid: row.uuid,
        name: row.name,
        created_at: Timestamp(row.created_at),
        last_used_at: row.last_used_at.map(Timestamp),
        revoked_at: row.revoked_at.map(Timestamp),
        has_secret: row.sealed_secret.is_some(),
    })
}
