//! The tables as sea-orm sees them. They stay inside this crate; callers get the domain's types.

macro_rules! entity {
    ($module:ident, $table:literal { $($fields:tt)* }) => {
        pub mod $module {
            use sea_orm::entity::prelude::*;

            #[derive(Clone, Debug, PartialEq, DeriveEntityModel)]
            #[sea_orm(table_name = $table)]
            pub struct Model { $($fields)* }

            #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
            pub enum Relation {}

            impl ActiveModelBehavior for ActiveModel {}
        }
    };
}

mod admins;
mod federation;
mod feeds;
mod gatekeeper;
mod new_spam;
mod people;

pub use admins::*;
pub use federation::*;
pub use feeds::*;
pub use gatekeeper::*;
pub use new_spam::*;
pub use people::*;

entity!(revision, "revision" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: i32,
    pub value: i64,
    pub writes: i64,
});

entity!(api_credentials, "api_credentials" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub api_id: i32,
    pub sealed_hash: Vec<u8>,
});

entity!(operator, "operator" {
    #[sea_orm(primary_key)]
    pub id: i64,
    pub name: String,
    pub folded_name: String,
    pub role: String,
    pub password_hash: String,
    pub created_at: i64,
    pub disabled: bool,
    pub login_epoch: i64,
});

entity!(login, "login" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: String,
    pub data: String,
    pub expires_at: i64,
});

entity!(picture, "picture" {
    #[sea_orm(primary_key)]
    pub id: i64,
    pub md5: Option<String>,
    pub pdq: Option<String>,
    pub description: String,
    pub labels: String,
    pub action: String,
    pub status: String,
    pub format: Option<String>,
    pub width: i32,
    pub height: i32,
    pub byte_size: i64,
    pub matching: String,
    pub fingerprint_version: Option<i32>,
    pub variant_of: Option<i64>,
    pub evidence: Option<String>,
    pub swept_to: Option<i64>,
    pub created_at: i64,
    pub created_by: String,
    pub reviewed_at: Option<i64>,
    pub reviewed_by: Option<String>,
    pub reopened: bool,
    pub last_seen_at: Option<i64>,
    pub times_seen: i64,
    pub revision: i64,
    pub folded_description: String,
    pub incomplete: bool,
    pub source: String,
    pub family: Option<i64>,
    pub forgotten: bool,
    pub reworkings: String,
    pub is_reworking: bool,
    pub was_wrongly_removed: bool,
    pub fell_back_at: Option<i64>,
    pub is_withdrawn: bool,
    pub milliseconds: Option<i32>,
    pub custody: String,
    pub feed: Option<String>,
});

macro_rules! bytes_of_picture {
    ($($module:ident, $table:literal;)+) => {$(
        entity!($module, $table {
            #[sea_orm(primary_key, auto_increment = false)]
            pub picture_id: i64,
            pub bytes: Vec<u8>,
        });
    )+};
}

bytes_of_picture! {
    original, "original";
    thumbnail, "thumbnail";
    fingerprint, "fingerprint";
    reference, "reference";
}

entity!(seen_in, "seen_in" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub picture_id: i64,
    #[sea_orm(primary_key, auto_increment = false)]
    pub group_id: i64,
    pub times_seen: i64,
    pub last_seen_at: i64,
});

entity!(sighting, "sighting" {
    #[sea_orm(primary_key)]
    pub id: i64,
    pub picture_id: i64,
    pub group_id: i64,
    pub sender_id: i64,
    pub seen_at: i64,
    pub is_uncounted: bool,
});

entity!(report, "report" {
    #[sea_orm(primary_key)]
    pub id: i64,
    pub picture_id: i64,
    pub group_id: i64,
    pub reporter_id: i64,
    pub reporter_name: String,
    pub poster_id: i64,
    pub poster_name: String,
    pub caption: String,
    pub command: Option<String>,
    pub description: String,
    pub labels: String,
    pub action: String,
    pub stored_bytes: i64,
    pub created_at: i64,
});

entity!(bot, "bot" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: i64,
    pub name: String,
    pub username: Option<String>,
    pub sealed_token: Option<Vec<u8>>,
    pub run_level: String,
    pub status: String,
    pub modules: String,
    pub connection: String,
    pub last_error: Option<String>,
    pub last_error_at: Option<i64>,
    pub epoch: i64,
    pub created_at: i64,
    pub clock_ahead: Option<i64>,
});

