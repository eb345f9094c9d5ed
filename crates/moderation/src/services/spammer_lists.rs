//! CAS and lols.bot. Whatever is not a clear answer is "unknown", and is not remembered.

use std::time::Duration;

use ethos_domain::{SenderId, Timestamp};
use ethos_rules::facts::Lookup;
use lru::LruCache;
use parking_lot::Mutex;
use reqwest::{Method, Url};
use serde_json::Value;
use tokio::sync::Semaphore;

use super::{Endpoint, fetch};

const TIMEOUT: Duration = Duration::from_secs(3);
const REMEMBERED_FOR: Duration = Duration::from_secs(3600);
const REMEMBERED: usize = 20_000;
const AT_A_TIME: usize = 32;

pub struct SpammerLists(Vec<Source>);

struct Source {
    name: &'static str,
    endpoint: Endpoint,
    path: &'static str,
    /// Whether an answer says that they are listed, if it says either.
    read: fn(&Value, SenderId) -> Option<bool>,
    answers: Mutex<LruCache<SenderId, (bool, Timestamp)>>,
    turns: Semaphore,
}

impl SpammerLists {
    /// `None` turns one off.
    pub fn new(cas: Option<Url>, lols: Option<Url>) -> Self {
        let source = |name, base, path, read| Source {
            name,
            endpoint: Endpoint::new(base),
            path,
            read,
            answers: Mutex::new(crate::bounded_cache(REMEMBERED)),
            turns: Semaphore::new(AT_A_TIME),
        };
        let cas = cas.map(|base| source("CAS", base, "check?user_id=", read_cas as fn(&_, _) -> _));
        Self(
            cas.into_iter()
                .chain(lols.map(|base| source("lols.bot", base, "account?id=", read_lols)))
                .collect(),
        )
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Listed if either says so, and clean only if both do.
    pub async fn look_up(&self, who: SenderId) -> Lookup {
        let answers = futures::future::join_all(self.0.iter().map(|source| source.look_up(who))).await;
        let weight = |answer: &Lookup| match answer {
            Lookup::Listed(_) => 0,
            Lookup::Unknown(_) => 1,
            Lookup::Clean => 2,
        };
        answers.into_iter().min_by_key(weight).unwrap_or(Lookup::Clean)
    }
}

impl Source {
    async fn look_up(&self, who: SenderId) -> Lookup {
        let known = self
            .answers
            .lock()
            .get(&who)
            .copied()
            .filter(|(_, at)| Timestamp::now().since(*at) < REMEMBERED_FOR);
        let answer = match known {
            Some((is_listed, _)) => Ok(is_listed),
            None => tokio::time::timeout(TIMEOUT, self.ask(who))
                .await
                .unwrap_or(Err("it did not answer in 3 s".into())),
        };
        match answer {
            Ok(true) => Lookup::Listed(self.name),
            Ok(false) => Lookup::Clean,
            Err(why) => Lookup::Unknown(format!("{} gave no verdict: {why}.", self.name)),
        }
    }

    async fn ask(&self, who: SenderId) -> Result<bool, String> {
        let _turn = self.turns.acquire().await;
        let (status, body) =
            fetch(self.endpoint.request(Method::GET, &format!("{}{who}", self.path))?).await?;
        let is_listed = (self.read)(&body, who).filter(|_| status.is_success());
        let is_listed =
            is_listed.ok_or_else(|| format!("its answer was not understood (HTTP {})", status.as_u16()))?;
        self.answers.lock().put(who, (is_listed, Timestamp::now()));
        Ok(is_listed)
    }
}

/// `ok: false` is how CAS says both "clean" and "error".
fn read_cas(body: &Value, _: SenderId) -> Option<bool> {
    let says_not_found =
        |key: &&str| body[*key].as_str().is_some_and(|text| text.to_lowercase().contains("not found"));
    match body["ok"].as_bool()? {
        true => body["result"]
            .as_object()
            .is_some_and(|record| !record.is_empty() && record.get("offenses") != Some(&0.into()))
            .then_some(true),
        false => (body["error_code"].is_null() && ["description", "error"].iter().any(says_not_found))
            .then_some(false),
    }
}

/// Here `ok` is the service's health.
fn read_lols(body: &Value, who: SenderId) -> Option<bool> {
    let is_about_them = body["user_id"].as_i64().is_none_or(|id| id == who.0);
    body["banned"].as_bool().filter(|_| body["ok"] == true && is_about_them)
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn only_a_clear_answer_is_a_verdict() {
        let cas = [
            (json!({"ok": true, "result": {"offenses": 1}}), Some(true)),
            (json!({"ok": false, "description": "Record not found."}), Some(false)),
            (json!({"ok": false, "error": "Record not found."}), Some(false)),
            (json!({"ok": false, "error_code": 404, "description": "Not Found"}), None),
            (json!({"ok": true}), None),
            (json!({"ok": "true", "result": {"offenses": 1}}), None),
        ];
        let lols = [
            (json!({"ok": true, "user_id": 1, "banned": true}), Some(true)),
            (json!({"ok": true, "user_id": 1, "banned": false}), Some(false)),
            (json!({"ok": true, "user_id": 2, "banned": true}), None),
            (json!({"ok": false, "banned": true}), None),
            (json!({"ok": true}), None),
        ];
        assert_eq!(
            cas.each_ref().map(|(body, _)| read_cas(body, SenderId(1))),
            cas.each_ref().map(|(_, verdict)| *verdict)
        );
        assert_eq!(
            lols.each_ref().map(|(body, _)| read_lols(body, SenderId(1))),
            lols.each_ref().map(|(_, verdict)| *verdict)
        );
    }
}
