//! Another Ethos, whose list this one follows. Only two routes under its address are ever asked, whatever it answers.

use std::time::Duration;

use ethos_domain::{
    Action, Details, Invalid, ListEventKind, Md5, Pdq, feed::FeedEntry, picture_file, shortened,
};
use ethos_store::FeedPosition;
use reqwest::{Method, Response, StatusCode, Url, header::RETRY_AFTER};
use serde::Deserialize;
use tokio::time::timeout;

use super::{Endpoint, describe, is_loopback};

const CHANGES_A_PAGE: usize = 200;
/// A page of the longest descriptions fits.
const LONGEST_PAGE: usize = 8 << 20;
const LONGEST_REFUSAL: usize = 4096;
const LONGEST_SILENCE: Duration = Duration::from_secs(20);
const LONGEST_ANSWER: Duration = Duration::from_secs(300);
const USUAL_WAIT: Duration = Duration::from_secs(10);
const LONGEST_WAIT: Duration = Duration::from_secs(600);
const LONGEST_CURSOR: usize = 200;

pub struct Publisher(Endpoint);

pub struct Changes {
    pub entries: Vec<FeedEntry>,
    pub next: FeedPosition,
    pub has_more: bool,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Setback {
    #[error("The publisher is limiting the rate of requests.")]
    Wait(Duration),
    #[error("The publisher's history has changed, as after a restore from a backup, so it is read again.")]
    Rewound,
    #[error("The publisher answered \"not found\". Check that the address is that of an Ethos console.")]
    NotFound,
    #[error("The publisher's answer is too long.")]
    TooLong,
    #[error("{0}")]
    Failed(String),
}

/// The address as it is stored: a console's, with no slash at its end.
pub fn base_url(text: &str) -> Result<String, Invalid> {
    let url = Url::parse(text.trim()).map_err(|_| {
        Invalid::new("Give the publisher's whole address, such as https://ethos.example.org.")
    })?;
    if url.scheme() != "https" && !(url.scheme() == "http" && is_loopback(&url)) {
        return Err(Invalid::new(
            "The address must begin with https://, so that nobody on the way can read the secret or change the list. \
             Only a loopback address, such as 127.0.0.1, may use http://.",
        ));
    }
    if !url.username().is_empty()
        || url.password().is_some()
        || url.query().is_some()
        || url.fragment().is_some()
    {
        return Err(Invalid::new("Give the address with no password, ? or # in it."));
    }
    Ok(url.as_str().trim_end_matches('/').into())
}

impl Publisher {
    /// The address is checked again, since it may have come from a backup.
    pub fn at(url: &str) -> Result<Self, Invalid> {
        let url = Url::parse(&base_url(url)?).map_err(|error| Invalid(error.to_string()))?;
        Ok(Self(Endpoint::new(url)))
    }

    pub async fn changes(&self, secret: &str, since: &FeedPosition) -> Result<Changes, Setback> {
        let limit = CHANGES_A_PAGE.to_string();
        let given =
            [("limit", Some(&limit)), ("since", since.cursor.as_ref()), ("mark", since.mark.as_ref())];
        let given = given.into_iter().filter_map(|(name, value)| Some((name, value?)));
        let query = form_urlencoded::Serializer::new(String::new()).extend_pairs(given).finish();
        let page = self.get(secret, &format!("changes?{query}"), LONGEST_PAGE).await?;
        read_changes(&page, since)
    }

    pub async fn original(&self, secret: &str, md5: Md5) -> Result<Vec<u8>, Setback> {
        self.get(secret, &format!("pictures/{md5}/original"), picture_file::MAX_BYTES as usize).await
    }

