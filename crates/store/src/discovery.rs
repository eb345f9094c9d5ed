//! Peers by their federated addresses, and what trusted clients have said of them.

use std::collections::{BTreeMap, HashMap};

use ethos_domain::{
    ClientId, Party, SenderId, Timestamp,
    federation::{Address, Association, EventType, PeerEvent, Platform, Tie},
    people::Person,
};
use sea_orm::{
    ColumnTrait, ConnectionTrait, EntityTrait, ExprTrait, FromQueryResult, PaginatorTrait, QueryFilter,
    QueryOrder, QuerySelect, QueryTrait, Set,
    sea_query::{Expr, OnConflict},
};

use crate::{
    Result, Store, Transaction,
    bulk::ROWS_A_QUERY,
    clients::clients,
    entities::{association, flag, peer_event, person},
    parse,
    people::to_person,
    storable,
};

/// A name that is empty, or no username, leaves the known one.
#[derive(Clone, Debug, Default)]
pub struct NewPeer {
    pub name: String,
    pub username: Option<String>,
}

pub struct KnownPeer {
    pub person: Person,
    /// Whether they have any flag, which spares the usual request a second query.
    pub is_flagged: bool,
}

pub struct NewEvent {
    pub kind: EventType,
    pub platform: Platform,
    pub actor: Option<SenderId>,
    pub target: Option<SenderId>,
    pub channel: Option<SenderId>,
}

impl Store {
    /// Those that are known, by their canonical addresses.
    pub async fn peers(&self, addresses: &[Address]) -> Result<HashMap<String, KnownPeer>> {
        peers(&self.db, addresses).await
    }

    pub async fn count_messages(&self, by: SenderId, since: Timestamp) -> Result<u64> {
        use peer_event::Column::{ActorId, At, Kind};
        let query = peer_event::Entity::find().filter(ActorId.eq(by.0).and(At.gte(since.0)));
        Ok(query.filter(Kind.is_in(EventType::MESSAGES.map(EventType::as_str))).count(&self.db).await?)
    }

    /// How many different peers have joined it.
    pub async fn count_joiners(&self, channel: SenderId, since: Timestamp) -> Result<u64> {
        use peer_event::Column::{ActorId, At, ChannelId, Kind, TargetId};
        let query = peer_event::Entity::find()
            .select_only()
            .columns([ActorId, TargetId])
            .filter(ChannelId.eq(channel.0).and(At.gte(since.0)));
        Ok(query.filter(Kind.eq(EventType::Join.as_str())).distinct().count(&self.db).await?)
    }

    /// The latest associations and events in which a peer has any part.
    pub async fn discoveries(&self, who: SenderId, take: u64) -> Result<(Vec<Association>, Vec<PeerEvent>)> {
        use association::Column::{MemberId, OfId};
        use peer_event::Column::{ActorId, At, ChannelId, TargetId};
        let ties = association::Entity::find().filter(MemberId.eq(who.0).or(OfId.eq(who.0)));
        let ties = ties.order_by_desc(association::Column::At).limit(take).all(&self.db).await?;
        let mut events = BTreeMap::new();
        for part in [ActorId, TargetId, ChannelId] {
            let rows = peer_event::Entity::find()
                .filter(part.eq(who.0))
                .order_by_desc(At)
                .limit(take)
                .all(&self.db)
                .await?;
            events.extend(rows.into_iter().map(|row| (row.id, row)));
        }
        let in_events =
            events.values().flat_map(|row| [row.actor_id, row.target_id, row.channel_id]).flatten();
        let named: Vec<_> = ties.iter().flat_map(|row| [row.member_id, row.of_id]).chain(in_events).collect();
        let (people, clients) = (
            person::Entity::find().filter(person::Column::Id.is_in(named)).all(&self.db).await?,
            clients(&self.db).await?,
        );
        let party = |id: i64| {
            people
                .iter()
                .find(|row| row.id == id)
                .map_or(Party { id: SenderId(id), name: String::new() }, |row| to_person(row.clone()).who)
        };
        let client = |id: i64| {
            clients
                .iter()
                .find(|client| client.id.0 == id)
                .map(|client| client.name.clone())
                .unwrap_or_default()
        };
        let to_association = |row: association::Model| {
            Ok(Association {
                member: party(row.member_id),
                of: party(row.of_id),
                tie: parse(&row.tie)?,
                client: client(row.client_id),
                at: Timestamp(row.at),
            })
        };
        let to_event = |row: peer_event::Model| {
            let [actor, target, channel] =
                [row.actor_id, row.target_id, row.channel_id].map(|id| id.map(party));
            Ok(PeerEvent {
                kind: parse(&row.kind)?,
                platform: parse(&row.platform)?,
                actor,
                target,
                channel,
                client: client(row.client_id),
                at: Timestamp(row.at),
            })
        };
        Ok((
            ties.into_iter().map(to_association).collect::<Result<_>>()?,
            events.into_values().rev().take(take as usize).map(to_event).collect::<Result<_>>()?,
        ))
    }
}

