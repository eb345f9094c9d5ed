//! The tables of people, flags and the trust score.

entity!(person, "person" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: i64,
    pub name: String,
    pub folded_name: String,
    pub first_seen_at: Option<i64>,
    pub last_seen_at: Option<i64>,
    pub blacklisted_at: Option<i64>,
    pub by_hand: Option<String>,
    pub is_by_score: bool,
    pub changed_at: i64,
    pub revision: i64,
    pub address: Option<String>,
    pub username: Option<String>,
});

entity!(flag, "flag" {
    #[sea_orm(primary_key)]
    pub id: i64,
    pub person_id: i64,
    pub group_id: i64,
    pub bot_id: Option<i64>,
    pub admin_id: Option<i64>,
    pub admin_name: Option<String>,
    pub message_id: Option<i32>,
    pub is_automatic: bool,
    pub reason: String,
    pub at: i64,
    pub state: String,
    pub is_trusted: bool,
    pub activity_id: Option<i64>,
});

entity!(whereabouts, "whereabouts" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub person_id: i64,
    #[sea_orm(primary_key, auto_increment = false)]
    pub group_id: i64,
    pub seen_at: i64,
    pub enforcement: Option<String>,
    pub activity_id: Option<i64>,
});

entity!(letter, "letter" {
    #[sea_orm(primary_key)]
    pub id: i64,
    pub person_id: i64,
    pub text: String,
    pub at: i64,
});

entity!(phrase, "phrase" {
    #[sea_orm(primary_key)]
    pub id: i64,
    pub list: String,
    pub text: String,
});
