//! The filters in a page's address. They are read here, on the server, whoever renders the page.

use std::str::FromStr;

use ethos_domain::{Day, Invalid, Status};
use ethos_store::{ActivityFilter, Page, PictureFilter};

pub struct Query(Vec<(String, String)>);

impl Query {
    pub const PAGE_SIZE: u64 = 48;

    /// A field that was left empty counts as not given.
    pub fn new(text: &str) -> Self {
        let pairs = form_urlencoded::parse(text.trim_start_matches('?').as_bytes());
        let trimmed = pairs.map(|(name, value)| (name.into_owned(), value.trim().to_owned()));
        Self(trimmed.filter(|(_, value)| !value.is_empty()).collect())
    }

    pub fn text(&self, name: &str) -> Option<String> {
        self.texts(name).next().map(Into::into)
    }

    pub fn get<T: FromStr<Err = Invalid>>(&self, name: &str) -> Result<Option<T>, Invalid> {
        self.texts(name).next().map(str::parse).transpose()
    }

    pub fn all<T: FromStr<Err = Invalid>>(&self, name: &str) -> Result<Vec<T>, Invalid> {
        self.texts(name).map(str::parse).collect()
    }

    pub fn page(&self) -> Page {
        let number: u32 = self.text("page").and_then(|number| number.parse().ok()).unwrap_or(1);
        Page { skip: u64::from(number.saturating_sub(1)) * Self::PAGE_SIZE, take: Self::PAGE_SIZE }
    }

    pub fn pictures(&self) -> Result<PictureFilter, Invalid> {
        Ok(PictureFilter {
            text: self.text("q"),
            statuses: self.all("status")?,
            labels: self.get("label")?,
            action: self.get("action")?,
            group: self.get("group")?,
            feed: self.text("feed"),
            ..PictureFilter::default()
        })
    }

    /// A rejected record needs no description, so those are left out unless they are asked for.
    pub fn incomplete_pictures(&self) -> Result<PictureFilter, Invalid> {
        let mut statuses = self.all("status")?;
        if statuses.is_empty() {
            statuses = vec![Status::Pending, Status::Live, Status::Disabled];
        }
        Ok(PictureFilter { statuses, only_incomplete: true, ..PictureFilter::default() })
    }

    pub fn activity(&self) -> Result<ActivityFilter, Invalid> {
        let show = self.text("show");
        Ok(ActivityFilter {
            kind: self.get("kind")?,
            actor: self.text("by"),
            person: self.text("person"),
            group: self.get("group")?,
            picture: self.get("picture")?,
            reason: self.text("why"),
            from: self.get("from")?.map(Day::start),
            until: self.get("to")?.map(|last: Day| last.plus(1).start()),
            only_failed: show.as_deref() == Some("failed"),
            only_standing_bans: show.as_deref() == Some("bans"),
            before: self.text("before").and_then(|id| id.parse().ok()),
        })
    }

    fn texts(&self, name: &str) -> impl Iterator<Item = &str> {
        self.0.iter().filter(move |(given, _)| given == name).map(|(_, value)| value.as_str())
    }
}
