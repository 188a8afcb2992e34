//! A picture of a transition system, drawn in layers. Only an arrow that closes a cycle points up. An arrow that
//! skips layers gets a waypoint in each, so it passes between the states and not through them.

use super::graph::caption;
use crate::budget::Budget;
use crate::semantics::Lts;
use crate::term::{Action, OrderedMap};
use itertools::Itertools;

/// States show their terms if none is longer than this, and their numbers otherwise.
const LONGEST_CAPTION: usize = 28;

const CHARACTER: f64 = 7.9;
const HEIGHT: f64 = 26.0;
const MARGIN: f64 = 24.0;
/// How far a loop reaches to the right of its state, and how far an upward arrow keeps from a downward one.
const LOOP: f64 = 20.0;
const SHIFT: f64 = 11.0;
const SWEEPS: usize = 8;

/// A state or a waypoint.
#[derive(Default)]
struct Spot {
    layer: usize,
    width: f64,
    x: f64,
    above: Vec<usize>,
    below: Vec<usize>,
}

/// The actions between two states, and the spots that their arrow goes through.
struct Arrow {
    label: String,
    is_silent: bool,
    /// From the top down. That of a loop has its state alone.
    route: Vec<usize>,
    points_up: bool,
}

/// Any text, for XML or HTML.
pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn width(text: &str) -> f64 {
    text.chars().map(|c| if c < '\u{2E80}' { CHARACTER } else { 2.0 * CHARACTER }).sum()
}

/// The length of the longest path to each state, without the steps that close a cycle.
fn layers(lts: &Lts) -> Vec<usize> {
    let targets = |state: usize| {
        let first = lts.transitions.partition_point(|(from, ..)| *from < state);
        lts.transitions[first..]
            .iter()
            .take_while(move |(from, ..)| *from == state)
            .map(|(_, _, to)| *to)
    };
    let mut is_seen = vec![false; lts.states.len()];
    is_seen[0] = true;
    let mut finished = Vec::new();
    let mut path = vec![(0, targets(0))];
    while let Some((state, rest)) = path.last_mut() {
        match rest.find(|to| !std::mem::replace(&mut is_seen[*to], true)) {
            Some(to) => path.push((to, targets(to))),
            None => {
                finished.push(*state);
                path.pop();
            }
        }
    }
    let mut layers = vec![0; lts.states.len()];
    let mut is_placed = vec![false; lts.states.len()];
    for state in finished.into_iter().rev() {
        is_placed[state] = true;
        for to in targets(state).filter(|to| !is_placed[*to]) {
            layers[to] = layers[to].max(layers[state] + 1);
        }
    }
    layers
}

fn route(lts: &Lts, spots: &mut Vec<Spot>) -> Vec<Arrow> {
    let mut grouped = OrderedMap::<(usize, usize), Vec<Action>>::default();
    for (from, action, to) in lts.transitions.iter() {
        grouped.entry((*from, *to)).or_default().push(*action);
    }
    let arrow = |((from, to), actions): ((usize, usize), Vec<Action>)| {
        let label = actions
            .iter()
            .map(|action| if action.is_visible() { action.to_string() } else { "τ".to_owned() })
            .join(", ");
        let points_up = spots[to].layer < spots[from].layer;
        let (from, to) = if points_up { (to, from) } else { (from, to) };
        let mut route = vec![from];
        for layer in spots[from].layer + 1..spots[to].layer {
            route.push(spots.len());
            spots.push(Spot {
                layer,
                width: if route.len() == 2 { width(&label) } else { 0.0 },
                ..Spot::default()
            });
        }
        route.extend((from != to).then_some(to));
        for pair in route.windows(2) {
            spots[pair[0]].below.push(pair[1]);
            spots[pair[1]].above.push(pair[0]);
        }
        Arrow { label, is_silent: actions == [Action::Tau], route, points_up }
    };
    grouped.into_iter().map(arrow).collect()
}

