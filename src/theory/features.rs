//! What a file or a question has beyond finite processes with prefixes, built-in operators and plain
//! equations. The kernel's gate holds these against what each argument covers.

use super::{Behaviour, Prefixes, Schema, Termination, Theory};
use crate::term::{Equation, Operator};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    Sequencing,
    /// A process may terminate before any step.
    Empty,
    VisiblePrefixes,
    Declared,
    Negation,
    Parameters,
    AnyTable,
    Loops,
    Order,
    Premises,
    Families,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Features(u16);

impl Feature {
    pub const ALL: [Feature; 11] = [
        Feature::Sequencing,
        Feature::Empty,
        Feature::VisiblePrefixes,
        Feature::Declared,
        Feature::Negation,
        Feature::Parameters,
        Feature::AnyTable,
        Feature::Loops,
        Feature::Order,
        Feature::Premises,
        Feature::Families,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Feature::Sequencing => "`calculus acp`",
            Feature::Empty => "the empty process",
            Feature::VisiblePrefixes => "`prefixes visible`",
            Feature::Declared => "declared operators",
            Feature::Negation => "negative premises",
            Feature::Parameters => "declared parameters",
            Feature::AnyTable => "`communication any`",
            Feature::Loops => "loops",
            Feature::Order => "inequations",
            Feature::Premises => "claims with premises",
            Feature::Families => "families",
        }
    }
}

impl Features {
    pub const fn of(features: &[Feature]) -> Features {
        match features {
            [] => Features(0),
            [first, rest @ ..] => Features(1 << *first as u16 | Features::of(rest).0),
        }
    }

    pub fn has(self, feature: Feature) -> bool {
        self.0 & 1 << feature as u16 != 0
    }

    pub fn with(self, feature: Feature, is_present: bool) -> Features {
        Features(self.0 | u16::from(is_present) << feature as u16)
    }

    /// These, and those of a claim.
    pub fn with_claim(self, claim: &Equation) -> Features {
        self.with(Feature::Loops, claim.is_recursive())
            .with(Feature::Order, claim.has_order())
            .with(Feature::Premises, claim.is_conditional())
    }

    pub fn behaviour(self) -> Behaviour {
        if self.has(Feature::Loops) { Behaviour::Looping } else { Behaviour::Finite }
    }

    /// The first that is not among the `covered` ones.
    pub fn beyond(self, covered: Features) -> Option<Feature> {
        if self.0 & !covered.0 == 0 {
            return None;
        }
        Feature::ALL.into_iter().find(|it| self.has(*it) && !covered.has(*it))
    }

    /// Those that say what terms mean.
    pub fn of_setting(theory: &Theory) -> Features {
        *theory.cache.features.get_or_init(|| {
            let signature = theory.signature();
            let has_declared = signature.has_declared();
            let has_negation = signature.all_rules().any(|it| it.negative().next().is_some());
            let has_parameter = |it: &Operator| signature.parameter(*it).is_some();
            Features::default()
                .with(Feature::Sequencing, theory.calculus().has_sequencing())
                .with(Feature::Empty, Termination::of(theory) == Termination::AtAnyTime)
                .with(Feature::VisiblePrefixes, theory.prefixes() == Prefixes::Visible)
                .with(Feature::Declared, has_declared)
                .with(Feature::Negation, has_declared && has_negation)
                .with(Feature::Parameters, signature.operators.iter().any(has_parameter))
                .with(Feature::AnyTable, theory.communication().is_any())
                .with(Feature::Loops, theory.behaviour() == Behaviour::Looping)
        })
    }

    pub fn with_schema(self, schema: &Schema) -> Features {
        self.with_claim(&schema.equation).with(Feature::Families, schema.is_family())
    }

    /// Those of the setting and of one schema.
    pub fn of_schema(theory: &Theory, schema: &Schema) -> Features {
        Features::of_setting(theory).with_schema(schema)
    }

    /// Those of the setting and of the axioms.
    pub fn of_file(theory: &Theory) -> Features {
        let setting =
            Features::of_setting(theory).with(Feature::Order, !theory.relation().is_equal());
        theory.axioms().iter().fold(setting, |features, axiom| features.with_schema(axiom))
    }
}
