//! The API's reference page, drawn from the OpenAPI document. It needs no script and nothing from another host.

use axum::response::Html;
use leptos::prelude::*;
use serde_json::Value;

pub fn page(document: &Value) -> Html<String> {
    let operations: Vec<_> = entries(&document["paths"])
        .flat_map(|(path, item)| {
            entries(item).map(move |(method, operation)| (method.to_uppercase(), path, operation))
        })
        .collect();
    let link = |(method, path, operation): &(String, &String, &Value)| {
        view! { <li><a href=format!("#{}", text(&operation["operationId"]))><code>{format!("{method} {path}")}</code></a><span class="hint">{text(&operation["summary"])}</span></li> }
    };
    let refusals = operations
        .iter()
        .flat_map(|(.., operation)| entries(&operation["responses"]))
        .filter(|(status, _)| !status.starts_with('2'));
    let refusals: std::collections::BTreeMap<_, _> =
        refusals.map(|(status, answer)| (status.clone(), text(&answer["description"]))).collect();
    let body = view! {
        <main class="reference">
            <h1>"Ethos-MD5SUM API"</h1>
            <p>{text(&document["info"]["description"])}" This page is made from "<a href="/api/openapi.json">"the OpenAPI document"</a>"."</p>
            <ul class="card rows">{operations.iter().map(link).collect_view()}</ul>
            {operations.iter().map(|(method, path, found)| operation(method, path, found)).collect_view()}
            <section class="card">
                <h2>"Refusals"</h2>
                <p>"Each is an "<a href="#Error">"Error"</a>". A 413 or 429 has the header Retry-After."</p>
                <ul class="rows">{refusals.into_iter().map(|(status, cause)| view! { <li><code>{status}</code>{cause}</li> }).collect_view()}</ul>
            </section>
            {entries(&document["components"]["schemas"]).map(|(name, found)| schema(name, found)).collect_view()}
        </main>
    };
    Html(format!(
        "<!DOCTYPE html><html lang=en><meta charset=utf-8><meta name=viewport content='width=device-width'>\
         <title>API · Ethos</title><link rel=stylesheet href=/pkg/ethos.css><link rel=icon href=/favicon.svg>{}",
        body.to_html()
    ))
}

fn operation(method: &str, path: &str, operation: &Value) -> AnyView {
    let right = operation["security"][0]["secret"][0]
        .as_str()
        .map(|right| format!("Needs `Authorization: Bearer <secret>`, and the right `{right}`."));
    let parameters = items(&operation["parameters"]).map(|given| {
        row(text(&given["name"]), given["required"] == true, &given["schema"], &given["description"])
    });
    let bodies = entries(&operation["requestBody"]["content"])
        .map(|(kind, body)| row("Body".into(), false, &body["schema"], &kind.as_str().into()));
    let answers = entries(&operation["responses"]).filter(|(status, _)| status.starts_with('2'));
    let answers = answers.map(|(status, answer)| {
        row(status.clone(), false, &answer["content"]["application/json"]["schema"], &answer["description"])
    });
    view! {
        <section class="card" id=text(&operation["operationId"])>
            <h2><code>{format!("{method} {path}")}</code></h2>
            <p><b>{text(&operation["summary"])}". "</b>{prose(&text(&operation["description"]))}</p>
            {right.map(|right| view! { <p class="hint">{prose(&right)}</p> })}
            <ul class="rows">{parameters.chain(bodies).chain(answers).collect_view()}</ul>
        </section>
    }
    .into_any()
}

fn schema(name: &str, schema: &Value) -> AnyView {
    let is_required = |field: &String| items(&schema["required"]).any(|name| name == field);
    let fields = entries(&schema["properties"])
        .map(|(name, field)| row(name.clone(), is_required(name), field, description(field)));
    view! {
        <section class="card" id=name.to_owned()>
            <h2>{name.replace('_', " of ")}</h2>
            <p>{prose(&text(&schema["description"]))}</p>
            {schema.get("properties").is_none().then(|| view! { <p>{kind(schema)}</p> })}
            <ul class="rows">{fields.collect_view()}</ul>
        </section>
    }
    .into_any()
}

fn row(name: String, is_required: bool, schema: &Value, description: &Value) -> AnyView {
    view! {
        <li>
            <span><code>{name}</code>{is_required.then(|| view! { <small>" required"</small> })}</span>
            <span>{kind(schema)}</span>
            <span class="hint">{prose(&text(description))}</span>
        </li>
    }
    .into_any()
}

/// That of an optional reference stands beside the reference.
fn description(field: &Value) -> &Value {
    items(&field["oneOf"]).chain([field]).find_map(|choice| choice.get("description")).unwrap_or(&Value::Null)
}

fn kind(schema: &Value) -> AnyView {
    let either = |choices: Vec<AnyView>| {
        choices
            .into_iter()
            .enumerate()
            .map(|(place, choice)| view! { {(place > 0).then_some(" or ")}{choice} })
            .collect_view()
            .into_any()
    };
    if let Some(name) = schema["$ref"].as_str().and_then(|path| path.rsplit('/').next()) {
        view! { <a href=format!("#{name}")>{name.replace('_', " of ")}</a> }.into_any()
    } else if let Some(item) = schema.get("items") {
        view! { "list of "{kind(item)} }.into_any()
    } else if let Some(value) = schema.get("additionalProperties") {
        view! { "map of "{kind(value)} }.into_any()
    } else if schema.get("oneOf").is_some() {
        either(items(&schema["oneOf"]).map(kind).collect())
    } else if schema.get("enum").is_some() {
        either(items(&schema["enum"]).map(|word| view! { <code>{text(word)}</code> }.into_any()).collect())
    } else {
        either(
            items(&schema["type"])
                .chain(Some(&schema["type"]).filter(|kind| kind.is_string()))
                .map(|kind| text(kind).into_any())
                .collect(),
        )
    }
}

/// With code between backticks.
fn prose(source: &str) -> AnyView {
    let part = |(index, part): (usize, &str)| {
        if index % 2 == 0 {
            part.to_owned().into_any()
        } else {
            view! { <code>{part.to_owned()}</code> }.into_any()
        }
    };
    source.split('`').enumerate().map(part).collect_view().into_any()
}

fn text(value: &Value) -> String {
    value.as_str().unwrap_or_default().into()
}

fn entries(value: &Value) -> impl Iterator<Item = (&String, &Value)> {
    value.as_object().into_iter().flatten()
}

fn items(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}
