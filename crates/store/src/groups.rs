//! Groups and their settings.

use std::collections::{BTreeSet, HashMap};

use ethos_domain::{
    BotId, Greeting, Group, GroupId, Membership, Rights, SenderId, Timestamp,
    settings::{self, Assignment, GroupSettings, SetBy, Values},
};
use sea_orm::{
    ColumnTrait, ConnectionTrait, EntityTrait, QueryFilter, QuerySelect, Set, sea_query::OnConflict,
};

use crate::{
    Error, Result, Store, Transaction,
    entities::{chat_group, exemption, group_setting, membership, standing_ban},
    parse, parse_optional,
    spam_reports::{Hold, holds_in},
    storable,
};

/// No real group has this id.
pub(crate) const DEFAULTS: i64 = 0;
/// Well under both databases' limits on bound values.
const IDS_A_QUERY: usize = 5000;

/// All that the bots need to know about one group.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GroupState {
    pub group: Group,
    /// The supergroup that this basic group became.
    pub migrated_to: Option<GroupId>,
    /// As Telegram last said.
    pub members: Option<u64>,
    /// Which [`GroupSettings::guards`] are in force, and when the latest of them came to be.
    pub guards: (u8, Timestamp),
    /// When and why a bot last left because the group did not qualify, unless one has stayed since.
    pub departure: Option<(Timestamp, String)>,
    /// An operator has let bots stay, whatever the rules say.
    pub is_allowed: bool,
    pub values: Values,
    pub bots: Vec<Membership>,
    /// People banned while this was a basic group, where Telegram cannot keep them out, and when.
    pub standing_bans: HashMap<SenderId, Timestamp>,
    /// The keys of those `values` that its own admins chose.
    pub set_by_admins: BTreeSet<String>,
    /// Whom its admins have exempted from every protection.
    pub exempt: BTreeSet<SenderId>,
    pub holds: Vec<Hold>,
}

impl GroupState {
    pub fn settings(&self, defaults: &Values) -> GroupSettings {
        GroupSettings::resolve(&self.values, defaults, self.is_assigned())
    }

    pub fn is_assigned(&self) -> bool {
        self.bots.iter().any(|bot| bot.assigned)
    }
}

impl Store {
    /// The groups that changed after `revision`: all of them, for 0.
    pub async fn groups_since(&self, revision: i64) -> Result<HashMap<GroupId, GroupState>> {
        let changed = chat_group::Entity::find().filter(chat_group::Column::Revision.gt(revision));
        let ids: Vec<i64> =
            changed.select_only().column(chat_group::Column::Id).into_tuple().all(&self.db).await?;
        states(&self.db, ids).await
    }

    pub async fn group(&self, id: GroupId) -> Result<Option<GroupState>> {
        Ok(states(&self.db, [id.0]).await?.remove(&id))
    }

    /// Whether an upgrade gave this default its value, and no operator has decided about it since.
    pub async fn is_default_undecided(&self, key: &str) -> Result<bool> {
        let row = group_setting::Entity::find_by_id((DEFAULTS, key.to_owned())).one(&self.db).await?;
        Ok(row.is_some_and(|row| row.set_by == SetBy::Upgrade.as_str()))
    }

    /// The values that groups inherit.
    pub async fn default_settings(&self) -> Result<Values> {
        defaults(&self.db).await
    }
}

