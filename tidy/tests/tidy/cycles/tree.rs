//! Reads a crate's modules: the names that each has, and the paths that it mentions. Tests are left out.

use std::collections::BTreeMap;

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::{
    Attribute, Item, Meta, Token, UseTree, Visibility,
    parse::{ParseStream, Parser},
    punctuated::Punctuated,
    visit::{self, Visit},
};

use crate::{
    sources::Sources,
    tokens::{self, Path},
};

/// Modules by their paths. The root's is empty.
pub type Tree = BTreeMap<Path, Module>;

#[derive(Default)]
pub struct Module {
    pub file: String,
    pub names: Vec<Name>,
    pub mentions: Vec<Mention>,
    /// With `#[macro_use]`, its macros are known everywhere without an import.
    pub shares_macros: bool,
}

pub struct Name {
    /// A glob is called `*`, and a macro ends in `!`.
    pub name: String,
    pub is_private: bool,
    pub origin: Origin,
}

pub enum Origin {
    Defined,
    Imported(Path),
    /// It is handed to a macro that makes items, so it may be the name of one.
    Guessed,
}

pub struct Mention {
    pub path: Path,
    pub is_import: bool,
}

pub fn read(root: &str, sources: &Sources) -> Tree {
    let folder = root.rsplit_once('/').map_or("", |(folder, _)| folder);
    let mut reader = Reader { sources, folder, tree: Tree::new(), at: Path::new() };
    reader.read_file(root);
    reader.tree
}

struct Reader<'a> {
    sources: &'a Sources,
    folder: &'a str,
    tree: Tree,
    at: Path,
}

impl Reader<'_> {
    fn module(&mut self) -> &mut Module {
        self.tree.entry(self.at.clone()).or_default()
    }

    fn read_file(&mut self, file: &str) {
        let syntax = syn::parse_file(&self.sources[file]);
        let syntax = syntax.unwrap_or_else(|error| panic!("cannot read {file}: {error}"));
        let items = if syntax.attrs.iter().any(asks_for_tests) { &[] } else { &syntax.items[..] };
        self.read_items(file, items);
    }

    fn read_items(&mut self, file: &str, items: &[Item]) {
        self.module().file = file.into();
        for item in items.iter().filter(|item| !is_for_tests(item)) {
            self.module().names.extend(names_of(item));
            visit::visit_item(self, item);
        }
    }

    fn import(&mut self, mut path: Path, tree: &UseTree, is_private: bool) {
        let (last, name) = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.import(path, &step.tree, is_private);
            }
            UseTree::Group(group) => {
                return group.items.iter().for_each(|tree| self.import(path.clone(), tree, is_private));
            }
            UseTree::Name(name) => (Some(&name.ident), None),
            UseTree::Rename(rename) => (Some(&rename.ident), Some(rename.rename.to_string())),
            UseTree::Glob(_) => (None, Some("*".into())),
        };
        path.extend(last.filter(|last| *last != "self").map(ToString::to_string));
        let name = name.or(path.last().cloned()).unwrap_or_default();
        self.module().names.push(Name { name, is_private, origin: Origin::Imported(path.clone()) });
        self.module().mentions.push(Mention { path, is_import: true });
    }

    fn mention(&mut self, path: Path) {
        self.module().mentions.push(Mention { path, is_import: false });
    }
}

impl Visit<'_> for Reader<'_> {
    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        let file = self.module().file.clone();
        self.at.push(item.ident.to_string());
        self.module().shares_macros =
            item.attrs.iter().any(|attribute| attribute.path().is_ident("macro_use"));
        if let Some((_, items)) = &item.content {
            self.read_items(&file, items);
        } else {
            let stem = format!("{}/{}", self.folder, self.at.join("/"));
            let mut files = [format!("{stem}.rs"), format!("{stem}/mod.rs")].into_iter();
            let file = files.find(|file| self.sources.contains_key(file));
            self.read_file(&file.unwrap_or_else(|| panic!("the module {stem} has no file")));
        }
        self.at.pop();
    }

    /// An import inside a function is taken for the whole module's.
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.import(Path::new(), &item.tree, matches!(item.vis, Visibility::Inherited));
    }

    fn visit_path(&mut self, path: &syn::Path) {
        if path.leading_colon.is_none() {
            self.mention(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        }
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        match call.path.get_ident() {
            Some(name) => self.mention(vec![format!("{name}!")]),
            None => self.visit_path(&call.path),
        }
        tokens::paths(call.tokens.clone()).into_iter().for_each(|path| self.mention(path));
    }

    fn visit_meta_list(&mut self, list: &syn::MetaList) {
        tokens::paths(list.tokens.clone()).into_iter().for_each(|path| self.mention(path));
    }

    /// `pub(in crate::a)` uses nothing.
    fn visit_visibility(&mut self, _: &Visibility) {}

    fn visit_impl_item(&mut self, item: &syn::ImplItem) {
        if !is_for_tests(item) {
            visit::visit_impl_item(self, item);
        }
    }

    fn visit_field(&mut self, field: &syn::Field) {
        if !is_for_tests(field) {
            visit::visit_field(self, field);
        }
    }

    fn visit_stmt(&mut self, statement: &syn::Stmt) {
        if !is_for_tests(statement) {
            visit::visit_stmt(self, statement);
        }
    }
}

fn names_of(item: &Item) -> Vec<Name> {
    let (name, visibility) = match item {
        Item::Const(item) => (&item.ident, &item.vis),
        Item::Enum(item) => (&item.ident, &item.vis),
        Item::Fn(item) => (&item.sig.ident, &item.vis),
        Item::Static(item) => (&item.ident, &item.vis),
        Item::Struct(item) => (&item.ident, &item.vis),
        Item::Trait(item) => (&item.ident, &item.vis),
        Item::Type(item) => (&item.ident, &item.vis),
        Item::Union(item) => (&item.ident, &item.vis),
        Item::Macro(syn::ItemMacro { ident: Some(name), .. }) => {
            return vec![Name { name: format!("{name}!"), is_private: true, origin: Origin::Defined }];
        }
        Item::Macro(item) => {
            let words =
                item.mac.tokens.clone().into_iter().filter(|token| matches!(token, TokenTree::Ident(_)));
            let guess =
                |word: TokenTree| Name { name: word.to_string(), is_private: false, origin: Origin::Guessed };
            return words.map(guess).collect();
        }
        _ => return Vec::new(),
    };
    let is_private = matches!(visibility, Visibility::Inherited);
    vec![Name { name: name.to_string(), is_private, origin: Origin::Defined }]
}

/// syn has no one way to ask a node for its attributes, so they are read from the front of its tokens.
fn is_for_tests(node: &impl ToTokens) -> bool {
    let attributes = |input: ParseStream| {
        let attributes = input.call(Attribute::parse_outer)?;
        input.parse::<TokenStream>().map(|_| attributes)
    };
    attributes.parse2(node.to_token_stream()).is_ok_and(|attributes| attributes.iter().any(asks_for_tests))
}

fn asks_for_tests(attribute: &Attribute) -> bool {
    attribute.path().is_ident("cfg") && attribute.parse_args().is_ok_and(|condition| needs_tests(&condition))
}

fn needs_tests(condition: &Meta) -> bool {
    match condition {
        Meta::List(list) if list.path.is_ident("all") => list
            .parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated)
            .is_ok_and(|conditions| conditions.iter().any(needs_tests)),
        _ => condition.path().is_ident("test"),
    }
}