impl Transaction<'_> {
    pub async fn peers(&self, addresses: &[Address]) -> Result<HashMap<String, KnownPeer>> {
        peers(&self.db, addresses).await
    }

    /// Notes these, by their canonical addresses. Returns their ids.
    pub async fn note_peers(
        &mut self,
        seen: &BTreeMap<Address, NewPeer>,
        seen_at: Option<Timestamp>,
    ) -> Result<HashMap<Address, SenderId>> {
        let known = self.peers(&seen.keys().cloned().collect::<Vec<_>>()).await?;
        let highest: Option<i64> = person::Entity::find()
            .select_only()
            .column(person::Column::Id)
            .order_by_desc(person::Column::Id)
            .into_tuple()
            .one(&self.db)
            .await?;
        let (mut last, mut ids, mut rows) =
            (Ord::max(highest.unwrap_or(0), SenderId::FIRST_FOREIGN.0), HashMap::new(), Vec::new());
        for address in seen.keys() {
            let id = known
                .get(address.as_str())
                .map(|peer| peer.person.who.id)
                .or(address.telegram_user())
                .unwrap_or_else(|| {
                    last += 1;
                    let named_after_it = Party { id: SenderId(last), name: address.to_string() };
                    rows.push(person::ActiveModel {
                        address: Set(Some(address.to_string())),
                        ..crate::people::to_row(&named_after_it, None)
                    });
                    SenderId(last)
                });
            ids.insert(address.clone(), id);
        }
        self.insert_all(rows).await?;
        let people: Vec<_> =
            seen.iter().map(|(address, peer)| Party { id: ids[address], name: peer.name.clone() }).collect();
        self.note_people(&people, seen_at).await?;
        for (address, NewPeer { username, .. }) in seen {
            if let Some(new) = username
                .as_ref()
                .filter(|_| known.get(address.as_str()).is_none_or(|peer| peer.person.username != *username))
            {
                let update = person::Entity::update_many()
                    .col_expr(person::Column::Username, Expr::val(storable(new)));
                update.filter(person::Column::Id.eq(ids[address].0)).exec(&self.db).await?;
            }
        }
        Ok(ids)
    }

    /// Keyed by the member, and then by what they are a member of.
    pub async fn note_associations(
        &mut self,
        client: ClientId,
        ties: BTreeMap<(SenderId, SenderId), Tie>,
    ) -> Result<()> {
        use association::Column;
        let row = |((member, of), tie): ((SenderId, SenderId), Tie)| {
            association::ActiveModel::from(association::Model {
                member_id: member.0,
                of_id: of.0,
                tie: tie.to_string(),
                client_id: client.0,
                at: Timestamp::now().0,
            })
        };
        let renew = OnConflict::columns([Column::MemberId, Column::OfId])
            .update_columns([Column::Tie, Column::ClientId, Column::At])
            .to_owned();
        for rows in ties.into_iter().map(row).collect::<Vec<_>>().chunks(ROWS_A_QUERY) {
            association::Entity::insert_many(rows.to_vec())
                .on_conflict(renew.clone())
                .exec_without_returning(&self.db)
                .await?;
        }
        Ok(())
    }

    pub async fn end_association(&mut self, member: SenderId, of: SenderId) -> Result<()> {
        association::Entity::delete_by_id((member.0, of.0)).exec(&self.db).await?;
        Ok(())
    }

    pub async fn note_event(&mut self, client: ClientId, event: NewEvent) -> Result<()> {
        let [actor_id, target_id, channel_id] =
            [event.actor, event.target, event.channel].map(|id| Set(id.map(|id| id.0)));
        let (kind, platform) = (Set(event.kind.to_string()), Set(event.platform.to_string()));
        self.insert_all([peer_event::ActiveModel {
            kind,
            platform,
            actor_id,
            target_id,
            channel_id,
            client_id: Set(client.0),
            at: Set(Timestamp::now().0),
            ..Default::default()
        }])
        .await
    }
}

async fn peers(db: &impl ConnectionTrait, addresses: &[Address]) -> Result<HashMap<String, KnownPeer>> {
    let users: Vec<_> = addresses.iter().filter_map(Address::telegram_user).map(|id| id.0).collect();
    let others = addresses.iter().filter(|address| address.telegram_user().is_none());
    let others: Vec<_> = others.map(|address| address.canonical().to_string()).collect();
    // Not joined by OR: with either list empty, SQLite would read the whole table.
    let conditions = [
        (!users.is_empty()).then(|| person::Column::Id.is_in(users)),
        (!others.is_empty()).then(|| person::Column::Address.is_in(others)),
    ];
    let mut found = HashMap::new();
    for condition in conditions.into_iter().flatten() {
        let theirs = flag::Column::PersonId.into_expr().eq(person::Column::Id.into_expr());
        let flags = flag::Entity::find().select_only().column(flag::Column::PersonId).filter(theirs);
        let query =
            person::Entity::find().filter(condition).expr_as(Expr::exists(flags.into_query()), "is_flagged");
        for row in db.query_all(&query.into_query()).await? {
            let person = to_person(person::Model::from_query_result(&row, "")?);
            found.insert(
                person.federated_address(),
                KnownPeer { person, is_flagged: row.try_get("", "is_flagged")? },
            );
        }
    }
    Ok(found)
}
