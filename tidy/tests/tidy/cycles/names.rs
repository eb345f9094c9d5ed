//! Follows a path through imports and re-exports to the module that defines what it names.

use super::tree::{Mention, Name, Origin, Tree};
use crate::tokens::Path;

/// The module that defines what is mentioned, and those that re-export it on the way. A name from another
/// crate has none but the latter.
pub fn modules_behind(tree: &Tree, from: &Path, mention: &Mention) -> Vec<Path> {
    let mut search = Search { tree, asking: Vec::new() };
    let found = match &mention.path[..] {
        [name] if name.ends_with('!') => {
            let sharing = tree.iter().filter(|(_, module)| module.shares_macros);
            let defining = sharing.filter(|(_, module)| module.names.iter().any(|own| own.name == *name));
            return defining.map(|(path, _)| path.clone()).collect();
        }
        // Outside an import, a lone name is never a module, though a variable may be called like one.
        [name] if !mention.is_import => search.look_up(from, name, Wanted::Item, from),
        path => search.follow(from, path, Wanted::Either),
    };
    found.map(|found| [found.through, vec![found.module]].concat()).unwrap_or_default()
}

struct Found {
    /// The module that was named, or the one that holds the item that was.
    module: Path,
    is_module: bool,
    through: Vec<Path>,
}

impl Found {
    fn module(module: Path) -> Self {
        Self { module, is_module: true, through: Vec::new() }
    }

    fn item_in(module: &Path) -> Self {
        Self { module: module.clone(), is_module: false, through: Vec::new() }
    }
}

/// A module and a function may share a name.
#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    /// A module or a type, since more of the path follows.
    Parent,
    Item,
    Either,
}

struct Search<'a> {
    tree: &'a Tree,
    /// The look-ups under way, because globs may import each other.
    asking: Vec<(Path, String, Wanted)>,
}

impl Search<'_> {
    fn follow(&mut self, from: &Path, path: &[String], last: Wanted) -> Option<Found> {
        let mut found = Found::module(from.clone());
        for (at, name) in path.iter().enumerate() {
            let module = &found.module;
            let wanted = if at + 1 == path.len() { last } else { Wanted::Parent };
            let next = match name.as_str() {
                _ if !found.is_module => break,
                "crate" => Found::module(Path::new()),
                "self" => continue,
                "super" => Found::module(module.split_last()?.1.into()),
                _ if at == 0 => self.look_up(module, name, wanted, from)?,
                // The crate compiles, so a name that cannot be found is one that a macro makes there.
                _ => self.look_up(module, name, wanted, from).unwrap_or_else(|| Found::item_in(module)),
            };
            found = Found { through: [found.through, next.through].concat(), ..next };
        }
        Some(found)
    }

    fn look_up(&mut self, module: &Path, name: &str, wanted: Wanted, asker: &Path) -> Option<Found> {
        let question = (module.clone(), name.to_owned(), wanted);
        if self.asking.contains(&question) {
            return None;
        }
        self.asking.push(question);
        let child = [&module[..], &[name.to_owned()]].concat();
        let child = (wanted != Wanted::Item && self.tree.contains_key(&child)).then(|| Found::module(child));
        let found = match child {
            Some(child) if wanted == Wanted::Parent => Some(child),
            Some(child) => self.by_name(module, name, Wanted::Item, asker).or(Some(child)),
            None => self
                .by_name(module, name, wanted, asker)
                .or_else(|| self.by_glob(module, name, wanted, asker)),
        };
        self.asking.pop();
        found.filter(|found| !(found.is_module && wanted == Wanted::Item))
    }

    fn by_name(&mut self, module: &Path, name: &str, wanted: Wanted, asker: &Path) -> Option<Found> {
        let mut names = visible(self.tree, module, name, asker);
        names.sort_by_key(|name| matches!(name.origin, Origin::Guessed));
        let Origin::Imported(path) = &names.first()?.origin else { return Some(Found::item_in(module)) };
        let mut found = self.follow(module, path, wanted).unwrap_or_else(|| Found::item_in(module));
        found.through.push(module.clone());
        Some(found)
    }

    fn by_glob(&mut self, module: &Path, name: &str, wanted: Wanted, asker: &Path) -> Option<Found> {
        visible(self.tree, module, "*", asker).into_iter().find_map(|glob| {
            let Origin::Imported(path) = &glob.origin else { return None };
            let source = self.follow(module, path, Wanted::Parent).filter(|source| source.is_module)?;
            let mut found = self.look_up(&source.module, name, wanted, module)?;
            found.through.push(module.clone());
            Some(found)
        })
    }
}

fn visible<'a>(tree: &'a Tree, module: &Path, name: &str, asker: &Path) -> Vec<&'a Name> {
    let is_inside = asker.starts_with(module);
    tree[module].names.iter().filter(|own| own.name == name && (is_inside || !own.is_private)).collect()
}
