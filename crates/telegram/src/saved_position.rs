//! The stored form of a bot's position in its updates.

use std::collections::BTreeMap;

use ethos_store::Result;
use grammers_client::session::types::{ChannelState, UpdatesState};
use serde::{Deserialize, Serialize};

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Saved {
    pub pts: i32,
    pub qts: i32,
    pub date: i32,
    pub seq: i32,
    pub channels: BTreeMap<i64, i32>,
}

pub fn decode(json: &str) -> Result<UpdatesState> {
    Ok(serde_json::from_str::<Saved>(json)?.into())
}

impl From<Saved> for UpdatesState {
    fn from(saved: Saved) -> Self {
        let channels = saved.channels.into_iter().map(|(id, pts)| ChannelState { id, pts }).collect();
        Self { pts: saved.pts, qts: saved.qts, date: saved.date, seq: saved.seq, channels }
    }
}
