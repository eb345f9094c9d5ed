//! The tables of what admins and operators do from inside Telegram.

entity!(exemption, "exemption" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub group_id: i64,
    #[sea_orm(primary_key, auto_increment = false)]
    pub user_id: i64,
    pub name: String,
    pub activity_id: i64,
});

entity!(sent_messages, "sent_messages" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub sender_id: i64,
    #[sea_orm(primary_key, auto_increment = false)]
    pub group_id: i64,
    #[sea_orm(primary_key, auto_increment = false)]
    pub seen_by: i64,
    pub messages: String,
    pub oldest_at: i64,
});

entity!(waiting_command, "waiting_command" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub activity_id: i64,
    pub command: String,
    pub ends_at: i64,
    pub shown_at: Option<String>,
});

entity!(spam_report, "spam_report" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub activity_id: i64,
    #[sea_orm(primary_key, auto_increment = false)]
    pub picture_id: i64,
    pub group_id: i64,
    pub bot_id: i64,
    pub admin_id: i64,
    pub admin_name: String,
    pub file_key: String,
    pub effect: String,
    pub holds_until: Option<i64>,
    pub is_told: bool,
    pub is_undone: bool,
});

entity!(exhibit, "exhibit" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub activity_id: i64,
    pub at: i64,
    pub text: String,
    pub picture_id: Option<i64>,
    pub thumbnail: Option<Vec<u8>>,
});

entity!(command_menu, "command_menu" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub bot_id: i64,
    #[sea_orm(primary_key, auto_increment = false)]
    pub group_id: i64,
    pub content: String,
});

entity!(operator_invitation, "operator_invitation" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub operator_id: i64,
    pub digest: String,
    pub ends_at: i64,
});

entity!(operator_chat, "operator_chat" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub operator_id: i64,
    pub person_id: i64,
    pub person_name: String,
    pub bot_id: i64,
    pub hears: String,
    pub told_up_to: i64,
});

entity!(alert, "alert" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub trouble: String,
    pub since: i64,
    pub told: Option<String>,
});

entity!(alert_delivery, "alert_delivery" {
    #[sea_orm(primary_key)]
    pub id: i64,
    pub text: String,
    pub at: i64,
    pub not_before: i64,
});
