//! The classifier's lessons, as the server gives and changes them.

use ethos_domain::{Group, GroupId, Lesson, Training};
use leptos::{
    prelude::*,
    server_fn::codec::{MultipartData, MultipartFormData},
};
use serde::{Deserialize, Serialize};

use crate::Problem;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Schooling {
    /// Each group's spam and innocent lessons. Those with no group are from files.
    pub teachers: Vec<(Option<Group>, u64, u64)>,
    /// Of spam, and of innocent messages.
    pub needed: (u64, u64),
    pub training: Option<Training>,
    /// It has lessons that are due to be learnt.
    pub is_learning: bool,
    pub lessons: Vec<Lesson>,
    pub pages: u64,
    pub may_edit: bool,
}

#[server(endpoint = "lessons")]
pub async fn load_lessons(#[server(default)] query: String) -> Result<Schooling, Problem> {
    use ethos_score::Lessons;

    use crate::backend::query::Query;

    let ((backend, operator), query) =
        (crate::backend::require(ethos_domain::Role::Viewer)?, Query::new(&query));
    let which = ethos_store::WhichLessons {
        is_spam: query.text("kind").map(|kind| kind == "spam"),
        source: query.get("source")?,
        group: query.get("group")?,
        ..Default::default()
    };
    let store = &backend.store;
    let ((lessons, matching), counts, training, due_at) = tokio::try_join!(
        store.lessons(&which, query.page()),
        store.lesson_counts(),
        store.training(),
        store.training_due_at()
    )?;
    Ok(Schooling {
        teachers: counts.into_iter().map(|count| (count.group, count.spam, count.innocent)).collect(),
        needed: (Lessons::FEWEST_SPAM, Lessons::FEWEST_INNOCENT),
        training,
        is_learning: due_at.is_some(),
        lessons,
        pages: matching.div_ceil(query.page().take),
        may_edit: operator.role.may_edit(),
    })
}

/// If either file is refused, nothing is taught.
#[server(endpoint = "teach", input = MultipartFormData)]
pub async fn teach(data: MultipartData) -> Result<String, Problem> {
    use ethos_moderation::manage::lessons::{self, Messages};

    let ((backend, operator), mut files) =
        (crate::backend::require(ethos_domain::Role::Operator)?, Vec::new());
    for file in
        crate::components::read_fields(data).await?.into_iter().filter(|file| !file.file_name.is_empty())
    {
        let name = ethos_domain::shortened(&file.file_name, 100);
        let read = Messages::read(file.bytes, file.name == "spam").await;
        files.push(read.map_err(|cause| {
            Problem::Invalid(format!("{name} was refused, so nothing was taught. {cause}"))
        })?);
    }
    if files.is_empty() {
        return Err(Problem::Invalid("Choose a file first.".into()));
    }
    Ok(lessons::teach(&backend.store, &operator.name, files).await?)
}

/// One by its `id`, or a `group`'s, or with `files` those from files.
#[server(endpoint = "remove_lessons")]
pub async fn remove_lessons(
    id: Option<i64>,
    group: Option<GroupId>,
    #[server(default)] files: bool,
) -> Result<String, Problem> {
    use ethos_moderation::manage::lessons::{self, Which};

    let (backend, operator) = crate::backend::require(ethos_domain::Role::Operator)?;
    let which = id.map(Which::One).or(group.map(Which::OfGroup)).or(files.then_some(Which::FromFiles));
    let which = which.ok_or(Problem::Invalid("Say which lessons are to go.".into()))?;
    let removed = lessons::remove(&backend.store, &operator.name, which).await?;
    Ok(format!("Removed {}.", ethos_domain::plural(removed, "lesson")))
}
