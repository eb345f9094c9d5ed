//! The tables of join challenges, first messages and votes.

entity!(prompt, "prompt" {
    #[sea_orm(primary_key)]
    pub id: i64,
    pub bot_id: i64,
    pub group_id: i64,
    pub private_to: Option<i64>,
    pub message_id: Option<i32>,
    pub answer: i32,
    pub state: String,
    pub created_at: i64,
});

entity!(challenge, "challenge" {
    #[sea_orm(primary_key)]
    pub id: i64,
    pub bot_id: i64,
    pub group_id: i64,
    pub user_id: i64,
    pub user_name: String,
    pub is_request: bool,
    pub state: String,
    pub activity_id: i64,
    pub prompt_id: Option<i64>,
    pub joined_at: i64,
    pub deadline: Option<i64>,
    pub muted_until: Option<i64>,
    pub was_muted_until: Option<i64>,
    pub is_muted: bool,
    pub has_entered: bool,
});

entity!(trace, "trace" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub group_id: i64,
    #[sea_orm(primary_key, auto_increment = false)]
    pub user_id: i64,
    #[sea_orm(primary_key, auto_increment = false)]
    pub message_id: i32,
    pub at: i64,
});

entity!(topic, "topic" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub group_id: i64,
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: i32,
    pub is_open: bool,
    pub seen_at: i64,
});

entity!(newcomer, "newcomer" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub group_id: i64,
    #[sea_orm(primary_key, auto_increment = false)]
    pub user_id: i64,
    pub joined_at: Option<i64>,
    pub passed_at: Option<i64>,
    pub caught_at: Option<i64>,
    pub messages_passed: i32,
});

entity!(vote, "vote" {
    #[sea_orm(primary_key)]
    pub id: i64,
    pub bot_id: i64,
    pub group_id: i64,
    pub message_id: i32,
    pub topic_id: Option<i32>,
    pub suspect_id: i64,
    pub suspect_name: String,
    pub is_established: bool,
    pub opener_id: Option<i64>,
    pub quorum: i32,
    pub opened_at: i64,
    pub deadline: i64,
    pub is_open: bool,
    pub prompt_id: i64,
    pub activity_id: i64,
});

entity!(ballot, "ballot" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub vote_id: i64,
    #[sea_orm(primary_key, auto_increment = false)]
    pub voter_id: i64,
    pub is_spam: bool,
    pub is_admin: bool,
});

entity!(model_day, "model_day" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub day: i64,
    pub calls: i64,
    pub by_strangers: i64,
});
