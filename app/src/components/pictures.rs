//! Pictures on a page, blurred where an operator should not meet them unawares.

use ethos_domain::{Picture, Reading};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Shown {
    pub picture: Picture,
    /// Why it is blurred, if it is.
    pub veil: Option<String>,
    #[serde(default)]
    pub reading: Reading,
    /// Why Ethos suspects it, if it is a proposal.
    #[serde(default)]
    pub suspicion: Option<String>,
}

impl Shown {
    /// Its words stand in for a missing description.
    pub fn title(&self) -> String {
        let details = &self.picture.details;
        details
            .lacks_description()
            .then(|| self.reading.gist())
            .flatten()
            .unwrap_or_else(|| details.description.clone())
    }
}

#[cfg(feature = "ssr")]
impl Shown {
    pub fn new(
        backend: &crate::backend::Backend,
        picture: Picture,
        reports: &[ethos_domain::Report],
    ) -> Self {
        // An approved picture has been looked at, so only its own labels count.
        let reports = if Self::is_unvetted(&picture) { reports } else { &[] };
        let mut labels = std::iter::once(&picture.details.labels)
            .chain(reports.iter().map(|report| &report.details.labels));
        let is_trusted = |report: &ethos_domain::Report| backend.cache.settings(report.group.id).trusted;
        let veil = match labels.find(|labels| labels.are_disturbing()) {
            Some(labels) => Some(format!("Labelled {labels}")),
            None => (!reports.is_empty() && !reports.iter().any(is_trusted)).then(|| {
                if reports.iter().all(|report| report.group.id.is_client()) {
                    "From an API client"
                } else {
                    "From a group that is not trusted"
                }
                .into()
            }),
        };
        Self { picture, veil, reading: Reading::default(), suspicion: None }
    }

    /// Gives each what has been read in it, and why it was proposed.
    pub async fn annotate(
        backend: &crate::backend::Backend,
        shown: Vec<&mut Self>,
    ) -> ethos_store::Result<()> {
        let ids: Vec<_> =
            shown.iter().filter(|shown| shown.picture.file.is_some()).map(|shown| shown.picture.id).collect();
        if ids.is_empty() {
            return Ok(());
        }
        let (mut readings, mut proposals) =
            tokio::try_join!(backend.store.readings(&ids), backend.store.proposals(&ids))?;
        for shown in shown {
            shown.reading = readings.remove(&shown.picture.id).unwrap_or_default();
            shown.suspicion = proposals.remove(&shown.picture.id).map(|proposal| proposal.reason);
        }
        Ok(())
    }

    /// A variant is shown beside its original, whose labels then count too.
    pub fn beside(self, original: Option<&Picture>) -> Self {
        let labels =
            original.map(|original| &original.details.labels).filter(|labels| labels.are_disturbing());
        Self { veil: self.veil.or(labels.map(|labels| format!("Its original is labelled {labels}"))), ..self }
    }

    pub async fn all(
        backend: &crate::backend::Backend,
        pictures: Vec<Picture>,
    ) -> ethos_store::Result<Vec<Self>> {
        let unvetted: Vec<_> =
            pictures.iter().filter(|picture| Self::is_unvetted(picture)).map(|picture| picture.id).collect();
        let mut reports = backend.store.reports(&unvetted).await?;
        let show = |picture: Picture| {
            let reports = reports.remove(&picture.id).unwrap_or_default();
            Self::new(backend, picture, &reports)
        };
        let mut all: Vec<_> = pictures.into_iter().map(show).collect();
        Self::annotate(backend, all.iter_mut().collect()).await.map(|()| all)
    }

    fn is_unvetted(picture: &Picture) -> bool {
        matches!(picture.status, ethos_domain::Status::Pending | ethos_domain::Status::Rejected)
    }
}

#[component]
pub fn Thumbnail(shown: Shown) -> impl IntoView {
    let Shown { picture, veil, .. } = shown;
    let content = match picture.file {
        Some(_) => view! { <img src=format!("/pictures/{}/thumbnail", picture.id) alt="" loading="lazy" /> }
            .into_any(),
        None => {
            view! { <small>{if picture.is_forgotten { "Forgotten" } else { "Hash only" }}</small> }.into_any()
        }
    };
    let length = picture.file.and_then(|file| file.milliseconds).map(|length| {
        let length = (length > 0).then(|| format!(" {}", super::clock(length.max(1000))));
        view! { <span class="length">"Video"{length}</span> }
    });
    view! { <span class="thumbnail" class:blurred=veil.is_some()>{content}{length}</span> }
}

/// Blurs the pictures inside it until a box is ticked, which needs no wasm.
#[component]
pub fn Veiled(veil: Option<String>, children: Children) -> impl IntoView {
    let switch = |why: String| view! { <label class="reveal"><input type="checkbox" />"Show the picture"<small>{why}</small></label> };
    view! { <div class="veiled" class:blurred=veil.is_some()>{veil.clone().map(switch)}{children()}</div> }
}