entity!(bot_session, "bot_session" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub bot_id: i64,
    pub sealed_login: Vec<u8>,
    pub update_state: Option<String>,
});

entity!(bot_peer, "bot_peer" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub bot_id: i64,
    #[sea_orm(primary_key, auto_increment = false)]
    pub peer_id: i64,
    pub access_hash: i64,
    pub saved_at: i64,
});

entity!(chat_group, "chat_group" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: i64,
    pub title: Option<String>,
    pub kind: Option<String>,
    pub migrated_to: Option<i64>,
    pub members: Option<i64>,
    pub guards: i32,
    pub guarded_since: i64,
    pub departure: Option<String>,
    pub departed_at: Option<i64>,
    pub is_allowed: bool,
    pub revision: i64,
});

entity!(group_setting, "group_setting" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub group_id: i64,
    #[sea_orm(primary_key, auto_increment = false)]
    pub key: String,
    pub value: String,
    pub set_by: String,
});

entity!(membership, "membership" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub group_id: i64,
    #[sea_orm(primary_key, auto_increment = false)]
    pub bot_id: i64,
    pub assigned: bool,
    pub presence: String,
    pub can_delete: bool,
    pub can_ban: bool,
    pub can_post: bool,
    pub greeting: Option<String>,
    pub greeting_error: Option<String>,
    pub can_invite: bool,
});

entity!(handled, "handled" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub key: String,
    pub twin: Option<String>,
    pub bot_id: i64,
    pub at: i64,
});

entity!(activity, "activity" {
    #[sea_orm(primary_key)]
    pub id: i64,
    pub at: i64,
    pub kind: String,
    pub actor: String,
    pub group_id: Option<i64>,
    pub subject_id: Option<i64>,
    pub subject_name: Option<String>,
    pub folded_subject: Option<String>,
    pub cause: Option<String>,
    pub picture_id: Option<i64>,
    pub reason: String,
    pub remark: Option<String>,
});

entity!(outbox, "outbox" {
    #[sea_orm(primary_key)]
    pub id: i64,
    pub key: String,
    pub bot_id: i64,
    pub group_id: i64,
    pub activity_id: Option<i64>,
    pub lane: String,
    pub task: String,
    pub nonce: i64,
    pub state: String,
    pub note: Option<String>,
    pub attempts: i32,
    pub created_at: i64,
    pub not_before: i64,
    pub was_needless: bool,
});

entity!(standing_ban, "standing_ban" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub group_id: i64,
    #[sea_orm(primary_key, auto_increment = false)]
    pub user_id: i64,
    pub since: i64,
    pub activity_id: i64,
});

entity!(recent_file, "recent_file" {
    #[sea_orm(primary_key)]
    pub id: i64,
    pub key: String,
    pub md5: String,
    pub posted_at: i64,
    pub bytes: i64,
});

entity!(recent_picture, "recent_picture" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub file_id: i64,
    pub sketch: Vec<u8>,
    pub grey: Vec<u8>,
});

entity!(recent_post, "recent_post" {
    #[sea_orm(primary_key)]
    pub id: i64,
    pub key: String,
    pub file_id: i64,
    pub bot_id: i64,
    pub group_id: i64,
    pub message_id: i32,
    pub sender_id: i64,
    pub sender_name: String,
    pub shown_as: String,
    pub state: String,
    pub posted_at: i64,
});

entity!(recent_match, "recent_match" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub picture_id: i64,
    #[sea_orm(primary_key, auto_increment = false)]
    pub file_id: i64,
    pub finding: String,
});

entity!(cleanup, "cleanup" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub picture_id: i64,
    pub state: String,
    pub punish: bool,
    pub starts_at: i64,
    pub only_reworkings: bool,
});

entity!(ban, "ban" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub activity_id: i64,
    pub group_id: i64,
    pub user_id: i64,
    pub bot_id: i64,
    pub state: String,
    pub restore: Option<String>,
    pub until: Option<i64>,
    pub picture_id: Option<i64>,
});

entity!(picture_day, "picture_day" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub picture_id: i64,
    #[sea_orm(primary_key, auto_increment = false)]
    pub day: i64,
    pub sightings: i64,
});

entity!(group_day, "group_day" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub day: i64,
    #[sea_orm(primary_key, auto_increment = false)]
    pub group_id: i64,
    pub removals: i64,
});
