//! The tables of the API.

entity!(client, "client" {
    #[sea_orm(primary_key)]
    pub id: i64,
    pub uuid: String,
    pub name: String,
    pub sealed_secret: Option<Vec<u8>>,
    pub rights: String,
    pub rate_limit: i64,
    pub created_at: i64,
    pub last_used_at: Option<i64>,
    pub revoked_at: Option<i64>,
});

entity!(client_day, "client_day" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub client_id: i64,
    #[sea_orm(primary_key, auto_increment = false)]
    pub day: i64,
    pub requests: i64,
    pub refused: i64,
});

entity!(switch, "switch" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub name: String,
});

entity!(association, "association" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub member_id: i64,
    #[sea_orm(primary_key, auto_increment = false)]
    pub of_id: i64,
    pub tie: String,
    pub client_id: i64,
    pub at: i64,
});

entity!(peer_event, "peer_event" {
    #[sea_orm(primary_key)]
    pub id: i64,
    pub kind: String,
    pub platform: String,
    pub actor_id: Option<i64>,
    pub target_id: Option<i64>,
    pub channel_id: Option<i64>,
    pub client_id: i64,
    pub at: i64,
});

entity!(list_event, "list_event" {
    #[sea_orm(primary_key)]
    pub id: i64,
    pub picture_id: i64,
    pub kind: String,
    pub at: i64,
    pub md5: Option<String>,
    pub pdq: Option<String>,
    pub description: String,
    pub labels: String,
    pub action: String,
    pub reworkings: String,
    pub original: Option<String>,
});