/// Orders each layer by the mean position of its neighbours, and centres it on 0.
fn place(spots: &mut [Spot], gap: f64) {
    let mut rows = vec![Vec::new(); spots.iter().map(|spot| spot.layer + 1).max().unwrap_or(0)];
    for (at, spot) in spots.iter().enumerate() {
        rows[spot.layer].push(at);
    }
    for sweep in 0..=SWEEPS {
        let is_down = sweep % 2 == 0;
        for layer in (0..rows.len())
            .map(|layer| if is_down { layer } else { rows.len() - 1 - layer })
            .collect_vec()
        {
            let pull =
                |at: &usize| match if is_down { &spots[*at].above } else { &spots[*at].below } {
                    neighbours if neighbours.is_empty() => spots[*at].x,
                    neighbours => {
                        neighbours.iter().map(|other| spots[*other].x).sum::<f64>()
                            / neighbours.len() as f64
                    }
                };
            rows[layer].sort_by(|a, b| pull(a).total_cmp(&pull(b)));
            let mut x = -rows[layer].iter().map(|at| spots[*at].width + gap).sum::<f64>() / 2.0;
            for at in &rows[layer] {
                spots[*at].x = x + (spots[*at].width + gap) / 2.0;
                x += spots[*at].width + gap;
            }
        }
    }
}

/// Where an arrow meets a state: its arrows spread along the edge in the order of their other ends.
fn port(spots: &[Spot], at: usize, neighbours: &[usize], other: usize) -> f64 {
    let rank = neighbours.iter().filter(|it| spots[**it].x < spots[other].x).count() as f64;
    let span = (spots[at].width - 14.0).clamp(0.0, 14.0 * (neighbours.len() - 1) as f64);
    spots[at].x + span * (rank / (neighbours.len().max(2) - 1) as f64 - 0.5)
}

/// The first place along the arrow's first leg where its label covers no other.
fn label_place(
    [from, to]: [(f64, f64); 2],
    label: f64,
    taken: &mut Vec<(f64, f64, f64)>,
) -> (f64, f64) {
    let places = [0.42, 0.28, 0.58, 0.17, 0.72]
        .map(|t| (from.0 + (to.0 - from.0) * t, from.1 + (to.1 - from.1) * t));
    let covered = |(x, y): &&(f64, f64)| {
        taken
            .iter()
            .filter(|(u, v, other)| {
                (x - u).abs() < (label + other) / 2.0 + 4.0 && (y - v).abs() < 13.0
            })
            .count()
    };
    let (x, y) = places.iter().min_by_key(covered).copied().unwrap_or(from);
    taken.push((x, y, label));
    (x, y)
}

pub fn fits(lts: &Lts) -> bool {
    lts.states.len() <= Budget::PICTURE_STATES
        && lts.transitions.len() <= Budget::PICTURE_TRANSITIONS
}

