//! Import and export.

mod api;
mod import;

use ethos_domain::{Status, exchange::ExportFormat};
use import::Import;
use leptos::prelude::*;

use crate::components::{Choices, Heading};

#[component]
pub fn ExchangePage() -> impl IntoView {
    view! {
        <Heading title="Import and export" />
        <div class="columns"><Import /><Export /></div>
    }
}

#[component]
fn Export() -> impl IntoView {
    let formats = vec![
        (ExportFormat::Csv.as_str(), "CSV", "For Excel and Google Sheets"),
        (ExportFormat::JsonLines.as_str(), "JSON Lines", "Every field, for programs"),
        (ExportFormat::Pdq.as_str(), "PDQ list", "Only the PDQ hashes"),
    ];
    let status = |status: &Status| {
        let name = status.as_str();
        view! { <label class="chip"><input type="checkbox" name="status" value=name checked={*status == Status::Live} />{name}</label> }
    };
    view! {
        <section class="card">
            <h2>"Export"</h2>
            <form action="/export">
                <p class="hint">"The records' hashes and details, without the pictures themselves."</p>
                <Choices legend="Format" name="format" options=formats chosen=ExportFormat::Csv.as_str() />
                <fieldset><legend>"Statuses"</legend><div class="chips">{Status::ALL.iter().map(status).collect_view()}</div></fieldset>
                <button>"Download"</button>
            </form>
        </section>
    }
}
