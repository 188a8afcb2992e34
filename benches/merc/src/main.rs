//! `merc-peer RELATION LEFT.aut RIGHT.aut` prints whether MERC finds the left system below the right one.

use merc_reduction::Equivalence;
use merc_refinement::{ExplorationStrategy, RefinementType};

fn main() {
    let words: Vec<String> = std::env::args().skip(1).collect();
    let [relation, files @ ..] = <[String; 3]>::try_from(words).expect("a relation and two files");
    let [left, right] = files.map(|path| {
        let file = std::fs::File::open(path).expect("the file can be opened");
        merc_lts::read_mcrl2_aut(file).expect("the file can be read")
    });
    let timing = &mut merc_utilities::Timing::new();
    let is_related = if relation == "weak-trace" {
        let (kind, strategy) = (RefinementType::Weaktrace, ExplorationStrategy::BFS);
        merc_refinement::refines(left, right, kind, strategy, true, false, timing).0
    } else {
        let is_strong = relation == "bisimilarity";
        let kind = if is_strong { Equivalence::StrongBisim } else { Equivalence::BranchingBisim };
        merc_reduction::compare_lts(kind, left, right, true, timing)
    };
    println!("related: {is_related}");
}
