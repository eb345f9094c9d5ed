//! No modules use each other in a circle, so each can be read knowing only those below it.
//!
//! Siblings are judged at each level of the tree, each together with its descendants. A parent and its child
//! may use each other. Only paths are seen: the call of a method that another module defines is not.

mod examples;
mod names;
mod tree;

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use crate::{
    assert_none, manifests,
    sources::{self, Sources},
    tokens::Path,
};

/// For each module, the siblings that it uses, and the mentions by which it does.
type Graph = BTreeMap<Path, BTreeMap<Path, BTreeSet<String>>>;

/// The edge to cut is seldom one with more mentions than this.
const MENTIONS_SHOWN: usize = 4;

#[test]
fn no_modules_use_each_other_in_a_circle() {
    let mut found = Vec::new();
    for member in manifests::members() {
        let sources = sources::under(&format!("{}/src", member.folder));
        let roots = ["lib.rs", "main.rs"].map(|root| format!("{}/src/{root}", member.folder));
        let roots = Vec::from_iter(roots.iter().filter(|root| sources.contains_key(*root)));
        assert!(sources.is_empty() || !roots.is_empty(), "{} has no lib.rs or main.rs", member.folder);
        found.extend(roots.into_iter().flat_map(|root| faults(root, &sources)));
    }
    assert_none(&found);
}

/// The shortest cycle through each edge that lies on one.
fn faults(root: &str, sources: &Sources) -> Vec<String> {
    let graph = graph(&tree::read(root, sources));
    let mut cycles = BTreeSet::new();
    for (from, used) in &graph {
        for mut cycle in used.keys().filter_map(|to| shortest_way(&graph, to, from)) {
            // The same cycle is found from each of its edges, so all are turned to start at the same module.
            let first = (0..cycle.len()).min_by_key(|&at| cycle[at]).unwrap_or_default();
            cycle.rotate_left(first);
            cycles.insert(cycle);
        }
    }
    cycles.iter().map(|cycle| describe(root, cycle, &graph)).collect()
}

fn graph(tree: &tree::Tree) -> Graph {
    let mut graph = Graph::new();
    for (from, module) in tree {
        for mention in &module.mentions {
            for to in names::modules_behind(tree, from, mention) {
                // Where the two never part, one is the other's ancestor.
                let Some(fork) = from.iter().zip(&to).position(|(a, b)| a != b) else { continue };
                let edge = graph.entry(from[..=fork].into()).or_default().entry(to[..=fork].into());
                edge.or_default().insert(format!("{} in {}", mention.path.join("::"), module.file));
            }
        }
    }
    graph
}

fn shortest_way<'a>(graph: &'a Graph, start: &'a Path, end: &Path) -> Option<Vec<&'a Path>> {
    let mut seen = BTreeSet::from([start]);
    let mut ways = VecDeque::from([vec![start]]);
    while let Some(way) = ways.pop_front() {
        let last = *way.last()?;
        if last == end {
            return Some(way);
        }
        let next = graph.get(last).into_iter().flat_map(BTreeMap::keys).filter(|next| seen.insert(next));
        ways.extend(next.map(|next| [&way[..], &[next]].concat()));
    }
    None
}

fn describe(root: &str, cycle: &[&Path], graph: &Graph) -> String {
    let mut text = format!("A cycle under {root}:");
    for (&from, &to) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
        let mut mentions = Vec::from_iter(graph[from][to].iter().map(String::as_str));
        // A short name only repeats its import.
        let is_whole = |mention: &&str| mention.starts_with("crate::") || mention.starts_with("super::");
        if mentions.iter().any(is_whole) {
            mentions.retain(is_whole);
        }
        let more = mentions.split_off(mentions.len().min(MENTIONS_SHOWN)).len();
        text += &format!("\n  {} -> {}: {}", from.join("::"), to.join("::"), mentions.join(", "));
        if more > 0 {
            text += &format!(" and {more} more");
        }
    }
    text
}