    async fn get(&self, secret: &str, path: &str, most_bytes: usize) -> Result<Vec<u8>, Setback> {
        let request = self.0.request(Method::GET, &format!("api/v1/{path}")).map_err(unreachable)?;
        let request = request.bearer_auth(secret).timeout(LONGEST_ANSWER);
        let response = patiently(request.send()).await?;
        let status = response.status();
        Err(match status {
            StatusCode::OK => return body(response, most_bytes).await,
            StatusCode::TOO_MANY_REQUESTS => Setback::Wait(wait_asked_for(&response)),
            StatusCode::CONFLICT => Setback::Rewound,
            StatusCode::NOT_FOUND => Setback::NotFound,
            StatusCode::UNAUTHORIZED => Setback::Failed(
                "The publisher refused the secret (HTTP 401). It may have been revoked: ask for a new one.".into(),
            ),
            StatusCode::FORBIDDEN => Setback::Failed(
                "The publisher has not given this secret the right \"mirror\" (HTTP 403). Ask its master for it.".into(),
            ),
            _ if status.is_redirection() => Setback::Failed(format!(
                "The publisher answered with a redirect (HTTP {}), and those are not followed. Subscribe at its own address.",
                status.as_u16()
            )),
            _ => Setback::Failed(format!("The publisher answered HTTP {}.{}", status.as_u16(), its_reason(response).await)),
        })
    }
}

fn unreachable(why: String) -> Setback {
    Setback::Failed(format!("The publisher did not answer: {why}."))
}

async fn patiently<T>(work: impl Future<Output = reqwest::Result<T>>) -> Result<T, Setback> {
    let silent = |_| unreachable(format!("it was silent for {} seconds", LONGEST_SILENCE.as_secs()));
    timeout(LONGEST_SILENCE, work).await.map_err(silent)?.map_err(|error| unreachable(describe(error)))
}

async fn body(mut response: Response, most_bytes: usize) -> Result<Vec<u8>, Setback> {
    let mut body = Vec::with_capacity(response.content_length().unwrap_or(0).min(most_bytes as u64) as usize);
    while let Some(chunk) = patiently(response.chunk()).await? {
        if body.len() + chunk.len() > most_bytes {
            return Err(Setback::TooLong);
        }
        body.extend_from_slice(&chunk);
    }
    Ok(body)
}

fn wait_asked_for(response: &Response) -> Duration {
    let seconds = response.headers().get(RETRY_AFTER).and_then(|value| value.to_str().ok()?.parse().ok());
    seconds.map_or(USUAL_WAIT, Duration::from_secs).clamp(Duration::from_secs(1), LONGEST_WAIT)
}

async fn its_reason(response: Response) -> String {
    let answer = serde_json::from_slice(&body(response, LONGEST_REFUSAL).await.unwrap_or_default());
    let answer: serde_json::Value = answer.unwrap_or_default();
    let reason = answer["error"].as_str().map(|reason| shortened(reason, 200).replace(char::is_control, " "));
    reason.map(|reason| format!(" It said: {reason}")).unwrap_or_default()
}

#[derive(Deserialize)]
struct Page {
    items: Vec<Change>,
    next_cursor: String,
    next_mark: Option<String>,
    has_more: bool,
}

/// Its words are read one by one, since a later release may know more of them.
#[derive(Deserialize)]
struct Change {
    kind: ListEventKind,
    id: i64,
    md5: Option<Md5>,
    pdq: Option<Pdq>,
    description: String,
    labels: Vec<String>,
    action: String,
    #[serde(default)]
    reworkings: String,
    original: Option<String>,
}

fn read_changes(answer: &[u8], since: &FeedPosition) -> Result<Changes, Setback> {
    let foreign =
        || Setback::Failed("The answer is not an Ethos's feed of changes. Check the address.".into());
    let Page { items, next_cursor, next_mark, has_more } =
        serde_json::from_slice(answer).map_err(|_| foreign())?;
    let stands_still = items.is_empty() || since.cursor.as_ref() == Some(&next_cursor);
    let is_too_long = |text: &String| text.len() > LONGEST_CURSOR;
    if (has_more && stands_still) || is_too_long(&next_cursor) || next_mark.as_ref().is_some_and(is_too_long)
    {
        return Err(foreign());
    }
    if !items.is_empty() && next_mark.is_none() {
        return Err(Setback::Failed("The publisher's release of Ethos is too old to be followed.".into()));
    }
    let entries = items.into_iter().filter_map(Change::entry).collect();
    Ok(Changes { entries, next: FeedPosition { cursor: Some(next_cursor), mark: next_mark }, has_more })
}

impl Change {
    fn entry(self) -> Option<FeedEntry> {
        let labels = self.labels.iter().filter_map(|label| label.parse().ok()).collect();
        let description: String = self.description.chars().take(Details::MAX_DESCRIPTION).collect();
        let entry = FeedEntry {
            remote_id: self.id,
            md5: self.md5,
            pdq: self.pdq,
            details: Details::new(&description, labels, self.action.parse().unwrap_or(Action::Nothing))
                .ok()?,
            reworkings: self.reworkings.parse().unwrap_or_default(),
            original: self.md5.and(self.original).and_then(|original| original.parse().ok()),
            is_listed: self.kind != ListEventKind::Removed,
        };
        (entry.md5.is_some() || entry.pdq.is_some()).then_some(entry)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn an_address_is_https_or_loopback() {
        for (given, stored) in [
            (" https://Ethos.example/list/ ", "https://ethos.example/list"),
            ("http://127.0.0.2:3000", "http://127.0.0.2:3000"),
            ("http://[::1]:3000/", "http://[::1]:3000"),
            ("http://localhost", "http://localhost"),
        ] {
            assert_eq!(base_url(given).as_deref(), Ok(stored));
        }
        for given in [
            "ethos.example",
            "http://ethos.example",
            "http://127.0.0.1.example",
            "http://localhost@ethos.example",
            "ftp://127.0.0.1",
            "https://me:secret@ethos.example",
            "https://ethos.example/?a=",
        ] {
            assert!(base_url(given).is_err(), "{given}");
        }
    }

    #[test]
    fn a_later_releases_words_do_no_harm_and_a_feed_that_goes_nowhere_is_refused() {
        let change = json!({
            "kind": "added", "id": 1, "md5": "0cc175b9c0f1b6a831c399e269772661", "description": "a\u{1b}b",
            "labels": ["SCAM", "NOVEL"], "action": "SMITE", "reworkings": "smite", "original": "hologram",
        });
        let read = |items: serde_json::Value, cursor: &str| {
            let page = json!({ "items": items, "next_cursor": cursor, "next_mark": "m", "has_more": true });
            read_changes(page.to_string().as_bytes(), &FeedPosition { cursor: Some("1".into()), mark: None })
        };
        let entry = read(json!([change]), "2").unwrap().entries.remove(0);
        assert_eq!(entry.details, Details::new("ab", "scam".parse().unwrap(), Action::Nothing).unwrap());
        assert_eq!((entry.reworkings, entry.original), (Default::default(), None));
        assert!(read(json!([change]), "1").is_err() && read(json!([]), "2").is_err());
    }
}