/// The arrows between the `marked` pairs of states stand out. Pictures on one page each need a `name`.
pub fn picture(lts: &Lts, marked: &[(usize, usize)], name: &str) -> String {
    let terms: Vec<Option<String>> = lts.states.iter().map(caption).collect();
    let shows_terms = terms
        .iter()
        .all(|term| term.as_ref().is_some_and(|term| term.chars().count() <= LONGEST_CAPTION));
    let captions = terms
        .iter()
        .enumerate()
        .map(|(state, term)| match term {
            Some(term) if shows_terms => term.clone(),
            _ => state.to_string(),
        })
        .collect_vec();
    let spot = |(layer, caption): (usize, &String)| Spot {
        layer,
        width: (width(caption) + 18.0).max(34.0),
        ..Spot::default()
    };
    let mut spots: Vec<Spot> = layers(lts).into_iter().zip(&captions).map(spot).collect();
    let arrows = route(lts, &mut spots);
    let busiest = spots.iter().map(|spot| spot.below.len()).max().unwrap_or(0).min(8) as f64;
    let widest_label = arrows.iter().map(|arrow| width(&arrow.label)).fold(0.0, f64::max);
    let loop_room = if arrows.iter().any(|arrow| arrow.route.len() == 1) {
        LOOP + widest_label + 6.0
    } else {
        0.0
    };
    place(&mut spots, loop_room.max(widest_label.min(90.0)) + 22.0 + 5.0 * busiest);
    let y = |at: usize| spots[at].layer as f64 * (76.0 + 12.0 * busiest);
    let reach = spots
        .iter()
        .map(|spot| spot.x.abs() + spot.width.max(widest_label) / 2.0)
        .fold(0.0, f64::max)
        + loop_room
        + MARGIN;
    let top = -HEIGHT / 2.0 - MARGIN;
    let height = (0..spots.len()).map(y).fold(0.0, f64::max) + HEIGHT + 2.0 * MARGIN;
    let mut lines = String::new();
    let mut labels = String::new();
    let mut boxes = String::new();
    let mut taken = Vec::new();
    for Arrow { label, is_silent, route, points_up } in &arrows {
        let first = route[0];
        let last = route[route.len() - 1];
        let side = spots[first].x + spots[first].width / 2.0;
        let mut points = [(0.0, -6.0), (LOOP, -12.0), (LOOP, 12.0), (0.0, 6.0)]
            .map(|(right, down)| (side + right, y(first) + down))
            .to_vec();
        if first != last {
            let start =
                (port(&spots, first, &spots[first].below, route[1]), y(first) + HEIGHT / 2.0);
            let end = (
                port(&spots, last, &spots[last].above, route[route.len() - 2]),
                y(last) - HEIGHT / 2.0,
            );
            let passing = route[1..route.len() - 1]
                .iter()
                .flat_map(|at| [-0.5, 0.5].map(|side| (spots[*at].x, y(*at) + side * HEIGHT)));
            points = std::iter::once(start).chain(passing).chain([end]).collect_vec();
        }
        let (first, last) = if *points_up { (last, first) } else { (first, last) };
        if *points_up {
            let shift = if route.len() == 2 { SHIFT } else { 0.0 };
            points = points.into_iter().rev().map(|(x, y)| (x + shift, y)).collect();
        }
        let dashes = if *is_silent { " stroke-dasharray=\"5 3\"" } else { "" };
        let mark = if marked.contains(&(first, last)) { " class=\"marked\"" } else { "" };
        lines += &format!(
            "<polyline points=\"{}\"{dashes}{mark}/>\n",
            points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).format(" ")
        );
        let beside = (side + LOOP + 4.0 + width(label) / 2.0, y(first));
        let (x, y) = if first == last {
            beside
        } else {
            label_place([points[0], points[1]], width(label), &mut taken)
        };
        labels += &format!(
            "<rect x=\"{:.1}\" y=\"{:.1}\" width=\"{:.1}\" height=\"14\" rx=\"4\" fill=\"#fff\"/><text x=\"{x:.1}\" y=\"{:.1}\" fill=\"#0b5394\">{}</text>\n",
            x - width(label) / 2.0 - 1.0,
            y - 7.0,
            width(label) + 2.0,
            y + 4.0,
            escape(label)
        );
    }
    for (state, (caption, term)) in captions.iter().zip(&terms).enumerate() {
        let Spot { x, width, .. } = spots[state];
        if lts.terminates(state) {
            let left = x - width / 2.0 - 3.0;
            let top = y(state) - HEIGHT / 2.0 - 3.0;
            let wider = width + 6.0;
            let higher = HEIGHT + 6.0;
            let place =
                format!("x=\"{left:.1}\" y=\"{top:.1}\" width=\"{wider:.1}\" height=\"{higher}\"");
            boxes += &format!(
                "<rect class=\"ends\" {place} rx=\"12\" fill=\"none\" stroke=\"#222\"/>\n"
            );
        }
        let (fill, stroke) = if state == 0 { ("#dbeafe", 2) } else { ("#f6f7f9", 1) };
        boxes += &format!(
            "<g><title>{}</title><rect x=\"{:.1}\" y=\"{:.1}\" width=\"{width:.1}\" height=\"{HEIGHT}\" rx=\"9\" fill=\"{fill}\" stroke=\"#222\" stroke-width=\"{stroke}\"/><text x=\"{x:.1}\" y=\"{:.1}\">{}</text></g>\n",
            escape(term.as_ref().unwrap_or(caption)),
            x - width / 2.0,
            y(state) - HEIGHT / 2.0,
            y(state) + 4.5,
            escape(caption)
        );
    }
    let left = -reach;
    let breadth = 2.0 * reach;
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"{left:.1} {top:.1} {breadth:.1} {height:.1}\" width=\"{breadth:.0}\" height=\"{height:.0}\" font-family=\"monospace\" font-size=\"13\" text-anchor=\"middle\">\n\
         <defs><marker id=\"{name}\" viewBox=\"0 0 10 10\" refX=\"10\" refY=\"5\" markerWidth=\"7\" markerHeight=\"7\" orient=\"auto\"><path d=\"M0,1L10,5L0,9z\" fill=\"#555\"/></marker></defs>\n\
         <rect x=\"{left:.1}\" y=\"{top:.1}\" width=\"{breadth:.1}\" height=\"{height:.1}\" fill=\"#fff\"/>\n\
         <g fill=\"none\" stroke=\"#555\" stroke-width=\"1.1\" stroke-linejoin=\"round\" marker-end=\"url(#{name})\">\n{lines}</g>\n{labels}{boxes}</svg>\n"
    )
}
