//! The tables of the classifier, of the words in pictures, and of proposals.

entity!(lesson, "lesson" {
    #[sea_orm(primary_key)]
    pub id: i64,
    pub is_spam: bool,
    pub source: String,
    pub group_id: i64,
    pub given_by: String,
    pub activity_id: Option<i64>,
    pub at: i64,
    pub digest: i64,
    pub points: i32,
    pub text: Option<String>,
    pub features: Vec<u8>,
});

entity!(talker, "talker" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub group_id: i64,
    #[sea_orm(primary_key, auto_increment = false)]
    pub user_id: i64,
    pub since: i64,
    pub lessons: i32,
});

entity!(learning, "learning" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: i32,
    pub changes: i64,
    pub changes_learnt: i64,
    pub due_at: Option<i64>,
});

entity!(classifier, "classifier" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub changes_learnt: i64,
    pub training: String,
    pub model: Vec<u8>,
});

entity!(reading, "reading" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub picture_id: i64,
    pub has_words: bool,
    pub text: String,
    pub folded_text: String,
    pub codes: String,
});

entity!(proposal, "proposal" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub picture_id: i64,
    pub reason: String,
    pub is_trusted: bool,
    pub report_id: i64,
    pub at: i64,
    pub gone_revision: Option<i64>,
});
