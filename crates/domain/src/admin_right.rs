//! The rights that Telegram gives a group's admins one by one.

word! {
    AdminRight, "an admin's right" {
        /// Being an admin at all.
        Admin = "admin",
        Delete = "delete",
        Ban = "ban",
        Info = "info",
        Invite = "invite",
        Post = "post",
    }
}

impl AdminRight {
    /// As Telegram's apps have it in English.
    pub fn name(self) -> &'static str {
        match self {
            Self::Admin => "Admin",
            Self::Delete => "Delete messages",
            Self::Ban => "Ban users",
            Self::Info => "Change group info",
            Self::Invite => "Invite users",
            Self::Post => "Post messages",
        }
    }
}

/// Those of a person's own rights that the bot asks about before it acts for them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Powers {
    pub delete: bool,
    pub ban: bool,
    pub info: bool,
}

impl Powers {
    pub const NONE: Self = Self { delete: false, ban: false, info: false };
    pub const ALL: Self = Self { delete: true, ban: true, info: true };
}
