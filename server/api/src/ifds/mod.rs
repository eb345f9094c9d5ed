//! Version 1 of the Internet Federation Database Standard.

mod answer;
mod envelope;
mod query;

use std::{collections::BTreeMap, sync::Arc};

use axum::{Extension, Json, body::Body, extract::State, http::HeaderMap};
use ethos_domain::{
    Client, Right, Visitor,
    federation::{Address, Subject},
};
use ethos_moderation::federation::{self, Attachment, Known, Query};
use serde::de::DeserializeOwned;

use self::{answer::Answer, envelope::Envelope, query::QueryDocument};
use super::{
    Api, ApiError, Result,
    callers::Caller,
    intake::{self, Payload},
    lanes::Lane,
};

/// Ask about an event
///
/// RECON answers what is known of each peer named, and from a trusted client also records them and the event. ANALYZE adds
/// the judgement that a bot would make. REPORT files the attachments as pending pictures and flags the sender, both for an
/// operator to decide.
///
/// The document carries its own signature, which does not cover the rest of it: use HTTPS between hosts.
#[utoipa::path(post, path = "/api/ifds/v1/query", tag = "IFDS", request_body = QueryDocument, responses((status = 200, description = "The answer for its subject_type", body = Answer)))]
pub async fn query(
    State(api): State<Arc<Api>>,
    Extension(visitor): Extension<Visitor>,
    headers: HeaderMap,
    body: Body,
) -> Result<Json<Answer>> {
    let payload = api.documents.read(visitor, &headers, body).await?;
    let envelope: Envelope = parse(&api, &payload).await?;
    let caller = envelope.sender(&api, visitor).await?;
    let answer = admit(&api, caller.clone(), &envelope, &payload).await;
    if let Some(caller) = caller {
        api.callers.count(&caller, answer.is_err());
    }
    answer.map(Json)
}

/// All that is done with a body before the database is asked, short of checking who sent it.
pub fn read_document(body: &[u8]) -> Result<(Subject, Query)> {
    intake::json::<Envelope>(body)?.check_size()?;
    intake::json::<QueryDocument>(body)?.read()
}

async fn parse<T: DeserializeOwned + Send + 'static>(api: &Api, payload: &Payload) -> Result<T> {
    let (is_long, payload) = (payload.is_long(), payload.clone());
    let parse = async move { payload.json().await };
    if is_long { api.lanes.run(Lane::Heavy, parse).await } else { parse.await }
}

async fn admit(
    api: &Arc<Api>,
    caller: Option<Arc<Caller>>,
    envelope: &Envelope,
    payload: &Payload,
) -> Result<Answer> {
    caller.iter().try_for_each(|caller| caller.spend_a_request())?;
    envelope.check_size()?;
    let (subject, query) = parse::<QueryDocument>(api, payload).await?.read()?;
    let needed = if subject == Subject::Report { Right::Report } else { Right::Query };
    if caller.as_ref().is_some_and(|caller| !caller.client.may(needed)) {
        return Err(ApiError::lacks(needed).of("subject_type"));
    }
    let has_bytes = query.attachments.values().any(|attachment| matches!(attachment, Attachment::Bytes(_)));
    let (query, is_report) = (Arc::new(query), subject == Subject::Report);
    if let Some(caller) = caller.clone().filter(|caller| !is_report && caller.client.may(Right::Trusted)) {
        let (store, query) = (api.store.clone(), Arc::clone(&query));
        let discover = async move { Ok(federation::discover(&store, &caller.client, &query).await?) };
        api.lanes.run(Lane::Writing, discover).await?;
    }
    let lane = match (is_report, has_bytes || payload.is_long()) {
        (true, _) => Lane::Writing,
        (false, true) => Lane::Heavy,
        (false, false) => Lane::Reading,
    };
    // Outside the lanes, which are too narrow for many to gather. It holds one connection at most.
    let peers = if lane == Lane::Reading { api.recon.of(&api.store, &query).await? } else { None };
    let (shared, payload) = (Arc::clone(api), payload.clone());
    let work = async move {
        // Its room in memory stands for what was decoded from it too.
        let _payload = payload;
        answer(&shared, caller.as_ref().map(|caller| &caller.client), subject, &query, peers).await
    };
    api.lanes.run(lane, work).await
}

async fn answer(
    Api { store, cache, .. }: &Api,
    client: Option<&Client>,
    subject: Subject,
    query: &Query,
    peers: Option<BTreeMap<Address, Known>>,
) -> Result<Answer> {
    if subject == Subject::Report {
        let client = client.ok_or_else(|| {
            ApiError::unauthorised("client_totp_signature", "Only a known client may REPORT.")
        })?;
        if query.attachments.is_empty() && query.suspect().is_none() {
            return Err(ApiError::invalid(
                "attachments",
                "A REPORT needs attachments or a sender: from_peer, or to_peer in a ban, kick or restriction.",
            ));
        }
        return Ok(Answer::receipt(federation::report(store, cache, client, query).await?));
    }

    let peers = match peers {
        Some(peers) => peers,
        None => federation::recon(store, query).await?,
    };
    let is_public = client.is_none();
    if subject == Subject::Recon {
        return Ok(Answer::recon(peers, is_public));
    }
    // A group's own settings would tell the public that Ethos is in that group.
    let group = query.channel.as_ref().and_then(|channel| channel.telegram_group()).filter(|_| !is_public);
    let analysis = federation::analyze(store, cache, query, &peers, group).await?;
    Ok(Answer::analysis(peers, analysis, is_public))
}
