//! Reading what a caller sent, within limits, into types whose errors name their field.

use std::{collections::HashMap, hash::Hash, sync::Arc, time::Duration};

use axum::{
    body::{Body, Bytes},
    extract::{FromRequestParts, Request},
    http::{HeaderMap, StatusCode, header, request::Parts},
};
use futures::StreamExt;
use parking_lot::Mutex;
use serde::de::DeserializeOwned;

use super::{ApiError, Result};

pub const LARGEST_BODY: usize = 30_000_000;
/// A body up to this long is not worth counting, nor handing to another thread.
const SHORT_BODY: usize = 64 * 1024;
/// Of longer bodies, from one sender and from all together. So one sender alone cannot shut the others out.
const MOST_BYTES_OF_ONE: usize = 2 * LARGEST_BODY;
const MOST_BYTES_OF_ALL: usize = 3 * LARGEST_BODY;
const TIME_TO_SEND: Duration = Duration::from_secs(60);
const TIME_TO_DISCARD: Duration = Duration::from_secs(5);

/// The bytes in hand, by who sent them.
pub struct Intake<K>(Arc<Mutex<HashMap<K, usize>>>);

impl<K> Default for Intake<K> {
    fn default() -> Self {
        Self(Arc::default())
    }
}

/// One body's part of them.
struct Room<K: Hash + Eq> {
    held: Arc<Mutex<HashMap<K, usize>>>,
    sender: K,
    bytes: usize,
}

impl<K: Hash + Eq + Copy> Room<K> {
    fn widen(&mut self, more: usize) -> Result<()> {
        let mut held = self.held.lock();
        let own = held.get(&self.sender).unwrap_or(&0) + more;
        if own > MOST_BYTES_OF_ONE || held.values().sum::<usize>() + more > MOST_BYTES_OF_ALL {
            return Err(ApiError::busy());
        }
        held.insert(self.sender, own);
        self.bytes += more;
        Ok(())
    }
}

impl<K: Hash + Eq> Drop for Room<K> {
    fn drop(&mut self) {
        self.held.lock().retain(|sender, bytes| {
            *bytes -= if *sender == self.sender { self.bytes } else { 0 };
            *bytes > 0
        });
    }
}

#[derive(Clone)]
pub struct Payload {
    pub bytes: Bytes,
    _room: Arc<dyn Send + Sync>,
}

impl<K: Hash + Eq + Copy + Send + Sync + 'static> Intake<K> {
    pub async fn read(&self, sender: K, headers: &HeaderMap, body: Body) -> Result<Payload> {
        let too_large = || ApiError::too_large("body", "The body is larger than 30 MB.");
        let announced = headers
            .get(header::CONTENT_LENGTH)
            .and_then(|length| length.to_str().ok()?.parse::<usize>().ok());
        if announced > Some(LARGEST_BODY) {
            discard(headers, body);
            return Err(too_large());
        }
        let (mut chunks, mut bytes) = (body.into_data_stream(), Vec::new());
        let mut room = Room { held: Arc::clone(&self.0), sender, bytes: 0 };
        let read = async {
            while let Some(chunk) = chunks.next().await {
                let chunk = chunk.map_err(|cause| {
                    ApiError::invalid("body", format!("The body could not be read: {cause}."))
                })?;
                match bytes.len() + chunk.len() {
                    ..=SHORT_BODY => {}
                    length if length > LARGEST_BODY => return Err(too_large()),
                    _ => room.widen(chunk.len())?,
                }
                bytes.extend_from_slice(&chunk);
            }
            Ok(())
        };
        let too_slow = |_| {
            ApiError::new(StatusCode::REQUEST_TIMEOUT, "The body did not arrive within a minute.").of("body")
        };
        if let Err(refusal) = tokio::time::timeout(TIME_TO_SEND, read).await.map_err(too_slow)? {
            discard(&HeaderMap::new(), Body::from_stream(chunks));
            return Err(refusal);
        }
        Ok(Payload { bytes: bytes.into(), _room: Arc::new(room) })
    }
}

/// Many clients read no answer until they have sent everything, and would see only a broken connection.
pub fn discard(headers: &HeaderMap, body: Body) {
    // One who has asked first has sent nothing.
    if !headers.contains_key(header::EXPECT) {
        let chunks = body.into_data_stream().take_while(|chunk| std::future::ready(chunk.is_ok()));
        tokio::spawn(tokio::time::timeout(TIME_TO_DISCARD, chunks.count()));
    }
}

impl Payload {
    pub fn is_long(&self) -> bool {
        self.bytes.len() > SHORT_BODY
    }

    pub async fn json<T: DeserializeOwned + Send + 'static>(&self) -> Result<T> {
        let bytes = self.bytes.clone();
        if self.is_long() { ethos_moderation::blocking(move || json(&bytes)).await } else { json(&bytes) }
    }
}

pub fn json<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    // serde would also take an array, for the fields in their order.
    if !text.trim_ascii_start().starts_with(b"{") {
        return Err(ApiError::invalid("body", "The body is not a JSON object."));
    }
    let mut json = serde_json::Deserializer::from_slice(text);
    let not_json = |cause: &serde_json::Error| {
        ApiError::invalid("body", format!("The body is not valid JSON: {cause}."))
    };
    let value = serde_path_to_error::deserialize(&mut json).map_err(|error| {
        if error.inner().is_data() { at_its_field(&error) } else { not_json(error.inner()) }
    })?;
    json.end().map(|()| value).map_err(|cause| not_json(&cause))
}

fn at_its_field(error: &serde_path_to_error::Error<impl std::fmt::Display>) -> ApiError {
    let (path, cause) = (error.path().to_string(), error.inner().to_string());
    let cause = cause.rsplit_once(" at line ").map_or(&*cause, |(cause, _)| cause);
    // These two are reported at the object that holds the field.
    let named = ["missing field `", "duplicate field `"]
        .iter()
        .find_map(|start| cause.strip_prefix(start)?.strip_suffix('`'));
    let field = [Some(path.trim_end_matches(".?")).filter(|path| !matches!(*path, "." | "?")), named]
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join(".");
    ApiError::invalid(&field, format!("{field}: {cause}"))
}

/// The parameters in the address.
pub struct Params<T>(pub T);

impl<T: DeserializeOwned, S: Sync> FromRequestParts<S> for Params<T> {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        let pairs = form_urlencoded::parse(parts.uri.query().unwrap_or_default().as_bytes());
        serde_path_to_error::deserialize(serde_urlencoded::Deserializer::new(pairs))
            .map(Self)
            .map_err(|error| at_its_field(&error))
    }
}

pub fn refuse_unread(request: Request, refusal: ApiError) -> ApiError {
    let (parts, body) = request.into_parts();
    discard(&parts.headers, body);
    refusal
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn one_sender_cannot_take_all_the_room() {
        let intake = Intake::default();
        let read = async |sender| intake.read(sender, &HeaderMap::new(), vec![0; LARGEST_BODY].into()).await;
        let held = [read('a').await.unwrap(), read('a').await.unwrap()];
        assert!(read('a').await.is_err());
        let other = read('b').await.unwrap();
        assert!(read('c').await.is_err());
        drop((held, other));
        assert!(intake.0.lock().is_empty());
    }
}
