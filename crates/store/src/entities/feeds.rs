//! The tables of subscriptions.

entity!(feed, "feed" {
    #[sea_orm(primary_key)]
    pub id: i64,
    pub name: String,
    pub url: String,
    pub sealed_secret: Option<Vec<u8>>,
    pub is_live: bool,
    pub labels: String,
    pub most_action: String,
    pub most_reworkings: String,
    pub state: String,
    pub cursor: Option<String>,
    pub mark: Option<String>,
    pub is_replaying: bool,
    pub heard_at: Option<i64>,
    pub last_error: Option<String>,
    pub last_error_at: Option<i64>,
    pub failing_since: Option<i64>,
});

entity!(feed_entry, "feed_entry" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub feed_id: i64,
    #[sea_orm(primary_key, auto_increment = false)]
    pub hash: String,
    pub remote_id: i64,
    pub md5: Option<String>,
    pub pdq: Option<String>,
    pub description: String,
    pub labels: String,
    pub action: String,
    pub reworkings: String,
    pub original: Option<String>,
    pub is_listed: bool,
    pub picture_id: Option<i64>,
    pub due_at: Option<i64>,
    pub failures: i32,
});

entity!(feed_removal, "feed_removal" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub feed_id: i64,
    #[sea_orm(primary_key, auto_increment = false)]
    pub user_id: i64,
    #[sea_orm(primary_key, auto_increment = false)]
    pub picture_id: i64,
    pub at: i64,
});
