//! What an operator can decide of a waiting picture, and how each decision is put into words.

use ethos_domain::{Picture, Reworkings, Status, plural};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    Approve,
    ApproveWithReworkings,
    Reject,
}

impl Choice {
    pub fn status(self) -> Status {
        if self == Self::Reject { Status::Rejected } else { Status::Live }
    }

    pub fn reworkings(self) -> Option<Reworkings> {
        (self == Self::ApproveWithReworkings).then_some(Reworkings::Remove)
    }
}

/// `pictures` are as the server left them.
pub fn describe(pictures: &[Picture], status: Status) -> String {
    let which = match pictures {
        [] => return String::new(),
        [one] => format!("picture {}", one.id),
        several => plural(several.len() as u64, "picture"),
    };
    match status {
        Status::Live if pictures.iter().all(|picture| picture.reworkings == Reworkings::Remove) => {
            format!("Approved {which}, with reworkings.")
        }
        Status::Live => format!("Approved {which}."),
        Status::Pending if pictures.iter().any(|picture| picture.times_seen > 0) => {
            format!(
                "Took back {which}, which had been seen while live. Undo all, on a picture's page, lifts its bans."
            )
        }
        Status::Pending => format!("Took back {which}."),
        Status::Rejected | Status::Disabled => format!("Rejected {which}."),
    }
}