impl Transaction<'_> {
    /// Makes sure that the group has a row, and marks it as changed. Returns the id by which it goes
    /// today, which differs if it has become a supergroup.
    pub async fn touch_group(&mut self, id: GroupId) -> Result<GroupId> {
        let id = id.checked().map_err(|_| Error::NoGroup(id.0))?;
        let known = chat_group::Entity::find_by_id(id.0).one(&self.db).await?;
        let id = known.and_then(|row| row.migrated_to).map_or(id, GroupId);
        let row = chat_group::ActiveModel {
            id: Set(id.0),
            revision: Set(self.revise().await?),
            ..Default::default()
        };
        let revise =
            OnConflict::column(chat_group::Column::Id).update_column(chat_group::Column::Revision).to_owned();
        chat_group::Entity::insert(row).on_conflict(revise).exec_without_returning(&self.db).await?;
        Ok(id)
    }

    /// Stores whichever of the title and the kind are known.
    pub async fn describe_group(&mut self, group: &Group) -> Result<()> {
        if self.touch_group(group.id).await? != group.id {
            return Ok(());
        }
        let mut change = chat_group::ActiveModel { id: Set(group.id.0), ..Default::default() };
        if let Some(title) = &group.title {
            change.title = Set(Some(storable(title)));
        }
        if let Some(kind) = group.kind {
            change.kind = Set(Some(kind.to_string()));
        }
        let which = chat_group::Column::Id.eq(group.id.0);
        chat_group::Entity::update_many().set(change).filter(which).exec(&self.db).await?;
        Ok(())
    }

    /// Sets a value for a group, or with `None` for the defaults.
    pub async fn assign_setting(&mut self, group: Option<GroupId>, assignment: &Assignment) -> Result<()> {
        self.assign_setting_as(SetBy::Operator, group, assignment).await
    }

    pub async fn assign_setting_as(
        &mut self,
        by: SetBy,
        group: Option<GroupId>,
        assignment: &Assignment,
    ) -> Result<()> {
        self.revise().await?;
        let group = match group {
            Some(group) => self.touch_group(group).await?.0,
            None => DEFAULTS,
        };
        let key = assignment.setting.key.to_owned();
        group_setting::Entity::delete_by_id((group, key.clone())).exec(&self.db).await?;
        if let Some(value) = assignment.value.clone() {
            let row = group_setting::ActiveModel {
                group_id: Set(group),
                key: Set(key),
                value: Set(value),
                set_by: Set(by.to_string()),
            };
            group_setting::Entity::insert(row).exec_without_returning(&self.db).await?;
        }
        Ok(())
    }

    pub async fn set_member_count(&mut self, group: GroupId, members: u64) -> Result<()> {
        let members = Set(Some(members.cast_signed()));
        self.change_group(group, chat_group::ActiveModel { members, ..Default::default() }).await
    }

    pub async fn set_guards(&mut self, group: GroupId, guards: u8, since: Timestamp) -> Result<()> {
        let change = chat_group::ActiveModel {
            guards: Set(guards.into()),
            guarded_since: Set(since.0),
            ..Default::default()
        };
        self.change_group(group, change).await
    }

    pub async fn set_departure(&mut self, group: GroupId, reason: Option<&str>) -> Result<()> {
        let (departure, departed_at) = (Set(reason.map(Into::into)), Set(reason.map(|_| Timestamp::now().0)));
        self.change_group(group, chat_group::ActiveModel { departure, departed_at, ..Default::default() })
            .await
    }

    pub async fn set_allowed(&mut self, group: GroupId, is_allowed: bool) -> Result<()> {
        self.change_group(
            group,
            chat_group::ActiveModel { is_allowed: Set(is_allowed), ..Default::default() },
        )
        .await
    }

    async fn change_group(&mut self, group: GroupId, change: chat_group::ActiveModel) -> Result<()> {
        let which = chat_group::Column::Id.eq(self.touch_group(group).await?.0);
        chat_group::Entity::update_many().set(change).filter(which).exec(&self.db).await?;
        Ok(())
    }

    pub async fn group(&self, id: GroupId) -> Result<Option<GroupState>> {
        Ok(states(&self.db, [id.0]).await?.remove(&id))
    }

    pub async fn default_settings(&self) -> Result<Values> {
        defaults(&self.db).await
    }

    /// False only if neither it nor the defaults name one. One query, where [`Self::settings`] takes several.
    pub async fn may_have_log_channel(&self, id: GroupId) -> Result<bool> {
        use group_setting::Column::{GroupId, Key};
        let named = group_setting::Entity::find()
            .filter(GroupId.is_in([id.0, DEFAULTS]))
            .filter(Key.eq("log_channel"));
        Ok(named.one(&self.db).await?.is_some())
    }

    pub async fn settings(&self, id: GroupId) -> Result<GroupSettings> {
        let defaults = self.default_settings().await?;
        let of_a_stranger = || GroupSettings::resolve(&Values::new(), &defaults, false);
        Ok(self.group(id).await?.map_or_else(of_a_stranger, |state| state.settings(&defaults)))
    }
}

/// Titles and kinds for a set of group ids.
pub(crate) struct GroupNames(HashMap<i64, Group>);

impl GroupNames {
    pub async fn load(db: &impl ConnectionTrait, ids: impl IntoIterator<Item = i64>) -> Result<Self> {
        let mut names = HashMap::new();
        for ids in batches(ids) {
            if ids.iter().any(|id| GroupId(*id).is_client()) {
                names.extend(
                    crate::clients::clients(db).await?.iter().map(|client| (client.id.0, client.as_source())),
                );
            }
            for row in chat_group::Entity::find().filter(chat_group::Column::Id.is_in(ids)).all(db).await? {
                names.insert(row.id, to_group(&row)?);
            }
        }
        Ok(Self(names))
    }

