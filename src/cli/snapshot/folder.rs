//! A folder of snapshots. A rule file has one snapshot there, whatever path it is named by.
//!
//! A snapshot is named by its file's path under some root, and an index says whose each one is. For a
//! snapshot that the index lacks, the root is the one under which most of the folder's names are files.

use super::{Mode, beside, owner};
use crate::cli::store;
use crate::syntax::{self, Diagnostic};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Component, Path, PathBuf};

const INDEX: &str = ".eqbase-index.json";
/// The version of the index's format. A reader for each earlier version must stay.
const FORMAT: u64 = 1;

#[derive(Default, PartialEq, Serialize, Deserialize)]
struct SnapshotIndex {
    format: u64,
    /// For each snapshot, the path from the folder to its rule file.
    #[serde(default)]
    snapshots: BTreeMap<String, String>,
}

pub struct Folder {
    path: PathBuf,
    /// The snapshots that are there, each by its name without `.snap`.
    names: BTreeSet<PathBuf>,
    /// The absolute path of the rule file for a name.
    owners: BTreeMap<PathBuf, PathBuf>,
    /// For a root, how many of the snapshots are named under it.
    support: FxHashMap<PathBuf, usize>,
    stored: SnapshotIndex,
}

/// The absolute path, with the links among its folders followed.
fn located(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    match (absolute.canonicalize(), absolute.parent(), absolute.file_name()) {
        (Ok(folder), ..) if folder.is_dir() => folder,
        (_, Some(parent), Some(name)) => located(parent).join(name),
        _ => absolute,
    }
}

fn path_between(from: &Path, to: &Path) -> PathBuf {
    let common = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
    let up = from.components().skip(common).map(|_| Component::ParentDir);
    up.chain(to.components().skip(common)).collect()
}

fn read_index(path: &Path) -> Result<SnapshotIndex, Diagnostic> {
    if !path.exists() {
        return Ok(SnapshotIndex { format: FORMAT, ..SnapshotIndex::default() });
    }
    match serde_json::from_str::<SnapshotIndex>(&syntax::read_text(path)?) {
        Ok(index) if index.format == FORMAT => Ok(index),
        Ok(SnapshotIndex { format, .. }) => Err(Diagnostic::error(format!(
            "`{}` has format {format}, and this release reads up to format {FORMAT}",
            path.display()
        ))
        .hint("use the release that wrote it, or a later one")),
        Err(cause) => Err(Diagnostic::error(format!("`{}` is damaged: {cause}", path.display()))
            .hint("restore it, or delete it: `--accept` writes a new one")),
    }
}

impl Folder {
    /// `files` are those that the folder holds.
    pub fn open(path: &Path, files: &[PathBuf]) -> Result<Folder, Diagnostic> {
        let stored = read_index(&path.join(INDEX))?;
        let base = located(path);
        let names: BTreeSet<PathBuf> =
            files.iter().filter_map(|it| owner(it.strip_prefix(path).ok()?)).collect();
        let owners = stored.snapshots.iter().filter_map(|(snapshot, rules)| {
            let name = owner(Path::new(snapshot)).filter(|name| names.contains(name))?;
            Some((name, located(&base.join(rules))))
        });
        Ok(Folder {
            path: path.to_owned(),
            owners: owners.collect(),
            names,
            support: FxHashMap::default(),
            stored,
        })
    }

    /// The rule file that the index gives for a name, unless that is gone or has moved.
    fn living_owner(&self, name: &Path) -> Option<&PathBuf> {
        self.owners.get(name).filter(|rules| rules.exists())
    }

    fn support(&mut self, root: &Path) -> usize {
        if let Some(known) = self.support.get(root) {
            return *known;
        }
        let is_under = |name: &&PathBuf| match self.living_owner(name) {
            Some(rules) => *rules == root.join(name),
            None => root.join(name).exists(),
        };
        let support = self.names.iter().filter(is_under).count();
        self.support.insert(root.to_owned(), support);
        support
    }

    /// Whether the snapshot of this name may be taken as that of the file under `root`. If another file
    /// has as good a claim, it may be read and not replaced.
    fn is_available(&mut self, root: &Path, name: &Path, mode: Mode) -> bool {
        if self.living_owner(name).is_some() {
            return false;
        }
        if !self.names.contains(name) {
            return true;
        }
        let own = self.support(root);
        let others = root.ancestors().skip(1).filter(|other| other.join(name).exists());
        let best = others.map(|other| self.support(other)).max();
        best.is_none_or(|best| best < own || best == own && mode == Mode::Compare)
    }

    /// The snapshot of a rule file, which was `found_in` a path that the user named.
    pub fn snapshot(&mut self, rules: &Path, found_in: &Path, mode: Mode) -> PathBuf {
        let file = located(rules);
        if let Some((name, _)) = self.owners.iter().find(|(_, owner)| **owner == file) {
            return beside(&self.path.join(name));
        }
        let typed = located(found_in);
        let mut candidates = Vec::new();
        for root in file.ancestors().skip(1) {
            let name = file.strip_prefix(root).unwrap_or(&file).to_owned();
            if self.is_available(root, &name, mode) {
                let is_typed = root == typed;
                candidates.push(((self.names.contains(&name), self.support(root), is_typed), name));
            }
        }
        let best = candidates.into_iter().rev().max_by_key(|(merit, _)| *merit);
        let whole = || file.components().skip(1).collect();
        let name = best.map_or_else(whole, |(_, name)| name);
        self.owners.insert(name.clone(), file.clone());
        beside(&self.path.join(name))
    }

    /// The snapshots whose rule files were in one of the `folders`, and are gone.
    pub fn stale(&mut self, folders: &[PathBuf]) -> Vec<PathBuf> {
        let folders = folders.iter().filter(|it| it.is_dir()).map(|it| located(it)).collect_vec();
        let mut roots = Vec::new();
        for folder in &folders {
            let ancestors = folder.ancestors().collect_vec().into_iter().rev();
            roots.extend(ancestors.max_by_key(|root| self.support(root)));
        }
        let is_stale = |name: &&PathBuf| {
            let owners = match self.owners.get(*name) {
                Some(rules) => vec![rules.clone()],
                None => roots.iter().map(|root| root.join(name)).collect(),
            };
            let was_tested = |rules: &PathBuf| folders.iter().any(|it| rules.starts_with(it));
            let is_beside = self.path.join(name).exists();
            owners.iter().any(was_tested) && !owners.iter().any(|it| it.exists()) && !is_beside
        };
        self.names.iter().filter(is_stale).map(|name| beside(&self.path.join(name))).collect()
    }

    pub fn save_index(&mut self) -> Result<(), Diagnostic> {
        let base = located(&self.path);
        let text = |path: PathBuf| path.iter().map(|it| it.to_string_lossy()).join("/");
        let written = self.owners.iter().filter(|(name, _)| beside(&self.path.join(name)).exists());
        let entries =
            written.map(|(name, rules)| (text(beside(name)), text(path_between(&base, rules))));
        let index = SnapshotIndex { format: FORMAT, snapshots: entries.collect() };
        if index == self.stored {
            return Ok(());
        }
        let text =
            serde_json::to_string_pretty(&index).expect("an index has only strings for keys");
        self.stored = index;
        store::replace(&self.path.join(INDEX), &(text + "\n"))
    }
}
