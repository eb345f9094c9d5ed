//! Completes the OpenAPI document with what all routes have in common.

use utoipa::{
    OpenApi,
    openapi::{
        self, ContentBuilder, HeaderBuilder, ObjectBuilder, Ref, ResponseBuilder, Type,
        path::Operation,
        security::{Http, HttpAuthScheme, SecurityRequirement, SecurityScheme},
    },
};

use super::{ApiError, rest, words};

const SCHEME: &str = "secret";

const REFUSALS: [(u16, &str); 8] = [
    (400, "A field or a parameter is wrong"),
    (401, "The secret or the signature is missing, wrong or revoked"),
    (403, "The client lacks the right"),
    (404, "There is no such record"),
    (408, "The body took over a minute to arrive"),
    (413, "Over 30 MB, 20 attachments or 1,000 peers"),
    (429, "Over the rate limit, or the server is busy"),
    (500, "A fault of the server's"),
];

#[derive(OpenApi)]
#[openapi(
    info(title = "Ethos-MD5SUM", description = "One human-approved list of spam pictures, and a blacklist of spammers. Unknown fields are ignored, and answers may gain fields."),
    // Those that only parameters use are not found by themselves.
    components(schemas(ApiError, words::Cursor, words::Status, words::Label, words::Action))
)]
struct Frame;

pub fn complete(routes: openapi::OpenApi) -> openapi::OpenApi {
    let mut document = Frame::openapi().merge_from(routes);
    document.info.license = None;
    document
        .components
        .get_or_insert_default()
        .add_security_scheme(SCHEME, SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer)));
    for (path, item) in &mut document.paths.paths {
        for (is_a_read, operation) in
            [(true, &mut item.get), (false, &mut item.post), (false, &mut item.patch)]
        {
            if let Some(operation) = operation {
                add_refusals(operation, path);
                if path.starts_with("/api/v1/") {
                    let rights = rest::rights_for(is_a_read, path).iter();
                    operation.security = Some(
                        rights.map(|right| SecurityRequirement::new(SCHEME, [right.as_str()])).collect(),
                    );
                }
            }
        }
    }
    document
}

fn add_refusals(operation: &mut Operation, path: &str) {
    for (status, description) in
        REFUSALS.into_iter().filter(|(status, _)| *status != 404 || path.contains('{'))
    {
        let content = ContentBuilder::new().schema(Some(Ref::from_schema_name("Error"))).build();
        let mut response =
            ResponseBuilder::new().description(description).content("application/json", content);
        if matches!(status, 413 | 429) {
            let seconds = HeaderBuilder::new()
                .schema(Some(ObjectBuilder::new().schema_type(Type::Integer)))
                .description(Some("Seconds to wait"));
            response = response.header("Retry-After", seconds.build());
        }
        operation.responses.responses.insert(status.to_string(), response.build().into());
    }
}
