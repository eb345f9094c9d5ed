//! How the log puts a change to a record.

use ethos_domain::{Details, Picture, Reworkings, Status};

/// A sentence for the log about the fields, and another about the status.
pub fn describe(old: &Picture, details: &Details, status: Status, reworkings: Reworkings) -> Vec<String> {
    let fields = [
        ("description", format!("\"{}\"", old.details.description), format!("\"{}\"", details.description)),
        ("labels", old.details.labels.to_string(), details.labels.to_string()),
        ("action", old.details.action.to_string(), details.action.to_string()),
        ("reworkings", old.reworkings.to_string(), reworkings.to_string()),
    ];
    let changed = fields.into_iter().filter(|(_, old, new)| old != new);
    let changes: Vec<_> =
        changed.map(|(field, old, new)| format!("the {field} from {old} to {new}")).collect();
    let edited = (!changes.is_empty()).then(|| format!("Changed {}.", changes.join("; ")));
    let decided =
        (status != old.status).then(|| format!("Changed the picture from {} to {status}.", old.status));
    edited.into_iter().chain(decided).collect()
}
