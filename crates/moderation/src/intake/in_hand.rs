//! An event that is being dealt with, as the metrics and a test's rest see it.

use crate::{
    clock::{self, Busy},
    vitals::{EVENTS_BEGUN, EVENTS_ENDED},
};

/// Counts an event from its making until it is dropped.
pub struct InHand {
    _busy: Busy,
}

impl InHand {
    pub fn begin() -> Self {
        EVENTS_BEGUN.add_one();
        let in_hand = Self { _busy: Busy::begin() };
        clock::note_work();
        in_hand
    }
}

impl Drop for InHand {
    fn drop(&mut self) {
        EVENTS_ENDED.add_one();
    }
}
