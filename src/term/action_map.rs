//! Sets of actions and renamings, the parameters of restriction, hiding and relabelling. Both say
//! what becomes of each action, and are interned so that a symbol stays small.

use super::pool::{Pool, by_contents};
use super::{Action, Name};
use itertools::Itertools;
use serde::{Deserialize, Deserializer, Serialize};
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum MapSort {
    Set,
    Renaming,
}

/// Whether what holds of an action also holds of its complement, as under CCS communication.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Pairing {
    Apart,
    Paired,
}

/// What becomes of an action: `None` if it is in the set, and otherwise its new name.
pub type Image = Option<Action>;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct MapContents {
    pub sort: MapSort,
    /// A map with a name is generic: it stands for every map that agrees with its entries. One
    /// without leaves all other actions as they are.
    pub name: Option<Name>,
    pub pairing: Pairing,
    pub entries: Vec<(Action, Image)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ActionMap(u32);

/// A generic map has no entry for this action.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Undecided(pub ActionMap, pub Action);

static MAPS: Pool<MapContents> = Pool::new();

impl ActionMap {
    /// `None` if `tau` is moved or renamed to, an action has two images, or an entry is of the other
    /// sort of map.
    pub fn new(mut contents: MapContents) -> Option<ActionMap> {
        let MapContents { sort, name, pairing, entries } = &mut contents;
        for (action, image) in entries.iter_mut() {
            let is_of_sort = match sort {
                MapSort::Set => image.is_none_or(|image| image == *action),
                MapSort::Renaming => image.is_some(),
            };
            if !is_of_sort {
                return None;
            }
            action.name().and(image.map_or(action.name(), Action::name))?;
            if *pairing == Pairing::Paired && matches!(action, Action::Co(_)) {
                (*action, *image) = (action.complement()?, image.and_then(Action::complement));
            }
        }
        entries.sort();
        entries.dedup();
        if !entries.iter().map(|(action, _)| action).all_unique() {
            return None;
        }
        entries.retain(|(action, image)| name.is_some() || *image != Some(*action));
        Some(ActionMap(MAPS.intern(contents)))
    }

    /// The map of which nothing is known but its name.
    pub fn generic(sort: MapSort, name: Name, pairing: Pairing) -> ActionMap {
        ActionMap::new(MapContents { sort, name: Some(name), pairing, entries: Vec::new() })
            .expect("a map without entries is well formed")
    }

    pub fn contents(self) -> &'static MapContents {
        MAPS.get(self.0)
    }

    /// A number for hashing. It may differ from run to run.
    pub(super) fn number(self) -> u32 {
        self.0
    }

    pub fn is_generic(self) -> bool {
        self.contents().name.is_some()
    }

    pub fn image(self, action: Action) -> Result<Image, Undecided> {
        let MapContents { name, pairing, entries, .. } = self.contents();
        if let (Pairing::Paired, Action::Co(plain)) = (pairing, action) {
            return Ok(self.image(Action::Name(plain))?.and_then(Action::complement));
        }
        // Equality is cheap, and the order compares text.
        let position = match entries.len() {
            ..=16 => entries.iter().position(|(listed, _)| *listed == action),
            _ => entries.binary_search_by(|(listed, _)| listed.cmp(&action)).ok(),
        };
        match position {
            Some(at) => Ok(entries[at].1),
            None if name.is_some() && action.name().is_some() => Err(Undecided(self, action)),
            None => Ok(Some(action)),
        }
    }

    /// The actions that the entries name.
    pub fn actions(self) -> Vec<Action> {
        let mut actions = Vec::new();
        for (action, image) in &self.contents().entries {
            actions.push(*action);
            actions.extend(*image);
        }
        actions
    }

    /// The map with one more entry, unless that contradicts it.
    pub fn with(self, action: Action, image: Image) -> Option<ActionMap> {
        let mut contents = self.contents().clone();
        contents.entries.push((action, image));
        ActionMap::new(contents)
    }

    /// The plainest of the maps that a generic one stands for.
    pub fn concrete(self) -> ActionMap {
        ActionMap::new(MapContents { name: None, ..self.contents().clone() }).unwrap_or(self)
    }

    /// The same map over other actions. It stays as it is if they do not make a map.
    pub fn renamed(self, rename: impl Fn(Action) -> Action) -> ActionMap {
        let mut contents = self.contents().clone();
        for (action, image) in &mut contents.entries {
            (*action, *image) = (rename(*action), image.map(&rename));
        }
        ActionMap::new(contents).unwrap_or(self)
    }

    /// The entries of a generic map, as conditions.
    pub fn knowledge(self) -> impl Iterator<Item = String> {
        let contents = self.contents();
        contents.entries.iter().map(move |(action, image)| match (contents.sort, image) {
            (_, None) => format!("{action} in {self}"),
            (MapSort::Set, Some(_)) => format!("{action} not in {self}"),
            (MapSort::Renaming, Some(image)) => format!("{self}({action}) == {image}"),
        })
    }
}

by_contents!(ActionMap);

/// A generic map's name, `{a, b}`, or `{a -> c, b -> d}`.
impl fmt::Display for ActionMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let MapContents { name, entries, .. } = self.contents();
        let entry = |(action, image): &(Action, Image)| {
            image.map_or(action.to_string(), |image| format!("{action} -> {image}"))
        };
        match name {
            Some(name) => write!(f, "{name}"),
            None => write!(f, "{{{}}}", entries.iter().map(entry).format(", ")),
        }
    }
}

impl<'de> Deserialize<'de> for ActionMap {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<ActionMap, D::Error> {
        ActionMap::new(MapContents::deserialize(deserializer)?)
            .ok_or_else(|| serde::de::Error::custom("the entries make no set or renaming"))
    }
}
