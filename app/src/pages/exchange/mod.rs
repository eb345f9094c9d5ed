//! Import and export.

mod api;
mod import;

use ethos_domain::{
    Status,
    exchange::{BARE_HASHES, ExportFormat},
};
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
        (ExportFormat::Bundle.as_str(), "Bundle", "A zip with the pictures, for another Ethos"),
        (ExportFormat::Csv.as_str(), "CSV", "Hashes and details, for Excel and Google Sheets"),
        (ExportFormat::JsonLines.as_str(), "JSON Lines", "Hashes and every field, for programs"),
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
                <p class="hint">{BARE_HASHES}" It holds nothing about people or groups, and nothing from a subscription that you have not approved."</p>
                <Choices legend="Format" name="format" options=formats chosen=ExportFormat::Bundle.as_str() />
                <fieldset><legend>"Statuses"</legend><div class="chips">{Status::ALL.iter().map(status).collect_view()}</div></fieldset>
                <button>"Download"</button>
            </form>
        </section>
    }
}
