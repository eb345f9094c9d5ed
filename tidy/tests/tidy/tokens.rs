//! Finds paths among bare tokens, which reaches into macros and passes over comments and strings.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// The names between the `::` of a path.
pub type Path = Vec<String>;

/// Every path, a lone name included. `a::{b, c}` gives `a::b` and `a::c`. What follows a dot is no path.
pub fn paths(tokens: TokenStream) -> Vec<Path> {
    let tokens: Vec<_> = tokens.into_iter().collect();
    let mut found: Vec<Path> = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        let goes_on = matches!(&tokens[..at], [.., TokenTree::Ident(_), a, b] if is(a, ":") && is(b, ":"));
        let is_member = matches!(&tokens[..at], [.., a, b] if !is(a, ".") && is(b, "."));
        let mut start = || if goes_on { found.pop().unwrap_or_default() } else { Path::new() };
        match token {
            TokenTree::Ident(_) if is_member => found.push(Path::new()),
            TokenTree::Ident(name) => {
                let path = [start(), vec![name.to_string()]].concat();
                found.push(path);
            }
            TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => {
                let start = start();
                found.extend(paths(group.stream()).into_iter().map(|end| [start.clone(), end].concat()));
            }
            TokenTree::Group(group) => found.extend(paths(group.stream())),
            TokenTree::Punct(_) | TokenTree::Literal(_) => {}
        }
    }
    found.retain(|path| !path.is_empty());
    found
}

pub fn of(file: &str, text: &str) -> TokenStream {
    text.parse().unwrap_or_else(|error| panic!("cannot read {file}: {error}"))
}

/// Whether a token is this name or this punctuation mark.
pub fn is(token: &TokenTree, text: &str) -> bool {
    match token {
        TokenTree::Ident(name) => name == text,
        TokenTree::Punct(mark) => text.chars().eq([mark.as_char()]),
        TokenTree::Group(_) | TokenTree::Literal(_) => false,
    }
}

#[test]
fn paths_are_found_at_any_depth() {
    let found = paths(of("", r#"a::{b, c::d}; [e::f(g.h, 0..i::J, "k::l")] // m::n"#));
    let found: Vec<_> = found.iter().map(|path| path.join("::")).collect();
    assert_eq!(found, ["a::b", "a::c::d", "e::f", "g", "i::J"]);
}