    pub fn get(&self, id: i64) -> Group {
        self.0.get(&id).cloned().unwrap_or_else(|| Group::unknown(GroupId(id)))
    }
}

pub(crate) async fn defaults(db: &impl ConnectionTrait) -> Result<Values> {
    let rows =
        group_setting::Entity::find().filter(group_setting::Column::GroupId.eq(DEFAULTS)).all(db).await?;
    Ok(rows.into_iter().map(|row| (row.key, row.value)).collect())
}

pub(crate) async fn states(
    db: &impl ConnectionTrait,
    ids: impl IntoIterator<Item = i64>,
) -> Result<HashMap<GroupId, GroupState>> {
    let mut states = HashMap::new();
    for ids in batches(ids) {
        for row in
            chat_group::Entity::find().filter(chat_group::Column::Id.is_in(ids.clone())).all(db).await?
        {
            let state = GroupState {
                group: to_group(&row)?,
                migrated_to: row.migrated_to.map(GroupId),
                members: row.members.map(i64::unsigned_abs),
                guards: (row.guards as u8, Timestamp(row.guarded_since)),
                departure: row.departed_at.map(Timestamp).zip(row.departure.clone()),
                is_allowed: row.is_allowed,
                values: Values::new(),
                bots: Vec::new(),
                standing_bans: HashMap::new(),
                set_by_admins: BTreeSet::new(),
                exempt: BTreeSet::new(),
                holds: Vec::new(),
            };
            states.insert(GroupId(row.id), state);
        }
        let (mut defaults, owners) = (Values::new(), ids.iter().copied().chain([DEFAULTS]));
        for row in
            group_setting::Entity::find().filter(group_setting::Column::GroupId.is_in(owners)).all(db).await?
        {
            if row.group_id == DEFAULTS {
                defaults.insert(row.key, row.value);
            } else if let Some(state) = states.get_mut(&GroupId(row.group_id)) {
                state.set_by_admins.extend((row.set_by == SetBy::Admin.as_str()).then(|| row.key.clone()));
                state.values.insert(row.key, row.value);
            }
        }
        for row in
            membership::Entity::find().filter(membership::Column::GroupId.is_in(ids.clone())).all(db).await?
        {
            if let Some(state) = states.get_mut(&GroupId(row.group_id)) {
                let needs_invite = settings::needs_invite_right(&state.values, &defaults);
                state.bots.push(to_membership(row, state.group.clone(), needs_invite)?);
            }
        }
        for row in
            exemption::Entity::find().filter(exemption::Column::GroupId.is_in(ids.clone())).all(db).await?
        {
            states
                .entry(GroupId(row.group_id))
                .and_modify(|state| state.exempt.extend([SenderId(row.user_id)]));
        }
        for (group, hold) in holds_in(db, ids.clone()).await? {
            states.entry(group).and_modify(|state| state.holds.push(hold));
        }
        for row in
            standing_ban::Entity::find().filter(standing_ban::Column::GroupId.is_in(ids)).all(db).await?
        {
            if let Some(state) = states.get_mut(&GroupId(row.group_id)) {
                state.standing_bans.insert(SenderId(row.user_id), Timestamp(row.since));
            }
        }
    }
    Ok(states)
}

fn batches(ids: impl IntoIterator<Item = i64>) -> Vec<Vec<i64>> {
    let distinct: Vec<_> = ids.into_iter().collect::<BTreeSet<_>>().into_iter().collect();
    distinct.chunks(IDS_A_QUERY).map(<[_]>::to_vec).collect()
}

fn to_group(row: &chat_group::Model) -> Result<Group> {
    Ok(Group { id: GroupId(row.id), title: row.title.clone(), kind: parse_optional(row.kind.as_deref())? })
}

fn to_membership(row: membership::Model, group: Group, needs_invite: bool) -> Result<Membership> {
    Ok(Membership {
        bot: BotId(row.bot_id),
        group,
        assigned: row.assigned,
        rights: Rights {
            presence: parse(&row.presence)?,
            delete: row.can_delete,
            ban: row.can_ban,
            post: row.can_post,
            invite: row.can_invite,
        },
        needs_invite,
        greeting: row.greeting.map(|state| match state.as_str() {
            "waiting" => Greeting::Waiting,
            "posted" => Greeting::Posted,
            "withheld" => Greeting::Withheld,
            _ => Greeting::Failed(row.greeting_error.unwrap_or_default()),
        }),
    })
}
